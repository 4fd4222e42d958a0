namespace Unsmear.Files.Tiff;

/// <summary>
/// How a TIFF stores a sample. Unsigned ones of up to 16 bits are shares of their maximum in a picture, and all others
/// keep their own values.
/// </summary>
internal readonly record struct SampleType(int Format, int Bits)
{
    public const int Unsigned = 1,
        Signed = 2,
        Real = 3;

    public SampleDepth Depth =>
        Format != Unsigned || Bits > 16 ? SampleDepth.FloatingPoint
        : Bits > 8 ? SampleDepth.SixteenBit
        : SampleDepth.EightBit;

    /// <summary>Whether it is just how its <see cref="Depth"/> is stored.</summary>
    public bool IsUsual => this == Of(Depth);

    public bool IsKnown =>
        Format == Real ? Bits is 16 or 32 or 64 : Format is Unsigned or Signed && Bits is >= 1 and <= 32 or 64;

    /// <summary>The stored value of a picture's 1.</summary>
    public double White => Depth == SampleDepth.FloatingPoint ? 1 : (1 << Bits) - 1;

    public static SampleType Of(SampleDepth depth) =>
        new(depth == SampleDepth.FloatingPoint ? Real : Unsigned, 8 * depth.BytesEach());

    // Format 4 is "undefined", which the specification says to read as unsigned.
    public static SampleType Of(TiffDirectory page) =>
        new(
            page.Number(Tags.SampleFormat, Unsigned) is not 4 and var format ? (int)format : Unsigned,
            (int)page.Number(Tags.Bits, 1)
        );

    public double ValueOf(ulong bits) =>
        (Format, Bits) switch
        {
            (Real, 16) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            (Real, 32) => BitConverter.UInt32BitsToSingle((uint)bits),
            (Real, _) => BitConverter.UInt64BitsToDouble(bits),
            (Signed, _) => (long)(bits << (64 - Bits)) >> (64 - Bits),
            _ => bits,
        };

    /// <summary>The nearest sample that there is.</summary>
    public ulong BitsOf(double value) =>
        (Format, Bits) switch
        {
            (Real, 16) => BitConverter.HalfToUInt16Bits((Half)value),
            (Real, 32) => BitConverter.SingleToUInt32Bits((float)value),
            (Real, _) => BitConverter.DoubleToUInt64Bits(value),
            (Signed, _) => (ulong)
                Math.Clamp((long)Math.Round(value), long.MinValue >> (64 - Bits), long.MaxValue >> (64 - Bits)) & Mask,
            _ => Math.Min((ulong)Math.Round(value), Mask),
        };

    public ulong Mask => ulong.MaxValue >> (64 - Bits);

    /// <summary>Whole bytes follow the file's order. Other sizes are packed from the highest bit down.</summary>
    public ulong Read(ReadOnlySpan<byte> row, int index, bool isBigEndian)
    {
        if (Bits % 8 == 0)
        {
            return (ulong)TiffTag.Whole(row.Slice(index * (Bits / 8), Bits / 8), isBigEndian);
        }

        (long first, long end) = ((long)index * Bits, (index + 1L) * Bits);
        return (ulong)(TiffTag.Whole(row[(int)(first / 8)..(int)((end + 7) / 8)], true) >> (int)(-end & 7)) & Mask;
    }

    /// <summary>The reverse of <see cref="Read"/>, into a row that starts as zeros.</summary>
    public void Write(Span<byte> row, int index, ulong bits, bool isBigEndian)
    {
        (long first, long end) = ((long)index * Bits, (index + 1L) * Bits);
        Span<byte> place = row[(int)(first / 8)..(int)((end + 7) / 8)];
        bits <<= (int)(-end & 7);
        for (int i = 0; i < place.Length; i++, bits >>= 8)
        {
            place[isBigEndian || Bits % 8 != 0 ? place.Length - 1 - i : i] |= (byte)bits;
        }
    }
}
