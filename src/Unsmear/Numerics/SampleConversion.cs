using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>Between interleaved bytes, 16-bit words or floats, and planes on which white is 1.</summary>
internal static class SampleConversion
{
    public static void Split<T>(ReadOnlySpan<T> interleaved, Plane[] planes, int y)
        where T : unmanaged
    {
        Span<float> floats = planes.Length == 1 ? planes[0].Row(y) : Scratch<float>.Take(interleaved.Length);
        for (int i = 0; i < interleaved.Length; i += Lane.Count)
        {
            if (i + Lane.Count <= interleaved.Length)
            {
                Lane.Store(Widen(interleaved.Slice(i, Lane.Count)), floats, i);
                continue;
            }

            for (int rest = i; rest < interleaved.Length; rest++)
            {
                floats[rest] = typeof(T) == typeof(byte) ? Unsafe.BitCast<T, byte>(interleaved[rest]) / 255f
                    : typeof(T) == typeof(ushort) ? Unsafe.BitCast<T, ushort>(interleaved[rest]) / 65535f
                    : Unsafe.BitCast<T, float>(interleaved[rest]);
            }
        }

        for (int channel = 0; planes.Length > 1 && channel < planes.Length; channel++)
        {
            Span<float> row = planes[channel].Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = floats[(x * planes.Length) + channel];
            }
        }
    }

    public static void Merge<T>(Plane[] planes, int y, Span<T> interleaved)
        where T : unmanaged
    {
        int padded = Lane.RoundUp(interleaved.Length);
        Span<float> floats = planes.Length == 1 ? planes[0].Floats.Slice(y * planes[0].Stride, padded) : Scratch<float>.Take(padded);
        for (int channel = 0; planes.Length > 1 && channel < planes.Length; channel++)
        {
            Span<float> row = planes[channel].Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                floats[(x * planes.Length) + channel] = row[x];
            }
        }

        int whole = interleaved.Length / Lane.Count * Lane.Count;
        for (int i = 0; i < whole; i += Lane.Count)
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

    [MethodImpl(Lane.Inline)]
    private static Lanes Widen<T>(ReadOnlySpan<T> samples)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(samples);
        if (typeof(T) == typeof(float))
        {
            return MemoryMarshal.Read<Lanes>(bytes);
        }

        Vector256<ushort> words = typeof(T) == typeof(byte)
            ? Vector256.WidenLower(MemoryMarshal.Read<Vector128<byte>>(bytes).ToVector256Unsafe())
            : MemoryMarshal.Read<Vector256<ushort>>(bytes);
        return Vector512.ConvertToSingle(Vector512.WidenLower(words.ToVector512Unsafe()).AsInt32()) / (typeof(T) == typeof(byte) ? 255f : 65535f);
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
        Vector512<uint> levels = Vector512.ConvertToInt32Native(Vector512.Round(unit * (typeof(T) == typeof(byte) ? 255f : 65535f))).AsUInt32();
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
