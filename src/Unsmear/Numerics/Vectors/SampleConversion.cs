using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
        int whole = interleaved.Length / Lane.Count * Lane.Count;
        for (int i = 0; i < whole; i += Lane.Count)
        {
            Lane.Store(Widen(interleaved.Slice(i, Lane.Count)), floats, i);
        }

        if (whole < interleaved.Length)
        {
            Span<T> last = stackalloc T[Lane.Count];
            interleaved[whole..].CopyTo(last);
            ReadOnlySpan<Lanes> widened = [Widen<T>(last)];
            MemoryMarshal.Cast<Lanes, float>(widened)[..(interleaved.Length - whole)].CopyTo(floats[whole..]);
        }

        for (int channel = 0; planes.Length > 1 && channel < planes.Length; channel++)
        {
            Span<float> row = planes[channel].Row(y)[..(interleaved.Length / planes.Length)];
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = floats[(x * planes.Length) + channel];
            }
        }
    }

    public static void Merge<T>(ReadOnlySpan<Plane> planes, int y, Span<T> interleaved)
        where T : unmanaged
    {
        int padded = Lane.RoundUp(interleaved.Length);
        Span<float> floats =
            planes.Length == 1 ? planes[0].Floats.Slice(y * planes[0].Stride, padded) : Scratch<float>.Take(padded);
        for (int channel = 0; planes.Length > 1 && channel < planes.Length; channel++)
        {
            Span<float> row = planes[channel].Row(y)[..(interleaved.Length / planes.Length)];
            for (int x = 0; x < row.Length; x++)
            {
                floats[(x * planes.Length) + channel] = row[x];
            }
        }

        int whole = interleaved.Length / Lane.Count * Lane.Count;
        int done = typeof(T) == typeof(byte) ? NarrowToBytes(floats, MemoryMarshal.AsBytes(interleaved)) : 0;
        for (int i = done; i < whole; i += Lane.Count)
        {
            Narrow(Lane.Load(floats, i), interleaved.Slice(i, Lane.Count));
        }

        if (whole < interleaved.Length)
        {
            Span<T> last = stackalloc T[Lane.Count];
            Narrow(Lane.Load(floats, whole), last);
            last[..(interleaved.Length - whole)].CopyTo(interleaved[whole..]);
        }
    }

    // Four registers of floats make one of bytes, with fewer shuffles than any less would. Returns how many it did.
    private static int NarrowToBytes(ReadOnlySpan<float> floats, Span<byte> bytes)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(floats);
        Span<Vector<byte>> to = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);
        for (int i = 0; i < to.Length; i++)
        {
            ReadOnlySpan<Vector<float>> four = from.Slice(4 * i, 4);
            to[i] = Vector.Narrow(
                Vector.Narrow(Level(four[0]), Level(four[1])),
                Vector.Narrow(Level(four[2]), Level(four[3]))
            );
        }

        return to.Length * Vector<byte>.Count;

        // Adding 2²³ leaves the rounded number in the lowest bits.
        [MethodImpl(Lane.Inline)]
        static Vector<uint> Level(Vector<float> value) =>
            Vector.AsVectorUInt32(
                (
                    Vector.MinNative(value & Vector.GreaterThan<float>(value, Vector<float>.Zero), Vector<float>.One)
                    * 255
                ) + new Vector<float>(1 << 23)
            );
    }

    [MethodImpl(Lane.Inline)]
    private static Lanes Widen<T>(ReadOnlySpan<T> samples)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(samples);
        if (typeof(T) == typeof(float))
        {
            return MemoryMarshal.Read<Lanes>(bytes);
        }

        Vector256<ushort> words =
            typeof(T) == typeof(byte)
                ? Vector256.WidenLower(MemoryMarshal.Read<Vector128<byte>>(bytes).ToVector256Unsafe())
                : MemoryMarshal.Read<Vector256<ushort>>(bytes);
        return Vector512.ConvertToSingle(Vector512.WidenLower(words.ToVector512Unsafe()).AsInt32())
            / (typeof(T) == typeof(byte) ? 255f : 65535f);
    }

    [MethodImpl(Lane.Inline)]
    private static void Narrow<T>(Lanes values, Span<T> samples)
        where T : unmanaged
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(samples);
        if (typeof(T) == typeof(float))
        {
            MemoryMarshal.Write(bytes, values);
            return;
        }

        // The comparison also turns NaN into black.
        Lanes unit = Lane.Min(values & Lane.Above(values, 0), 1);
        Vector512<uint> levels = Vector512
            .ConvertToInt32Native(Vector512.Round(unit * (typeof(T) == typeof(byte) ? 255f : 65535f)))
            .AsUInt32();
        Vector256<ushort> words = Vector256.Narrow(levels.GetLower(), levels.GetUpper());
        if (typeof(T) == typeof(byte))
        {
            MemoryMarshal.Write(bytes, Vector128.Narrow(words.GetLower(), words.GetUpper()));
        }
        else
        {
            MemoryMarshal.Write(bytes, words);
        }
    }
}
