using System.Buffers;
using System.Text;

namespace Unsmear.Files;

/// <summary>Writes binary PGM, PPM and float maps.</summary>
internal static class PnmWriter
{
    private const int BytesPerWrite = 1 << 18;

    public static void Write(Stream stream, Picture picture, SampleDepth depth)
    {
        picture = picture.Flattened();
        (bool isFloat, bool isGrey) = (depth == SampleDepth.FloatingPoint, picture.Channels == 1);
        string white = isFloat ? (BitConverter.IsLittleEndian ? "-1.0" : "1.0") : depth == SampleDepth.EightBit ? "255" : "65535";
        stream.Write(Encoding.ASCII.GetBytes($"P{(isFloat ? (isGrey ? 'f' : 'F') : isGrey ? '5' : '6')}\n{picture.Width} {picture.Height}\n{white}\n"));
        int rowLength = picture.Width * picture.Channels * depth.BytesEach(), rowsPerWrite = Math.Max(1, BytesPerWrite / rowLength);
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
