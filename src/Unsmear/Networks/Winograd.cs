using System.Numerics;
using System.Runtime.CompilerServices;

namespace Unsmear.Networks;

/// <summary>
/// The transforms of F(4×4, 3×3) (Lavin and Gray, 2016), in which a tile of sixteen outputs takes 36 products instead
/// of 144. A tile's values are polynomials, taken at the points 0, ±1, ±2 and infinity. Each lane holds one channel.
/// </summary>
internal static class Winograd
{
    /// <summary>The side of a tile of outputs, and of the inputs that it needs.</summary>
    public const int Tile = 4,
        Side = 6,
        Points = Side * Side;

    /// <summary>Takes a filter of three by three to all the points.</summary>
    public static void Filter(ReadOnlySpan<float> taps, Span<double> points)
    {
        Span<double> rows = stackalloc double[3 * Side];
        for (int row = 0; row < 3; row++)
        {
            Spread(taps[3 * row], taps[(3 * row) + 1], taps[(3 * row) + 2], rows[(row * Side)..], 1);
        }

        for (int column = 0; column < Side; column++)
        {
            Spread(rows[column], rows[Side + column], rows[(2 * Side) + column], points[column..], Side);
        }

        static void Spread(double a, double b, double c, Span<double> to, int step)
        {
            (to[0], to[step], to[2 * step]) = (a / 4, (a + b + c) / -6, (a - b + c) / -6);
            (to[3 * step], to[4 * step], to[5 * step]) = (
                (a + (2 * b) + (4 * c)) / 24,
                (a - (2 * b) + (4 * c)) / 24,
                c
            );
        }
    }

    /// <summary>Takes six inputs along one axis to the six points. Steps are in floats.</summary>
    [MethodImpl(Lane.Inline)]
    public static void Forward(ref float from, nuint fromStep, ref float to, nuint toStep)
    {
        Vector<float> a = Vector.LoadUnsafe(ref from),
            b = Vector.LoadUnsafe(ref from, fromStep);
        Vector<float> c = Vector.LoadUnsafe(ref from, 2 * fromStep),
            d = Vector.LoadUnsafe(ref from, 3 * fromStep);
        Vector<float> e = Vector.LoadUnsafe(ref from, 4 * fromStep),
            f = Vector.LoadUnsafe(ref from, 5 * fromStep);
        Vector<float> evenAtOne = Plus(e, -4, c),
            oddAtOne = Plus(d, -4, b),
            evenAtTwo = e - c,
            oddAtTwo = d - b;
        Plus(evenAtTwo, 4, a - c).StoreUnsafe(ref to);
        (evenAtOne + oddAtOne).StoreUnsafe(ref to, toStep);
        (evenAtOne - oddAtOne).StoreUnsafe(ref to, 2 * toStep);
        Plus(evenAtTwo, 2, oddAtTwo).StoreUnsafe(ref to, 3 * toStep);
        Plus(evenAtTwo, -2, oddAtTwo).StoreUnsafe(ref to, 4 * toStep);
        Plus(f - d, -4, oddAtTwo).StoreUnsafe(ref to, 5 * toStep);
    }

    /// <summary>Takes the products at six points along one axis to four outputs, none of them below a floor.</summary>
    [MethodImpl(Lane.Inline)]
    public static void Inverse(ref float from, nuint fromStep, ref float to, nuint toStep, Vector<float> floor)
    {
        Vector<float> b = Vector.LoadUnsafe(ref from, fromStep),
            c = Vector.LoadUnsafe(ref from, 2 * fromStep);
        Vector<float> d = Vector.LoadUnsafe(ref from, 3 * fromStep),
            e = Vector.LoadUnsafe(ref from, 4 * fromStep);
        Vector<float> evenAtOne = b + c,
            oddAtOne = b - c,
            evenAtTwo = d + e,
            oddAtTwo = d - e;
        Vector<float> first = Vector.LoadUnsafe(ref from),
            last = Vector.LoadUnsafe(ref from, 5 * fromStep);
        Vector.MaxNative(first + evenAtOne + evenAtTwo, floor).StoreUnsafe(ref to);
        Vector.MaxNative(Plus(oddAtOne, 2, oddAtTwo), floor).StoreUnsafe(ref to, toStep);
        Vector.MaxNative(Plus(evenAtOne, 4, evenAtTwo), floor).StoreUnsafe(ref to, 2 * toStep);
        Vector.MaxNative(Plus(oddAtOne + last, 8, oddAtTwo), floor).StoreUnsafe(ref to, 3 * toStep);
    }

    [MethodImpl(Lane.Inline)]
    private static Vector<float> Plus(Vector<float> sum, float factor, Vector<float> term) =>
        Vector.MultiplyAddEstimate(new Vector<float>(factor), term, sum);
}
