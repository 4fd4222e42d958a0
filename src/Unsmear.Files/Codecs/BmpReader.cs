using System.Numerics;

namespace Unsmear.Files;

/// <summary>Reads BMP files: palettes, run lengths and bit fields, in either row order.</summary>
internal static class BmpReader
{
    public static PictureFile Read(Stream stream, PixelBudget budget)
    {
        var header = new BmpHeader(stream);
        budget.Spend(header.Width, header.Height);
        (int width, int height) = ((int)header.Width, (int)header.Height);
        var packed = new byte[(((long)width * header.Bits) + 31) / 32 * 4];
        if (header.PixelsAt + (header.HasRuns ? 2 : ((long)packed.Length * height) - 3) > stream.Length)
        {
            throw new EndOfStreamException();
        }

        stream.Position = header.PixelsAt;
        byte[][]? runs = header.HasRuns ? Unrolled(stream, width, height, header.Bits) : null;
        bool grey = header.Bits <= 8 && header.Palette.All(colour => colour == (colour & 0xFF) * 0x010101);
        var picture = new Picture(
            width,
            height,
            grey ? 1
                : header.Masks[3] == 0 ? 3
                : 4
        );
        var pixels = new uint[width];
        for (int y = 0; y < height; y++)
        {
            if (runs is null)
            {
                // Some writers leave out the last row's padding.
                stream.ReadAtLeast(
                    packed,
                    y < height - 1 ? packed.Length : (int)((((long)width * header.Bits) + 7) / 8)
                );
            }

            for (int x = 0; x < width; x++)
            {
                uint value = runs is null ? Unpacked(packed, x, header.Bits) : runs[y]?[x] ?? 0;
                pixels[x] = header.Bits <= 8 ? header.Palette[value] : value;
            }

            for (int channel = 0; channel < picture.Channels; channel++)
            {
                Extract(pixels, header.Masks[channel], picture.Row(header.IsTopDown ? y : height - 1 - y, channel));
            }
        }

        // Many writers declare alpha and leave it at zero, meaning opaque.
        bool blankAlpha = picture.Alpha is { } alpha && Numerics.PlaneMath.Range(alpha).Greatest == 0;
        return new PictureFile(
            blankAlpha ? new Picture(picture.Colours) : picture,
            header.Masks.Max(BitOperations.PopCount) > 8 ? SampleDepth.SixteenBit : SampleDepth.EightBit
        )
        {
            Metadata = Metadata.None with { PixelsPerMillimetre = header.PixelsPerMillimetre },
        };
    }

    private static uint Unpacked(byte[] row, int x, int bits) =>
        bits switch
        {
            <= 8 => (uint)(row[x * bits / 8] >> (8 - bits - (x * bits % 8))) & ((1u << bits) - 1),
            16 => row[2 * x] | ((uint)row[(2 * x) + 1] << 8),
            24 => row[3 * x] | ((uint)row[(3 * x) + 1] << 8) | ((uint)row[(3 * x) + 2] << 16),
            _ => System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(row.AsSpan(4 * x)),
        };

    private static void Extract(uint[] pixels, uint mask, Span<float> row)
    {
        int shift = BitOperations.TrailingZeroCount(mask);
        float white = Math.Max(1, mask >> shift);
        for (int x = 0; x < row.Length; x++)
        {
            row[x] = ((pixels[x] & mask) >> shift) / white;
        }
    }

    // Pairs of a count and a value; after a count of 0 comes an escape. Rows that no run touches stay null.
    private static byte[][] Unrolled(Stream stream, int width, int height, int bits)
    {
        const int EndOfRow = 0,
            EndOfPicture = 1,
            Jump = 2;
        var rows = new byte[height][];
        for (long x = 0, y = 0; y < height; )
        {
            (int count, int value) = (Next(), Next());
            if (count == 0 && value <= Jump)
            {
                (x, y) = value switch
                {
                    EndOfRow => (0, y + 1),
                    EndOfPicture => (0, height),
                    _ => (x + Next(), y + Next()),
                };
                continue;
            }

            bool literal = count == 0;
            count = literal ? value : count;
            for (int i = 0; i < count; i++, x++)
            {
                value = literal && (bits == 8 || i % 2 == 0) ? Next() : value;
                if (x < width)
                {
                    (rows[y] ??= new byte[width])[x] = (byte)(
                        bits == 8 ? value
                        : i % 2 == 0 ? value >> 4
                        : value & 15
                    );
                }
            }

            if (literal && ((count * bits) + 7) / 8 % 2 == 1)
            {
                Next();
            }
        }

        return rows;

        int Next() => stream.ReadByte() is >= 0 and int next ? next : throw new EndOfStreamException();
    }
}
