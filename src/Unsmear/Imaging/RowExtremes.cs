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

    /// <summary>The extremes over all of a picture's channels. A packed one stays so.</summary>
    public static RowExtremes[] Of(Picture picture)
    {
        var rows = new RowExtremes[picture.Height];
        Interleaved? packed = picture.Packed;
        Work.Rows(picture.Width, picture.Height, y => rows[y] = packed?.Format.Samples switch
            {
                null => picture.Planes.Select(plane => Of(plane.Row(y))).Aggregate(Joined),
                SampleKind.Bits8 => Of<byte>(packed.Row<byte>(y), picture.Channels),
                _ => Of<ushort>(packed.Row<ushort>(y), picture.Channels),
            });
        return rows;

        static RowExtremes Joined(RowExtremes a, RowExtremes b) =>
            new(Math.Min(a.Least, b.Least), Math.Max(a.Greatest, b.Greatest), Math.Max(a.Steepest, b.Steepest));
    }

    /// <summary>The same with this as white.</summary>
    public RowExtremes Over(float white) => new(Least / white, Greatest / white, Steepest / white);

    // The row must be longer than a vector by a pixel. Its last vector overlaps the one before.
    private static RowExtremes Of<T>(ReadOnlySpan<T> row, int channels)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        Vector<T> least = new(row),
            greatest = least,
            steepest = default;
        ref T first = ref MemoryMarshal.GetReference(row[..(channels + Vector<T>.Count)]);
        for (int x = channels, last = row.Length - Vector<T>.Count; x < row.Length; x += Vector<T>.Count)
        {
            Vector<T> here = Vector.LoadUnsafe(ref first, (nuint)Math.Min(x, last)),
                before = Vector.LoadUnsafe(ref first, (nuint)(Math.Min(x, last) - channels));
            (least, greatest) = (Vector.Min(least, here), Vector.Max(greatest, here));
            steepest = Vector.Max(steepest, Vector.Max(here, before) - Vector.Min(here, before));
        }

        float white = float.CreateTruncating(T.MaxValue);
        return new RowExtremes((white - Most(~least)) / white, Most(greatest) / white, Most(steepest) / white);

        // One bit at a time, which is quicker than one lane at a time.
        static float Most(Vector<T> values)
        {
            T most = T.Zero;
            for (T bit = ~(T.MaxValue >>> 1); bit != T.Zero; bit >>>= 1)
            {
                most |= Vector.GreaterThanOrEqualAny(values, new Vector<T>(most | bit)) ? bit : T.Zero;
            }

            return float.CreateTruncating(most);
        }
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
