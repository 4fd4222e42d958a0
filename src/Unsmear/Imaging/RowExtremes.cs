using System.Numerics;
using System.Runtime.InteropServices;
using Plane = Unsmear.Numerics.Plane;

namespace Unsmear.Imaging;

/// <summary>
/// What one pass tells of a row. A frame is larger than the cache, so later looks for impulses and lamps skip the rows
/// that can hold none.
/// </summary>
/// <param name="Least">The least value; NaN if any is not finite.</param>
/// <param name="Greatest">The greatest value; NaN in the same case.</param>
/// <param name="Steepest">The largest step between neighbours.</param>
internal readonly record struct RowExtremes(float Least, float Greatest, float Steepest)
{
    public static RowExtremes[] Of(Plane plane)
    {
        var rows = new RowExtremes[plane.Height];
        Work.Rows(plane, y => rows[y] = Of(plane.Row(y)));
        return rows;
    }

    private static RowExtremes Of(ReadOnlySpan<float> row)
    {
        ReadOnlySpan<Vector<float>> here = MemoryMarshal.Cast<float, Vector<float>>(row[1..]),
            before = MemoryMarshal.Cast<float, Vector<float>>(row)[..here.Length];
        Vector<float> least = new(row[0]),
            greatest = least,
            steepest = default,
            poison = least * 0;
        for (int i = 0; i < here.Length; i++)
        {
            least = Vector.MinNative(least, here[i]);
            greatest = Vector.MaxNative(greatest, here[i]);
            steepest = Vector.MaxNative(steepest, Vector.Abs(here[i] - before[i]));
            poison |= here[i] * 0;
        }

        (float low, float high, float step, float spoilt) = (row[0], row[0], 0, Vector.Sum(poison));
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            Take(least[lane], greatest[lane], steepest[lane]);
        }

        for (int x = 1 + (here.Length * Vector<float>.Count); x < row.Length; x++)
        {
            Take(row[x], row[x], Math.Abs(row[x] - row[x - 1]));
            spoilt += row[x] * 0;
        }

        return new RowExtremes(low + spoilt, high + spoilt, step);

        void Take(float small, float large, float change) =>
            (low, high, step) = (
                float.MinNative(low, small),
                float.MaxNative(high, large),
                float.MaxNative(step, change)
            );
    }
}
