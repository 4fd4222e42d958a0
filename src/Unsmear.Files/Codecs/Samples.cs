using System.Runtime.InteropServices;

namespace Unsmear.Files;

/// <summary>Between pictures and interleaved samples of any depth, in the machine's byte order.</summary>
internal static class Samples
{
    public static int BytesEach(this SampleDepth depth) =>
        depth switch
        {
            SampleDepth.EightBit => 1,
            SampleDepth.SixteenBit => 2,
            _ => 4,
        };

    public static SampleKind Kind(this SampleDepth depth) =>
        depth switch
        {
            SampleDepth.EightBit => SampleKind.Bits8,
            SampleDepth.SixteenBit => SampleKind.Bits16,
            _ => SampleKind.FloatingPoint,
        };

    public static void SetRow(this Picture picture, int y, ReadOnlySpan<byte> bytes, SampleDepth depth)
    {
        switch (depth)
        {
            case SampleDepth.EightBit:
                picture.SetRow(y, bytes);
                break;
            case SampleDepth.SixteenBit:
                picture.SetRow(y, MemoryMarshal.Cast<byte, ushort>(bytes));
                break;
            default:
                picture.SetRow(y, MemoryMarshal.Cast<byte, float>(bytes));
                break;
        }
    }

    public static void GetRow(this Picture picture, int y, Span<byte> bytes, SampleDepth depth)
    {
        switch (depth)
        {
            case SampleDepth.EightBit:
                picture.GetRow(y, bytes);
                break;
            case SampleDepth.SixteenBit:
                picture.GetRow(y, MemoryMarshal.Cast<byte, ushort>(bytes));
                break;
            default:
                picture.GetRow(y, MemoryMarshal.Cast<byte, float>(bytes));
                break;
        }
    }

    public static void SwapBytes(Span<byte> bytes, SampleDepth depth)
    {
        if (depth == SampleDepth.SixteenBit)
        {
            System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, ushort>(bytes),
                MemoryMarshal.Cast<byte, ushort>(bytes)
            );
        }
        else if (depth == SampleDepth.FloatingPoint)
        {
            System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, uint>(bytes),
                MemoryMarshal.Cast<byte, uint>(bytes)
            );
        }
    }
}
