using System.Buffers;
using System.Text;
using Unsmear.Numerics;

namespace Unsmear.Files;

/// <summary>Writes binary PGM, PPM and float maps.</summary>
internal static class PnmWriter
{
    private const int BytesPerWrite = 1 << 18;

    /// <param name="stream">Where to write.</param>
    /// <param name="picture">The picture.</param>
    /// <param name="depth">The size of a sample.</param>
    /// <param name="read">The maximum and the comments, if the picture came from such a file.</param>
    public static void Write(Stream stream, Picture picture, SampleDepth depth, Metadata read)
    {
        picture = picture.Flattened();
        (bool isFloat, bool isGrey, int full) = (
            depth == SampleDepth.FloatingPoint,
            picture.Channels == 1,
            depth == SampleDepth.EightBit ? 255 : 65535
        );
        int maximum = read.Maximum is { } own && !isFloat && (own > 255) == (full > 255) ? own : full;
        picture =
            maximum == full
                ? picture
                : new Picture([
                    .. picture.Planes.Select(plane =>
                        plane.Map(v => Lane.Min(Lane.Of(1), v) * ((float)maximum / full))
                    ),
                ]);
        stream.Write([
            (byte)'P',
            (byte)(
                isFloat ? (isGrey ? 'f' : 'F')
                : isGrey ? '5'
                : '6'
            ),
            (byte)'\n',
            .. read.OwnParts.SelectMany(line => line),
        ]);
        stream.Write(
            Encoding.ASCII.GetBytes(
                $"{picture.Width} {picture.Height}\n"
                    + $"{(isFloat ? (BitConverter.IsLittleEndian ? "-1.0" : "1.0") : maximum)}\n"
            )
        );
        if (depth == SampleDepth.EightBit && picture.Packed is { Format.Samples: SampleKind.Bits8 } packed)
        {
            stream.Write(packed.Bytes);
            return;
        }

        int rowLength = picture.Width * picture.Channels * depth.BytesEach(),
            rowsPerWrite = Math.Max(1, BytesPerWrite / rowLength);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(rowsPerWrite * rowLength);
        for (int top = 0; top < picture.Height; top += rowsPerWrite)
        {
            Span<byte> rows = buffer.AsSpan(0, Math.Min(rowsPerWrite, picture.Height - top) * rowLength);
            for (int y = top, at = 0; at < rows.Length; y++, at += rowLength)
            {
                picture.GetRow(isFloat ? picture.Height - 1 - y : y, rows.Slice(at, rowLength), depth);
            }

            if (!isFloat && BitConverter.IsLittleEndian)
            {
                Samples.SwapBytes(rows, depth);
            }

            stream.Write(rows);
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }
}
