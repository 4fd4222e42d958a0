using System.Globalization;
using System.Text.RegularExpressions;
using Unsmear.Video;

namespace Unsmear.Batch.Streams;

/// <summary>The first line of a YUV4MPEG2 stream.</summary>
internal static partial class Y4mHeader
{
    /// <summary>
    /// It names no matrix. Another would mix the colours a little differently, and unmix them again on the way back.
    /// </summary>
    public static FrameLayout LayoutOf(string header, long? pixelLimit)
    {
        string[] fields = header.Split(' ')[1..];
        (int width, int height) = (Whole('W'), Whole('H'));
        new PixelBudget(pixelLimit).Spend(width, height);
        string space = Array.Find(fields, field => field.StartsWith('C'))?[1..] ?? "420jpeg";
        GroupCollection parts = ColourSpace().Match(space) is { Success: true } known
            ? known.Groups
            : throw new UnsmearException(
                $"The video's colour space {space} is not supported; use ffmpeg's -pix_fmt yuv420p."
            );
        string kind = parts["kind"].Value;
        int bits = parts["bits"].Success ? int.Parse(parts["bits"].Value, CultureInfo.InvariantCulture) : 8;
        return new FrameLayout(
            width,
            height,
            kind switch
            {
                "mono" => 1,
                "444alpha" => 4,
                _ => 3,
            },
            bits
        )
        {
            Shared = kind switch
            {
                "420" => (2, 2),
                "422" => (2, 1),
                "411" => (4, 1),
                _ => (1, 1),
            },
            IsFullRange =
                fields.Contains("XCOLORRANGE=FULL") || (kind == "mono" && !fields.Contains("XCOLORRANGE=LIMITED")),
            Fields =
                fields.Contains("It") ? Fields.Top
                : fields.Contains("Ib") ? Fields.Bottom
                : Fields.Auto,
        };

        int Whole(char letter) =>
            int.TryParse(
                Array.Find(fields, field => field.StartsWith(letter)).AsSpan().TrimStart(letter),
                NumberStyles.None,
                CultureInfo.InvariantCulture,
                out int value
            )
                ? value
                : throw new UnsmearException("The YUV4MPEG2 header lacks the width or the height.");
    }

    [GeneratedRegex("^(?<kind>mono|420|422|411|444alpha|444)(jpeg|mpeg2|paldv|p?(?<bits>9|10|12|14|16))?$")]
    private static partial Regex ColourSpace();
}
