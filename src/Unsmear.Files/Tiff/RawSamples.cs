using NetVips;
using Unsmear.Numerics;

namespace Unsmear.Files.Tiff;

/// <summary>
/// Reads the sample types that libvips does not, or not as they are: halves, doubles, signed and packed ones, and Lab.
/// It still does the decompressing, shown the strips or tiles as one tall picture of bytes.
/// </summary>
internal sealed class RawSamples
{
    private const int Differenced = 2,
        Shuffled = 3;

    // None, LZW, both codes of Deflate, PackBits, LZMA and Zstandard: those that know nothing of pixels.
    private static readonly long[] ByteCodecs = [1, 5, 8, 32946, 32773, 34925, 50000];

    private readonly TiffDirectory page;
    private readonly SampleType type;
    private readonly int width,
        height,
        chunkWidth,
        chunkHeight,
        perPixel,
        rowLength;
    private readonly bool isTiled;

    private RawSamples(TiffDirectory page)
    {
        (this.page, type, isTiled) = (page, SampleType.Of(page), page.Has(Tags.TileWidth));
        (width, height) = ((int)page.Number(Tags.Width), (int)page.Number(Tags.Height));
        (long across, long down) = isTiled
            ? (page.Number(Tags.TileWidth), page.Number(Tags.TileHeight))
            : (width, Math.Min(page.Number(Tags.RowsPerStrip, height), height));
        perPixel = page.Number(Tags.Planar, 1) == 2 ? 1 : (int)page.Number(Tags.Samples, 1);
        if (across < 1 || down < 1 || across > (2L * width) + 1024 || down > (2L * height) + 1024)
        {
            throw Damaged();
        }

        (chunkWidth, chunkHeight, rowLength) = (
            (int)across,
            (int)down,
            (int)(((across * perPixel * type.Bits) + 7) / 8)
        );
    }

    public static bool AreNeededFor(TiffDirectory page) =>
        (
            TiffColours.IsLab(page)
                ? SampleType.Of(page) is { Format: SampleType.Unsigned, Bits: 8 or 16 }
                : SampleType.Of(page) is { IsKnown: true, IsUsual: false, Bits: not (1 or 2 or 4) }
                    && page.Number(Tags.Photometric, 1) <= 2
        )
        && ByteCodecs.Contains(page.Number(Tags.Compression, 1))
        && page[Tags.Bits]!.Numbers.Distinct().Count() == 1;

    /// <summary>One plane for each sample of a pixel.</summary>
    public static Plane[] Read(Stream stream, TiffDirectory page) => new RawSamples(page).Read(stream);

    private static UnsmearException Damaged() =>
        new(ErrorCode.Damaged, "The TIFF file is damaged: its strips or tiles do not fit its size.");

    private unsafe Plane[] Read(Stream stream)
    {
        Plane[] planes =
        [
            .. Enumerable.Range(0, (int)page.Number(Tags.Samples, 1)).Select(_ => new Plane(width, height)),
        ];
        int columns = (width + chunkWidth - 1) / chunkWidth,
            chunks = columns * ((height + chunkHeight - 1) / chunkHeight);
        int rows = isTiled ? chunks * chunkHeight : height;
        for (int first = 0; first < planes.Length; first += perPixel)
        {
            using MemoryStream bytesFile = AsBytes(stream, first / perPixel * chunks, chunks, rows);
            using Image image = Image.TiffloadStream(
                bytesFile,
                access: Enums.Access.Sequential,
                failOn: Enums.FailOn.Error
            );
            (nint memory, Plane[] targets) = (image.WriteToMemory(out _), planes[first..(first + perPixel)]);
            try
            {
                Work.Rows(rowLength, rows, row =>
                    Unpack(
                        new Span<byte>((byte*)memory + ((long)row * rowLength), rowLength),
                        targets,
                        row / chunkHeight % columns * chunkWidth,
                        (row / chunkHeight / columns * chunkHeight) + (row % chunkHeight)
                    )
                );
            }
            finally
            {
                NetVips.NetVips.Free(memory);
            }
        }

        return planes;
    }

    private MemoryStream AsBytes(Stream stream, int first, int count, int rows)
    {
        long[] places =
        [
            .. page[isTiled ? Tags.TileOffsets : Tags.StripOffsets]?.Numbers.Skip(first).Take(count) ?? [],
        ];
        long[] sizes = [.. page[isTiled ? Tags.TileBytes : Tags.StripBytes]?.Numbers.Skip(first).Take(count) ?? []];
        if (
            places.Length < count
            || sizes.Length < count
            || places
                .Zip(sizes)
                .Any(chunk => chunk.First < 0 || chunk.Second < 1 || chunk.First > stream.Length - chunk.Second)
            || sizes.Sum() > Math.Min(4 * stream.Length, int.MaxValue / 2)
        )
        {
            throw Damaged();
        }

        TiffDirectory bytes = page.Where(tag => tag.Code is Tags.Compression or Tags.FillOrder)
            .With(
                Longs(Tags.Width, rowLength),
                Longs(Tags.Height, rows),
                page.Tag(Tags.Bits, TiffTag.Short, 8),
                page.Tag(Tags.Photometric, TiffTag.Short, 1),
                Longs(Tags.RowsPerStrip, chunkHeight),
                Longs(Tags.StripBytes, sizes),
                Longs(Tags.StripOffsets, sizes)
            );
        long at = 8 + bytes.Length;
        var file = new MemoryStream();
        file.Write(TiffDirectory.Header(page.IsBigEndian));
        bytes.With(Longs(Tags.StripOffsets, [.. sizes.Select(size => (at += size) - size)])).Write(file, 8, 0);
        foreach ((long place, long size) in places.Zip(sizes))
        {
            var chunk = new byte[size];
            stream.Position = place;
            stream.ReadExactly(chunk);
            file.Write(chunk);
        }

        file.Position = 0;
        return file;

        TiffTag Longs(int code, params long[] values) => page.Tag(code, TiffTag.Long, values);
    }

    private void Unpack(Span<byte> row, Plane[] planes, int left, int y)
    {
        long predictor = page.Number(Tags.Predictor, 1);
        bool isInverted = page.Number(Tags.Photometric, 1) == 0 && type.Format == SampleType.Unsigned;
        row = predictor == Shuffled ? Unshuffled(row) : row;
        for (int channel = 0; channel < perPixel && y < height; channel++)
        {
            Span<float> target = planes[channel].Row(y)[left..Math.Min(width, left + chunkWidth)];
            ulong bits = 0;
            for (int x = 0; x < target.Length; x++)
            {
                bits =
                    (
                        type.Read(row, (x * perPixel) + channel, page.IsBigEndian || predictor == Shuffled)
                        + (predictor == Differenced ? bits : 0)
                    ) & type.Mask;
                target[x] = (float)(type.ValueOf(isInverted ? type.Mask - bits : bits) / type.White);
            }
        }
    }

    // Adobe's Technical Note 3: the row holds differences of bytes, first every value's highest byte, then the next.
    private byte[] Unshuffled(Span<byte> row)
    {
        (int size, var values) = (Math.Max(1, type.Bits / 8), new byte[row.Length]);
        int count = row.Length / size;
        for (int i = 0; i < count * size; i++)
        {
            values[(i % count * size) + (i / count)] = row[i] += i < perPixel ? (byte)0 : row[i - perPixel];
        }

        return values;
    }
}
