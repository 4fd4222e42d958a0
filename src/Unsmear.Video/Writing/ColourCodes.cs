namespace Unsmear.Video;

/// <summary>
/// The numbers of ITU-T H.273 for the names that ffprobe prints. ffmpeg's options and filters each know other names,
/// and all know the numbers.
/// </summary>
internal static class ColourCodes
{
    private static readonly Dictionary<string, string> Lists = new()
    {
        ["color_primaries"] =
            "- bt709 - - bt470m bt470bg smpte170m smpte240m film bt2020 smpte428 smpte431 smpte432 - - - - - - - - - "
            + "ebu3213",
        ["color_transfer"] =
            "- bt709 - - bt470m bt470bg smpte170m smpte240m linear log100 log316 iec61966-2-4 bt1361e iec61966-2-1 "
            + "bt2020-10 bt2020-12 smpte2084 smpte428 arib-std-b67",
        ["color_space"] =
            "gbr bt709 - - fcc bt470bg smpte170m smpte240m ycgco bt2020nc bt2020c smpte2085 chroma-derived-nc "
            + "chroma-derived-c ictcp",
    };

    /// <summary>The number for a field's value, as text; empty if it has none.</summary>
    public static string Of(string field, string name) =>
        Array.IndexOf(Lists[field].Split(' '), name) is >= 0 and int code ? Invariant($"{code}") : "";
}
