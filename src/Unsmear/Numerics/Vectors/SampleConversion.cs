using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Unsmear.Numerics;

/// <summary>
/// Between interleaved bytes, 16-bit words or floats, and planes on which white is 1. A plane may be wider.
/// </summary>
internal static class SampleConversion
{
    public static void Split<T>(ReadOnlySpan<T> interleaved, ReadOnlySpan<Plane> planes, int y)
        where T : unmanaged
    {
        Span<float> floats = planes.Length == 1 ? planes[0].Row(y) : Scratch<float>.Take(interleaved.Length);
        Widen(interleaved, floats);
        for (int channel = 0; channel < planes.Length; channel++)
        {
            Pick(floats, channel, planes.Length, planes[channel].Row(y)[..(interleaved.Length / planes.Length)]);
        }
    }

    public static void Merge<T>(ReadOnlySpan<Plane> planes, int y, Span<T> interleaved)
        where T : unmanaged
    {
        Span<float> floats = planes.Length == 1 ? planes[0].Row(y) : Scratch<float>.Take(interleaved.Length);
        for (int channel = 0; channel < planes.Length; channel++)
        {
            Place(planes[channel].Row(y)[..(interleaved.Length / planes.Length)], channel, planes.Length, floats);
        }

        Narrow(floats, interleaved);
    }

    /// <summary>Copies one channel out of several. An only channel is taken to be in its place already.</summary>
    public static void Pick(ReadOnlySpan<float> interleaved, int channel, int channels, Span<float> row)
    {
        for (int x = 0, at = channel; channels > 1 && x < row.Length; x++, at += channels)
        {
            row[x] = interleaved[at];
        }
    }

    /// <summary>The reverse of <see cref="Pick"/>.</summary>
    public static void Place(ReadOnlySpan<float> row, int channel, int channels, Span<float> interleaved)
    {
        for (int x = 0, at = channel; channels > 1 && x < row.Length; x++, at += channels)
        {
            interleaved[at] = row[x];
        }
    }

    public static void Widen<T>(ReadOnlySpan<T> samples, Span<float> floats)
        where T : unmanaged
    {
        int done =
            typeof(T) == typeof(float) ? Copy(MemoryMarshal.Cast<T, float>(samples), floats)
            : typeof(T) == typeof(byte) ? WidenBytes(MemoryMarshal.AsBytes(samples), floats)
            : WidenWords(MemoryMarshal.Cast<T, ushort>(samples), floats);
        for (int i = done; i < samples.Length; i++)
        {
            floats[i] =
                typeof(T) == typeof(byte)
                    ? Unsafe.BitCast<T, byte>(samples[i]) / 255f
                    : Unsafe.BitCast<T, ushort>(samples[i]) / 65535f;
        }
    }

    /// <summary>Rounds and clips, unless the samples are floats. NaN becomes black.</summary>
    public static void Narrow<T>(ReadOnlySpan<float> floats, Span<T> samples)
        where T : unmanaged
    {
        floats = floats[..samples.Length];
        int done =
            typeof(T) == typeof(float) ? Copy(floats, MemoryMarshal.Cast<T, float>(samples))
            : typeof(T) == typeof(byte) ? NarrowToBytes(floats, MemoryMarshal.AsBytes(samples))
            : NarrowToWords(floats, MemoryMarshal.Cast<T, ushort>(samples));
        for (int i = done; i < samples.Length; i++)
        {
            float unit = floats[i] > 0 ? Math.Min(floats[i], 1) : 0;
            samples[i] =
                typeof(T) == typeof(byte)
                    ? Unsafe.BitCast<byte, T>((byte)MathF.Round(unit * 255))
                    : Unsafe.BitCast<ushort, T>((ushort)MathF.Round(unit * 65535));
        }
    }

    // These do whole registers, and return how many samples that was.
    private static int Copy(ReadOnlySpan<float> from, Span<float> to)
    {
        from.CopyTo(to);
        return from.Length;
    }

