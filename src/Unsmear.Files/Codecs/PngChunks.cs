using Unsmear.Files.Tiff;

namespace Unsmear.Files;

/// <summary>The chunks of a PNG that libvips passes over.</summary>
internal static class PngChunks
{
    /// <summary>Where the chunks after the header begin.</summary>
    public const int AfterHeader = 33;

    // A chunk's length and name come before its data, and its checksum after.
    private const int Frame = 12,
        LongestKept = 256;

    private const int UsualGamma = 45455;

    /// <summary>The chunks on colour, time and scale, whole.</summary>
    /// <exception cref="UnsmearException">The file is an animation.</exception>
    public static List<byte[]> Kept(Stream stream)
    {
        var kept = new List<byte[]>();
        var head = new byte[Frame];
        for (long at = 8, length; at + Frame <= stream.Length; at += length + Frame)
        {
            stream.Position = at;
            stream.ReadExactly(head);
            (length, string name) = (
                TiffTag.Whole(head.AsSpan(0, 4), true),
                System.Text.Encoding.Latin1.GetString(head, 4, 4)
            );
            if (name == "acTL" && TiffTag.Whole(head.AsSpan(8), true) is > 1 and long frames)
            {
                throw new UnsmearException(
                    $"This is an animated PNG of {frames} frames; save them apart first, "
                        + "for example with `ffmpeg -i in.png frames/%04d.png`."
                );
            }

            if (
                name is "gAMA" or "cHRM" or "sRGB" or "cICP" or "tIME" or "sCAL" or "oFFs"
                && length < LongestKept
                && at + length + Frame <= stream.Length
                && kept.Count < 8
            )
            {
                kept.Add([.. head, .. new byte[length]]);
                stream.ReadExactly(kept[^1].AsSpan(Frame));
            }
        }

        return kept;
    }

    /// <summary>Whether a chunk says that the colours are not sRGB's.</summary>
    public static bool ChangesColour(byte[] chunk) =>
        chunk.AsSpan(4).StartsWith("cICP"u8)
        || (
            chunk.AsSpan(4).StartsWith("gAMA"u8) && Math.Abs(TiffTag.Whole(chunk.AsSpan(8, 4), true) - UsualGamma) > 500
        );
}
