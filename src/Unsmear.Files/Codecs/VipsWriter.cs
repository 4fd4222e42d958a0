using System.Runtime.ExceptionServices;
using NetVips;
using Unsmear.Files.Tiff;
using Unsmear.Numerics;
using static NetVips.Enums;

namespace Unsmear.Files;

/// <summary>Writes PNG, JPEG and WebP through libvips.</summary>
internal static class VipsWriter
{
    // At this quality libvips also keeps the colour at full resolution.
    private const int JpegQuality = 95;

    // With the Sub filter, level 2 packs photographs about as tightly as level 6, in half the time.
    private const int PngCompression = 2;

    public static void Write(Stream stream, PictureFile file, PictureFormat format)
    {
        Picture picture = format == PictureFormat.Jpeg ? file.Picture.Flattened() : file.Picture;
        SampleDepth depth =
            format == PictureFormat.Png && file.Depth != SampleDepth.EightBit
                ? SampleDepth.SixteenBit
                : SampleDepth.EightBit;
        int rowLength = picture.Width * picture.Channels * depth.BytesEach();
        using Recycling scope = Recycling.Open();
        using var samples = new PinnedBytes((long)rowLength * picture.Height);
        Work.Rows(picture.Width, picture.Height, y =>
            picture.GetRow(y, samples.Slice((long)y * rowLength, rowLength), depth)
        );

        // libvips would drop long XMP from a JPEG.
        byte[] own =
        [
            .. format == PictureFormat.Jpeg ? JpegSegments.OfXmp(file.Metadata.BlockToWrite(Metadata.Xmp)) : [],
            .. format == Formats.Writable(file.Format) ? file.Metadata.OwnParts.SelectMany(part => part) : [],
        ];
        Vips.Run(
            ErrorCode.Unsupported,
            $"The picture cannot be written as {format.ToString().ToUpperInvariant()}",
            () =>
            {
                BandFormat band = depth == SampleDepth.EightBit ? BandFormat.Uchar : BandFormat.Ushort;
                using Image bare = Image.NewFromMemory(
                    samples.Address,
                    (ulong)samples.Length,
                    picture.Width,
                    picture.Height,
                    picture.Channels,
                    band
                );
                using Image described = Described(bare, WithExif(file.Metadata), depth, format);
                if (own.Length == 0)
                {
                    return Encode(described, format, stream);
                }

                using var buffer = new MemoryStream();
                Encode(described, format, buffer);
                Span<byte> encoded = buffer.GetBuffer().AsSpan(0, (int)buffer.Length);
                int at =
                    format == PictureFormat.Png ? PngChunks.AfterHeader
                    : format == PictureFormat.Jpeg ? AfterApplications(encoded)
                    : 0;
                stream.Write(encoded[..at]);
                stream.Write(own);
                stream.Write(encoded[at..]);
                return stream;
            }
        );
    }

    private static Image Described(Image bare, Metadata metadata, SampleDepth depth, PictureFormat format)
    {
        // Without the 16-bit interpretations, libvips would save 16-bit samples as 8.
        Interpretation interpretation = (bare.Bands > 2, depth) switch
        {
            (true, SampleDepth.SixteenBit) => Interpretation.Rgb16,
            (false, SampleDepth.SixteenBit) => Interpretation.Grey16,
            (true, _) => Interpretation.Srgb,
            _ => Interpretation.Bw,
        };
        using Image tagged = bare.Copy(
            interpretation: interpretation,
            xres: metadata.PixelsPerMillimetre?.X,
            yres: metadata.PixelsPerMillimetre?.Y
        );
        return tagged.Mutate(image =>
        {
            foreach (
                string name in metadata.Blocks.Keys.Where(name => name != Metadata.Xmp || format != PictureFormat.Jpeg)
            )
            {
                image.Set(
                    GValue.BlobType,
                    name,
                    name == Metadata.Iptc ? AsResource(metadata.Blocks[name]) : metadata.BlockToWrite(name)!
                );
            }

            foreach ((string name, string text) in metadata.Texts)
            {
                image.Set(GValue.RefStrType, name, text);
            }

            // The pixels are upright, but the EXIF block still holds the turn that they had.
            image.Set(GValue.GIntType, "orientation", 1);
        });
    }

