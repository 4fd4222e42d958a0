using Unsmear.Files.Tiff;
using Unsmear.Imaging;
using Unsmear.Numerics;
using static Unsmear.Files.PictureFormat;

namespace Unsmear.Files;

/// <summary>What each format can hold, and so what writing a file in one would lose.</summary>
internal static class Losses
{
    public const string Comments = "its comments and notes",
        Inks = "its inks or Lab colours, which became sRGB",
        Provenance = "its signed provenance, which would not hold for the result",
        Trailer = "what followed its picture, such as a gain map, a depth map or a clip";

    /// <summary>So many bytes after a picture's end are taken for padding.</summary>
    public const int Padding = 16;

    // Programs write these when they know no resolution: one pixel a millimetre, 1, 72 or 96 an inch.
    private static readonly double[] Placeholders = [1, 1 / 25.4, 72 / 25.4, 96 / 25.4];

    /// <summary>The rows of the table in docs/files.md.</summary>
    public static IReadOnlyList<Holding> Holdings { get; } =
    [
        new("16 bits", "its 16-bit depth", [Png, PictureFormat.Tiff, Pnm, Pfm], file =>
            file.Depth == SampleDepth.SixteenBit
        ),
        new(
            "Floats and signed numbers",
            "its values below black, above white and between the levels",
            [PictureFormat.Tiff, Pfm],
            file => file.Depth == SampleDepth.FloatingPoint
        ),
        new(
            "NaN and infinity",
            "its gaps (NaN or infinity), which become black or white",
            [PictureFormat.Tiff, Pfm],
            file => file.Depth == SampleDepth.FloatingPoint && file.Pages.Any(page => page.Colours.Any(NonFinite.IsIn))
        ),
        new("Alpha", "its transparency", [Png, PictureFormat.Tiff, WebP, Bmp], file =>
            file.Picture.Alpha?.Range().Least < 1
        ),
        new("Other bands", "its bands beyond colour", [PictureFormat.Tiff], file =>
            file.Bands.Any(bands => bands.Count > 0)
        ),
        new("Colour profile", "its colour profile", [Png, Jpeg, PictureFormat.Tiff, WebP], file =>
            file.Metadata.Blocks.ContainsKey(Metadata.IccProfile)
        ),
        new("Resolution", "its resolution", [Png, Jpeg, PictureFormat.Tiff, Bmp], file =>
            file.Metadata.PixelsPerMillimetre is { X: > 0 and var x }
            && Placeholders.All(usual => Math.Abs(x - usual) > 0.01)
        ),
        new("Camera, date and GPS", "its camera, date and GPS", [Png, Jpeg, PictureFormat.Tiff, WebP], file =>
            HasCamera(file.Metadata.CameraTags)
        ),
        new("XMP", "its XMP", [Png, Jpeg, PictureFormat.Tiff, WebP], file =>
            file.Metadata.Blocks.ContainsKey(Metadata.Xmp)
        ),
        new("IPTC", "its IPTC", [Jpeg, PictureFormat.Tiff], file => file.Metadata.PlainIptc is not null),
        new("Georeferencing and gaps", "its georeferencing and gaps", [PictureFormat.Tiff], file =>
            file.Metadata.TiffPages.Any(IsMap)
        ),
        new("Axes, units and other tags", "its axes, units and other tags", [PictureFormat.Tiff], file =>
            file.Metadata.TiffPages.Any(page => KeptTags.HoldMore(page.Tags))
        ),
    ];

    /// <summary>Some losses as one sentence; null if there are none.</summary>
    public static string? Sentence(IEnumerable<string> phrases) =>
        string.Join("; ", phrases.Distinct()) is { Length: > 0 } lost
            ? $"The output lacks what the input held: {lost}."
            : null;

    public static IEnumerable<string> Of(PictureFile file, PictureFormat format)
    {
        Metadata metadata = file.Metadata;
        bool isOther = format != file.Format,
            isReshaped = metadata
                .TiffPages.Where(
                    (page, i) => file.TiffPageOf(i) is null && (IsMap(page) || KeptTags.HoldMore(page.Tags))
                )
                .Any();
        string?[] own =
        [
            .. format == Formats.Writable(file.Format)
                ? []
                : metadata.OwnParts.Select(part =>
                    file.Format switch
                    {
                        Jpeg => JpegSegments.Phrase(part),
                        Png or Heif => PngChunks.Phrase(part),
                        _ => Comments,
                    }
                ),
            format == Jpeg && metadata.Blocks.GetValueOrDefault(Metadata.Xmp)?.Length > JpegSegments.LongestXmp
                ? "its XMP, which is too long for JPEG"
                : null,
            isOther
            && (metadata.Maximum ?? metadata.TiffPages.Select(page => (int?)page.Type.White).FirstOrDefault())
                is > 1
                    and not (255 or 65535)
                    and int maximum
                ? $"its counts up to {maximum}, which are stretched to white"
                : null,
            isReshaped && format == PictureFormat.Tiff
                ? "its georeferencing, axes and other tags, which were for another size"
                : null,
        ];
        return
        [
            .. Holdings
                .Where(holding => !holding.Formats.Contains(format) && holding.IsIn(file))
                .Select(holding => holding.Phrase),
            .. own.OfType<string>(),
            .. metadata.Dropped,
        ];
    }

    private static bool IsMap(TiffPage page) => page.Gaps is not null || page.Tags.Has(KeptTags.Georeferencing);

    // The maker, the model, a date, the artist, the copyright or a place; not the few tags that every program writes.
    private static bool HasCamera(TiffDirectory tags) =>
        tags.Has(270, 271, 272, 306, 315, 33432, Tags.Gps) || tags[Tags.Exif]?.Child?.Has(36867, 36868) == true;

    /// <summary>Something that a file may hold, and the formats that can.</summary>
    internal sealed record Holding(string Name, string Phrase, PictureFormat[] Formats, Func<PictureFile, bool> IsIn);
}
