using System.Buffers;
using System.Text.RegularExpressions;
using NetVips;
using static NetVips.Enums;

namespace Unsmear.Files;

/// <summary>Reads PNG, JPEG, WebP, GIF and AVIF, and the usual pixels of a TIFF, through libvips.</summary>
internal static partial class VipsReader
{
    private const int MostPages = Tiff.DirectoryReader.MostPages;

    // The file is decoded a strip at a time, small enough to stay off the heap for large objects.
    private const int BytesPerStrip = 64 << 10;

    private static readonly string[] KeptBlocks = [Metadata.IccProfile, Metadata.Exif, Metadata.Xmp, Metadata.Iptc];

    public static PictureFile Read(Stream stream, PictureFormat format, PixelBudget budget, bool turns = true) =>
        Run(format, () =>
        {
            PngChunks? png = format == PictureFormat.Png ? new PngChunks(stream) : null;
            stream = png?.InOrder() ?? stream;
            int count = 1;
            for (int page = 0; page < count; page++)
            {
                using Image header = Open(stream, format, page, FailOn.Error);
                budget.Spend(header.Width, header.Height);
                count = page == 0 && header.Contains("n-pages") ? Math.Max(1, (int)header.Get("n-pages")) : count;
                if (count > MostPages)
                {
                    throw new UnsmearException(
                        ErrorCode.TooLarge,
                        $"The file has {count} pages; at most {MostPages} are read."
                    );
                }
            }

            JpegSegments? jpeg = format == PictureFormat.Jpeg ? SegmentsOf(stream) : null;
            var pages = Enumerable
                .Range(0, count)
                .Select(page =>
                    jpeg is { IsChecked: false } ? ReadWarily(stream) : ReadPage(stream, format, page, turns)
                )
                .ToArray();
            string?[] dropped =
            [
                .. format switch
                {
                    PictureFormat.WebP => OtherParts.OfWebP(stream),
                    PictureFormat.Gif => OtherParts.OfGif(stream),
                    _ => jpeg?.Dropped ?? png?.Dropped ?? [],
                },
                count > 1 && format != PictureFormat.Heif ? "its frames' timing" : null,
            ];
            return new PictureFile([.. pages.Select(page => page.Picture)], pages.Max(page => page.Depth))
            {
                Metadata = pages[0].Metadata with
                {
                    OwnParts = jpeg?.Kept ?? png?.Kept ?? [],
                    Dropped = [.. pages[0].Metadata.Dropped, .. dropped.OfType<string>()],
                },
            };
        });

    /// <summary>Runs a job of reading, so that libvips's errors name the format.</summary>
    public static T Run<T>(PictureFormat format, Func<T> job) =>
        Vips.Run(
            ErrorCode.Damaged,
            format == PictureFormat.Heif
                ? "The HEIF file cannot be decoded; convert it to PNG first, for example with `heif-convert`"
                : $"The {format.ToString().ToUpperInvariant()} file is truncated, damaged or of an unsupported kind",
            job
        );

