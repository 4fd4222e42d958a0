using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Unsmear.Blurs;

namespace Unsmear.Solvers;

/// <summary>
/// Halves a row and doubles it again, with the cubic half-band filter. A long smear leaves the upper half of the
/// frequencies along it under the noise, so a linear filter can do without them and takes half the time.
/// </summary>
internal static class HalfBand
{
    /// <summary>The share of the prior's weight that suits differences over two pixels.</summary>
    public const double WeightShare = 0.27;

    // The weights of the neighbours at one pixel and at three.
    private const float Near = 9 / 16f,
        Far = -1 / 16f;

    // The most error that halving may add, as a share of the filter's own. On simulated smears the last octave below
    // it lost 0.04 dB, and the next 0.10.
    private const double MostLoss = 1 / 64.0;
    private const int SmallestWidth = 64;

    // Under a steeper smear a row is not smooth, and cannot be continued past its ends.
    private const double SteepestSlope = 0.4;

    /// <summary>Whether halving the rows costs next to nothing, for a scene whose gradient is white.</summary>
    public static bool Suits(Smear smear, Box frame, double alpha) =>
        frame.Width >= SmallestWidth
        && Math.Abs(smear.Y) <= SteepestSlope * Math.Abs(smear.X)
        && Loss(smear, alpha) < MostLoss;

    /// <summary>The half's last pixel is the row's, or the one after it.</summary>
    public static int WidthFor(int width) => (width / 2) + 1;

    /// <summary>Fills the half with the even pixels of the smoothed row.</summary>
    public static void Shrink(ReadOnlySpan<float> row, Span<float> half)
    {
        // The vectors begin at pixel 4 of the row, and read three pixels to either side.
        int width = Vector<float>.Count,
            count = (row.Length - 7) / (2 * width);
        ref float from = ref MemoryMarshal.GetReference(row[4..]);
        foreach (ref Vector<uint> evens in MemoryMarshal.Cast<float, Vector<uint>>(half.Slice(2, count * width)))
        {
            evens = Vector.Narrow(Smoothed(ref from), Smoothed(ref Unsafe.Add(ref from, width)));
            from = ref Unsafe.Add(ref from, 2 * width);
        }

        for (int i = 0; i < half.Length; i += i == 1 ? 1 + (count * width) : 1)
        {
            int x = 2 * i;
            half[i] = (At(row, x) + Between(At(row, x - 3), At(row, x - 1), At(row, x + 1), At(row, x + 3))) / 2;
        }
    }

    /// <summary>Fills the row with the half's pixels and those between them.</summary>
    public static void Grow(ReadOnlySpan<float> half, Span<float> row)
    {
        int width = Vector<float>.Count,
            count = (half.Length - 3) / width;
        ref float from = ref MemoryMarshal.GetReference(half),
            to = ref MemoryMarshal.GetReference(row.Slice(2, 2 * count * width));
        for (nuint at = 0; at < (nuint)(count * width); at += (nuint)width)
        {
            Vector<float> even = Vector.LoadUnsafe(ref from, at + 1),
                odd = Vector.MultiplyAddEstimate(
                    even + Vector.LoadUnsafe(ref from, at + 2),
                    new Vector<float>(Near),
                    (Vector.LoadUnsafe(ref from, at) + Vector.LoadUnsafe(ref from, at + 3)) * Far
                );
            Weave(even, odd, ref Unsafe.Add(ref to, 2 * at));
        }

        for (int x = 0, last = half.Length - 1; x < row.Length; x += x == 1 ? 1 + (2 * count * width) : 1)
        {
            int i = x / 2;
            row[x] =
                x % 2 == 0
                    ? half[i]
                    : Between(half[Math.Max(i - 1, 0)], half[i], half[i + 1], half[Math.Min(i + 2, last)]);
        }
    }

    // What a Wiener filter would have gained from the detail that is dropped, over the error that it leaves.
    private static double Loss(Smear smear, double alpha)
    {
        const int Steps = 32;
        (Lanes lost, Lanes left) = (Lanes.Zero, Lanes.Zero);
        for (int i = 0; i < Steps; i++)
        {
            Lanes fx = (Lane.Ramp(0.5f) + Lane.Of(Lane.Count * (i % 2))) / (2 * Steps),
                fy = Lane.Of((((i / 2) + 0.5f) / (Steps / 2)) - 0.5f),
                wave = LaneMath.SinPi((fx * 2) + Lane.Of(0.5f));
            Lanes power = LineBlur.Envelope((fx * (float)smear.X) + (fy * (float)smear.Y)),
                stiffness = Laplacian.At(fx, fy) * (float)alpha,
                passed = Lane.Square(Lane.Of(0.5f) + (wave * (Lane.Of(3) - (wave * wave)) * 0.25f));
            lost += Lane.Square(Lanes.One - passed) * power / ((power + stiffness) * stiffness);
            left += Lanes.One / (power + stiffness);
        }

        return Vector512.Sum(lost) / Vector512.Sum(left);
    }

    // A smeared row is smooth, so past its ends it keeps its slope.
    [MethodImpl(Lane.Inline)]
    private static float At(ReadOnlySpan<float> row, int x) =>
        x < 0 ? (2 * row[0]) - row[-x]
        : x < row.Length ? row[x]
        : (2 * row[^1]) - row[(2 * (row.Length - 1)) - x];

    private static float Between(float a, float b, float c, float d) => ((b + c) * Near) + ((a + d) * Far);

    // In pairs, of which the first is wanted.
    [MethodImpl(Lane.Inline)]
    private static Vector<ulong> Smoothed(ref float at)
    {
        Vector<float> near = Vector.LoadUnsafe(ref Unsafe.Subtract(ref at, 1)) + Vector.LoadUnsafe(ref at, 1),
            far = Vector.LoadUnsafe(ref Unsafe.Subtract(ref at, 3)) + Vector.LoadUnsafe(ref at, 3);
        return Vector.AsVectorUInt64(
            Vector.MultiplyAddEstimate(
                near,
                new Vector<float>(Near / 2),
                Vector.MultiplyAddEstimate(far, new Vector<float>(Far / 2), Vector.LoadUnsafe(ref at) * 0.5f)
            )
        );
    }

    [MethodImpl(Lane.Inline)]
    private static void Weave(Vector<float> even, Vector<float> odd, ref float to)
    {
        if (Avx.IsSupported && Vector<float>.Count == 8)
        {
            Vector256<float> low = Avx.UnpackLow(even.AsVector256(), odd.AsVector256()),
                high = Avx.UnpackHigh(even.AsVector256(), odd.AsVector256());
            Avx.Permute2x128(low, high, 0x20).StoreUnsafe(ref to);
            Avx.Permute2x128(low, high, 0x31).StoreUnsafe(ref to, 8);
            return;
        }

        (Vector<uint> first, Vector<uint> second) = (Vector.AsVectorUInt32(even), Vector.AsVectorUInt32(odd));
        Vector.AsVectorSingle(Vector.WidenLower(first) | (Vector.WidenLower(second) << 32)).StoreUnsafe(ref to);
        Vector
            .AsVectorSingle(Vector.WidenUpper(first) | (Vector.WidenUpper(second) << 32))
            .StoreUnsafe(ref to, (nuint)Vector<float>.Count);
    }
}