    private static unsafe int WidenBytes(ReadOnlySpan<byte> bytes, Span<float> floats)
    {
        ReadOnlySpan<Vector<byte>> from = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(floats);
        if (Avx2.IsSupported && Vector<float>.Count == 8)
        {
            // AVX2 widens as it loads.
            fixed (byte* start = bytes)
            {
                byte* next = start;
                foreach (ref Vector<float> values in to[..(bytes.Length / 8)])
                {
                    values = Unit(Avx2.ConvertToVector256Int32(next).AsUInt32().AsVector(), 255);
                    next += 8;
                }
            }

            return bytes.Length / 8 * 8;
        }

        for (int i = 0; i < from.Length; i++)
        {
            Span<Vector<float>> four = to.Slice(4 * i, 4);
            Vector<ushort> low = Vector.WidenLower(from[i]),
                high = Vector.WidenUpper(from[i]);
            (four[0], four[1]) = (Unit(Vector.WidenLower(low), 255), Unit(Vector.WidenUpper(low), 255));
            (four[2], four[3]) = (Unit(Vector.WidenLower(high), 255), Unit(Vector.WidenUpper(high), 255));
        }

        return from.Length * Vector<byte>.Count;
    }

    private static int WidenWords(ReadOnlySpan<ushort> words, Span<float> floats)
    {
        ReadOnlySpan<Vector<ushort>> from = MemoryMarshal.Cast<ushort, Vector<ushort>>(words);
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(floats);
        for (int i = 0; i < from.Length; i++)
        {
            to[2 * i] = Unit(Vector.WidenLower(from[i]), 65535);
            to[(2 * i) + 1] = Unit(Vector.WidenUpper(from[i]), 65535);
        }

        return from.Length * Vector<ushort>.Count;
    }

    private static int NarrowToWords(ReadOnlySpan<float> floats, Span<ushort> words)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(floats);
        Span<Vector<ushort>> to = MemoryMarshal.Cast<ushort, Vector<ushort>>(words);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Vector.Narrow(Level(from[2 * i], 65535), Level(from[(2 * i) + 1], 65535));
        }

        return to.Length * Vector<ushort>.Count;
    }

    private static int NarrowToBytes(ReadOnlySpan<float> floats, Span<byte> bytes)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(floats);
        Span<Vector<byte>> to = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);
        for (int i = 0; i < to.Length; i++)
        {
            ReadOnlySpan<Vector<float>> four = from.Slice(4 * i, 4);
            to[i] =
                Avx2.IsSupported && Vector<float>.Count == 8
                    ? Packed(four)
                    : Vector.Narrow(
                        Vector.Narrow(Level(four[0], 255), Level(four[1], 255)),
                        Vector.Narrow(Level(four[2], 255), Level(four[3], 255))
                    );
        }

        return to.Length * Vector<byte>.Count;
    }

    // AVX2's packing clips at black by itself, and NaN converts to a negative number.
    [MethodImpl(Lane.Inline)]
    private static Vector<byte> Packed(ReadOnlySpan<Vector<float>> four)
    {
        Vector256<byte> mixed = Avx2.PackUnsignedSaturate(
            Avx2.PackSignedSaturate(Whole(four[0]), Whole(four[1])),
            Avx2.PackSignedSaturate(Whole(four[2]), Whole(four[3]))
        );
        return Avx2.PermuteVar8x32(mixed.AsInt32(), Vector256.Create(0, 4, 1, 5, 2, 6, 3, 7)).AsByte().AsVector();

        [MethodImpl(Lane.Inline)]
        static Vector256<int> Whole(Vector<float> value) =>
            Avx.ConvertToVector256Int32(Avx.Min(Vector256<float>.One, value.AsVector256()) * 255);
    }

    // The reciprocal in two parts gives the very quotient for every level, and is quicker than dividing.
    [MethodImpl(Lane.Inline)]
    private static Vector<float> Unit(Vector<uint> levels, float white)
    {
        var values = Vector.ConvertToSingle(Vector.AsVectorInt32(levels));
        return Fma.IsSupported
            ? Vector.FusedMultiplyAdd(
                values,
                new Vector<float>(1 / white),
                values * (float)((1.0 / white) - (1 / white))
            )
            : values / new Vector<float>(white);
    }

    // Adding 2²³ leaves the rounded number in the lowest bits.
    [MethodImpl(Lane.Inline)]
    private static Vector<uint> Level(Vector<float> value, float white) =>
        Vector.AsVectorUInt32(
            (Vector.MinNative(value & Vector.GreaterThan<float>(value, Vector<float>.Zero), Vector<float>.One) * white)
                + new Vector<float>(1 << 23)
        );
}