    /// <summary>
    /// Every band of a page, upright unless <paramref name="turns"/> is off, and with inks or Lab made into sRGB.
    /// </summary>
    public static (Picture Picture, SampleDepth Depth, Metadata Metadata) ReadPage(
        Stream stream,
        PictureFormat format,
        int page,
        bool turns = true,
        FailOn failOn = FailOn.Error
    )
    {
        using Image stored = Open(stream, format, page, failOn);
        bool turned = turns && stored.Contains("orientation") && (int)stored.Get("orientation") != 1;
        using Image whole = turned ? stored.CopyMemory() : stored.Copy();
        using Image upright = turned ? whole.Autorot() : whole.Copy();
        bool foreign =
            upright.Interpretation
            is Interpretation.Cmyk
                or Interpretation.Lab
                or Interpretation.Labq
                or Interpretation.Labs
                or Interpretation.Xyz;
        using Image coloured = foreign
            ? upright.Colourspace(upright.Format == BandFormat.Uchar ? Interpretation.Srgb : Interpretation.Rgb16)
            : upright.Copy();
        SampleDepth depth = coloured.Format switch
        {
            BandFormat.Uchar => SampleDepth.EightBit,
            BandFormat.Ushort => SampleDepth.SixteenBit,
            BandFormat.Complex or BandFormat.Dpcomplex => throw new UnsmearException(
                ErrorCode.Unsupported,
                "The picture holds complex numbers; save its magnitude first."
            ),
            _ => SampleDepth.FloatingPoint,
        };
        using Image image = depth == SampleDepth.FloatingPoint ? coloured.Cast(BandFormat.Float) : coloured.Copy();
        var picture = Picture.Unset(image.Width, image.Height, image.Bands, depth.Kind());
        int rowLength = picture.Width * picture.Channels * depth.BytesEach(),
            rows = Math.Max(1, BytesPerStrip / rowLength);
        using var region = Region.New(image);
        for (int top = 0; top < picture.Height; top += rows)
        {
            byte[] strip = region.Fetch(0, top, picture.Width, Math.Min(rows, picture.Height - top));
            for (int row = 0; row * rowLength < strip.Length; row++)
            {
                picture.SetRow(top + row, strip.AsSpan(row * rowLength, rowLength), depth);
            }
        }

        return (
            picture,
            depth,
            MetadataOf(image, keepProfile: !foreign) with
            {
                Dropped = foreign ? [Losses.Inks] : [],
            }
        );
    }

    public static Metadata MetadataOf(Image image, bool keepProfile)
    {
        string[] fields = image.GetFields();
        return new Metadata(
            fields
                .Intersect(KeptBlocks)
                .Where(name => keepProfile || name != Metadata.IccProfile)
                .ToDictionary(name => name, name => (byte[])image.Get(name)),
            fields.Where(IsText).ToDictionary(name => name, name => (string)image.Get(name)),
            (image.Xres, image.Yres)
        );

        static bool IsText(string name) =>
            name.StartsWith("exif-ifd", StringComparison.Ordinal) || name == "resolution-unit";
    }

    private static JpegSegments SegmentsOf(Stream stream)
    {
        byte[] bytes =
            stream.Length < int.MaxValue / 2
                ? ArrayPool<byte>.Shared.Rent((int)stream.Length)
                : throw new UnsmearException(ErrorCode.TooLarge, "A JPEG file may have 1 GB at most.");
        stream.Position = 0;
        var segments = new JpegSegments(
            bytes.AsSpan(0, stream.ReadAtLeast(bytes, (int)stream.Length, throwOnEndOfStream: false))
        );
        ArrayPool<byte>.Shared.Return(bytes);
        return segments;
    }

    // With arithmetic coding or no tables of its own, a JPEG's blocks cannot be counted.
    private static (Picture Picture, SampleDepth Depth, Metadata Metadata) ReadWarily(Stream stream)
    {
        try
        {
            return ReadPage(stream, PictureFormat.Jpeg, 0, failOn: FailOn.Warning);
        }
        catch (VipsException error) when (HarmlessWarning().IsMatch(error.Message))
        {
            return ReadPage(stream, PictureFormat.Jpeg, 0);
        }
    }

    [GeneratedRegex(
        @"\b[0-9]{1,2} extraneous bytes|JFIF revision|Adobe color transform|Invalid SOS parameters|ICC marker"
    )]
    private static partial Regex HarmlessWarning();

    // A named loader on a stream: libvips neither guesses the format nor reads options from brackets in a file's name.
    private static Image Open(Stream stream, PictureFormat format, int page, FailOn failOn)
    {
        stream.Position = 0;
        return format switch
        {
            PictureFormat.Png => Image.PngloadStream(
                stream,
                unlimited: true,
                access: Access.Sequential,
                failOn: failOn
            ),
            PictureFormat.Jpeg => Image.JpegloadStream(stream, access: Access.Sequential, failOn: failOn),
            PictureFormat.Tiff => Image.TiffloadStream(stream, page: page, access: Access.Sequential, failOn: failOn),
            PictureFormat.WebP => Image.WebploadStream(stream, page: page, access: Access.Sequential, failOn: failOn),
            PictureFormat.Gif => Image.GifloadStream(stream, page: page, access: Access.Sequential, failOn: failOn),
            _ => Image.HeifloadStream(stream, page: page, access: Access.Sequential, failOn: failOn),
        };
    }
}
