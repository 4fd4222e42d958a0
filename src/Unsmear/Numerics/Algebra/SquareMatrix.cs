using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>A small real matrix that multiplies sixteen complex vectors at once, one in each lane.</summary>
internal sealed class SquareMatrix(int size)
{
    // Four rows by two registers make eight sums, which keep both multipliers busy.
    private const int Rows = 4;

    private readonly float[] values = new float[size * Lane.RoundUp(size)];

    /// <summary>A column, padded to whole vectors.</summary>
    public Span<float> Column(int column) => values.AsSpan(column * Lane.RoundUp(size), Lane.RoundUp(size));

    public void Multiply(ReadOnlySpan<ComplexLanes> vector, Span<ComplexLanes> product)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<ComplexLanes, Vector<float>>(vector[..size]);
        Span<Vector<float>> to = MemoryMarshal.Cast<ComplexLanes, Vector<float>>(product[..size]),
            sums = stackalloc Vector<float>[2 * Rows];
        for (int first = 0; first < size; first += Rows)
        {
            for (int part = 0; part < Registers; part += 2)
            {
                Sum(from[part..], values.AsSpan(first), sums);
                for (int row = first; row < Math.Min(first + Rows, size); row++)
                {
                    to[(row * Registers) + part] = sums[2 * (row - first)];
                    to[(row * Registers) + part + 1] = sums[(2 * (row - first)) + 1];
                }
            }
        }
    }

    // How many of them an element takes.
    private static int Registers => 2 * Lane.Count / Vector<float>.Count;

    [MethodImpl(Lane.Inline)]
    private static Vector<float> Plus(Vector<float> sum, Vector<float> value, Vector<float> weight) =>
        Vector.MultiplyAddEstimate(value, weight, sum);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Sum(ReadOnlySpan<Vector<float>> from, ReadOnlySpan<float> weights, Span<Vector<float>> sums)
    {
        Vector<float> a0 = default,
            a1 = default,
            b0 = default,
            b1 = default;
        Vector<float> c0 = default,
            c1 = default,
            d0 = default,
            d1 = default;
        for (int i = 0, at = 0, stride = Lane.RoundUp(size); i < from.Length; i += Registers, at += stride)
        {
            ReadOnlySpan<float> four = weights.Slice(at, Rows);
            Vector<float> low = from[i],
                high = from[i + 1],
                weight = new(four[0]);
            (a0, a1, weight) = (Plus(a0, low, weight), Plus(a1, high, weight), new(four[1]));
            (b0, b1, weight) = (Plus(b0, low, weight), Plus(b1, high, weight), new(four[2]));
            (c0, c1, weight) = (Plus(c0, low, weight), Plus(c1, high, weight), new(four[3]));
            (d0, d1) = (Plus(d0, low, weight), Plus(d1, high, weight));
        }

        (sums[0], sums[1], sums[2], sums[3]) = (a0, a1, b0, b1);
        (sums[4], sums[5], sums[6], sums[7]) = (c0, c1, d0, d1);
    }
}
