namespace Unsmear.Files;

/// <summary>What a file says beside its pixels, under the codec library's field names.</summary>
/// <param name="Blocks">The ICC profile and the EXIF, XMP and IPTC blocks.</param>
/// <param name="Texts">The EXIF tags, which the codec library drops from the block unless they are also set one by one.</param>
/// <param name="PixelsPerMillimetre">The resolution across and down.</param>
internal sealed record Metadata(IReadOnlyDictionary<string, byte[]> Blocks, IReadOnlyDictionary<string, string> Texts, (double X, double Y)? PixelsPerMillimetre)
{
    public const string IccProfile = "icc-profile-data";

    public static Metadata None { get; } = new(new Dictionary<string, byte[]>(), new Dictionary<string, string>(), null);
}