    // JFIF and EXIF must come first.
    private static int AfterApplications(ReadOnlySpan<byte> jpeg)
    {
        int at = 2;
        while (jpeg[at + 1] is >= 0xE0 and <= 0xEF)
        {
            at += 2 + ((jpeg[at + 2] << 8) | jpeg[at + 3]);
        }

        return at;
    }

    // A JPEG holds IPTC records inside a Photoshop resource, and a TIFF holds them bare.
    private static byte[] AsResource(byte[] iptc) =>
        iptc is [0x1C, ..]
            ?
            [
                .. "Photoshop 3.0\08BIM\u0004\u0004\0\0"u8,
                .. TiffTag.BytesOf(iptc.Length, 4, isBigEndian: true),
                .. iptc,
                .. new byte[iptc.Length % 2],
            ]
            : iptc;

    // libvips takes a TIFF's camera tags only as it reads them itself, so they are shown to it in a JPEG of one pixel.
    private static Metadata WithExif(Metadata metadata)
    {
        const int LongestSegment = 65_000,
            MakerNote = 37500;
        if (metadata.TiffPages.Count == 0 || metadata.CameraTags is not { Entries.Count: > 0 } tags)
        {
            return metadata;
        }

        tags =
            tags.Length > LongestSegment && tags[Tags.Exif] is { Child: { } exif } pointer
                ? tags.With(pointer with { Child = exif.Where(tag => tag.Code != MakerNote) })
                : tags;
        if (tags.Length > LongestSegment)
        {
            throw new UnsmearException(
                ErrorCode.Unsupported,
                "The camera's tags are too long for an EXIF block; write the picture as TIFF."
            );
        }

        using var carrier = new MemoryStream();
        using Image dot = Image.Black(1, 1);
        carrier.Write([
            0xFF,
            0xD8,
            0xFF,
            0xE1,
            .. TiffTag.BytesOf(tags.Length + 16, 2, isBigEndian: true),
            .. "Exif\0\0"u8,
            .. TiffDirectory.Header(tags.IsBigEndian),
        ]);
        tags.Write(carrier, 8, 0);
        carrier.Write(dot.JpegsaveBuffer(keep: ForeignKeep.None).AsSpan(2));
        using Image read = Image.JpegloadBuffer(carrier.ToArray());
        Metadata parsed = VipsReader.MetadataOf(read, keepProfile: false);
        return metadata with
        {
            Blocks = metadata.Blocks.UnionBy(parsed.Blocks, each => each.Key).ToDictionary(),
            Texts = metadata.Texts.UnionBy(parsed.Texts, each => each.Key).ToDictionary(),
        };
    }

    // A stream's own error, such as a full disk, must reach the caller as it is, and cannot be thrown through native
    // code.
    private static Stream Encode(Image image, PictureFormat format, Stream stream)
    {
        ExceptionDispatchInfo? failure = null;
        using var target = new TargetCustom();
        target.OnWrite += (bytes, length) =>
        {
            try
            {
                stream.Write(bytes, 0, failure is null ? length : 0);
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }

            return length;
        };
        switch (format)
        {
            case PictureFormat.Png:
                image.PngsaveTarget(target, compression: PngCompression, filter: ForeignPngFilter.Sub);
                break;
            case PictureFormat.Jpeg:
                image.JpegsaveTarget(target, q: JpegQuality);
                break;
            case PictureFormat.WebP:
                image.WebpsaveTarget(target, lossless: true, effort: 1, exact: true);
                break;
            default:
                throw new UnsmearException(
                    ErrorCode.Unsupported,
                    $"{format.ToString().ToUpperInvariant()} files are read but not written; use PNG."
                );
        }

        failure?.Throw();
        return stream;
    }
}
