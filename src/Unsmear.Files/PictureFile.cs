using Unsmear.Files.Tiff;

namespace Unsmear.Files;

/// <summary>The contents of a picture file: its pages, upright, and what should be written back with them.</summary>
/// <param name="Pages">One picture, or one for each page of a TIFF or frame of an animation.</param>
/// <param name="Depth">How the samples were stored, and so how they will be.</param>
public sealed record PictureFile(IReadOnlyList<Picture> Pages, SampleDepth Depth)
{
    /// <summary>A file of one picture.</summary>
    public PictureFile(Picture picture, SampleDepth depth = SampleDepth.EightBit)
        : this([picture], depth) { }

    /// <summary>The most pixels, over all pages, that are read unless the caller allows more.</summary>
    public static long DefaultPixelLimit => 300_000_000;

    /// <summary>The first page.</summary>
    public Picture Picture => Pages[0];

    /// <summary>The format that was read.</summary>
    public PictureFormat Format { get; init; }

    /// <summary>
    /// For each page its bands beyond colour and alpha, such as infrared, each as a grey picture; empty if no page has
    /// any. They are written as they are here, so restore them with their page's blur.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Picture>> Bands { get; init; } = [];

    internal Metadata Metadata { get; init; } = Metadata.None;

    /// <summary>Reads a file, whatever its extension says.</summary>
    /// <param name="path">The file.</param>
    /// <param name="pixelLimit">The most pixels to accept; null for <see cref="DefaultPixelLimit"/>.</param>
    /// <exception cref="UnsmearException">The file is missing, damaged, too large or no picture.</exception>
    public static PictureFile Read(string path, long? pixelLimit = null) => Read(path, new PixelBudget(pixelLimit));

    /// <summary>Reads a picture from the rest of a stream.</summary>
    /// <param name="stream">The file's bytes.</param>
    /// <param name="pixelLimit">The most pixels to accept; null for <see cref="DefaultPixelLimit"/>.</param>
    /// <exception cref="UnsmearException">The bytes are damaged, too many or no picture.</exception>
    public static PictureFile Read(Stream stream, long? pixelLimit = null) =>
        Read(stream, "", new PixelBudget(pixelLimit));

    /// <summary>Writes the file whole or not at all, in the format that its extension names.</summary>
    /// <exception cref="UnsmearException">The file exists, cannot be written, or cannot hold these pages.</exception>
    public void Write(string path, bool overwrite = false)
    {
        PictureFormat format = Formats.OfName(path)
            ?? throw new UnsmearException(
                ErrorCode.Unsupported,
                $"The name {path} must end in .png, .jpg, .tif, .webp, .bmp, .pgm, .ppm or .pfm."
            );
        SafeFile.Write(path, overwrite, stream => Write(stream, format));
    }

    /// <summary>Writes the pages with as much of their depth, alpha and metadata as the format can hold.</summary>
    /// <exception cref="UnsmearException">The format cannot hold these pages.</exception>
    public void Write(Stream stream, PictureFormat format)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (Pages.Count > 1 && format != PictureFormat.Tiff)
        {
            throw new UnsmearException(
                ErrorCode.Unsupported,
                $"There are {Pages.Count} pages or frames, which only TIFF can hold; name an output that ends in .tif."
            );
        }

        switch (format)
        {
            case PictureFormat.Pnm or PictureFormat.Pfm:
                PnmWriter.Write(
                    stream,
                    Picture,
                    format == PictureFormat.Pfm ? SampleDepth.FloatingPoint
                        : Depth == SampleDepth.EightBit ? Depth
                        : SampleDepth.SixteenBit,
                    Format == format ? Metadata : Metadata.None
                );
                break;
            case PictureFormat.Bmp:
                BmpWriter.Write(stream, Picture, Metadata);
                break;
            case PictureFormat.Tiff:
                TiffWriter.Write(stream, this);
                break;
            default:
                VipsWriter.Write(stream, this, format);
                break;
        }
    }

    /// <summary>A sentence that names what the file held and this format would not; null if nothing is lost.</summary>
    public string? LossIn(PictureFormat format) => Losses.Sentence(Losses.Of(this, format));

    internal IReadOnlyList<Picture> BandsOf(int page) => page < Bands.Count ? Bands[page] : [];

    /// <summary>What a TIFF said of a page; null unless the pages are still those, at their size.</summary>
    internal TiffPage? TiffPageOf(int page) =>
        Metadata.TiffPages.Count == Pages.Count && Metadata.TiffPages[page].Size == Pages[page].Bounds
            ? Metadata.TiffPages[page]
            : null;

    /// <summary>The file with the same change made to every page and band.</summary>
    internal PictureFile WithEach(Func<Picture, Picture> change) =>
        this with
        {
            Pages = [.. Pages.Select(change)],
            Bands = [.. Bands.Select(bands => bands.Select(change).ToArray())],
        };

    internal static PictureFile Read(string path, PixelBudget budget) =>
        FileErrors.Explained(() =>
        {
            using FileStream stream = Directory.Exists(path)
                ? throw new UnsmearException(ErrorCode.Storage, "This is a folder, not a picture.")
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 12);
            return Decode(stream, path, budget);
        });

    internal static PictureFile Read(Stream stream, string name, PixelBudget budget) =>
        FileErrors.Explained(() => Decode(stream, name, budget));

    private static PictureFile Decode(Stream stream, string name, PixelBudget budget)
    {
        if (!stream.CanSeek || stream.Position != 0)
        {
            using var copy = new MemoryStream();
            stream.CopyTo(copy);
            copy.Position = 0;
            return Decode(copy, name, budget);
        }

        Span<byte> head = stackalloc byte[Formats.HeadLength];
        PictureFormat format = Formats.OfContent(
            head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)],
            name
        );
        stream.Position = 0;
        PictureFile file = format switch
        {
            PictureFormat.Pnm or PictureFormat.Pfm => PnmReader.Read(stream, budget),
            PictureFormat.Bmp => BmpReader.Read(stream, budget),
            PictureFormat.Tiff => TiffReader.Read(stream, budget),
            PictureFormat.Heif => HeifReader.Read(stream, Formats.IsHeic(head), budget),
            _ => VipsReader.Read(stream, format, budget),
        };
        return file with { Format = format, Metadata = file.Metadata.WithoutPointers() };
    }
}
