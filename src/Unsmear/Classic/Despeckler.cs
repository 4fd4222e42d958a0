using static Unsmear.Numerics.Lane;

namespace Unsmear;

/// <summary>Filters against salt-and-pepper noise.</summary>
public enum SpeckleFilter
{
    /// <summary>
    /// The median, for pixels that are exactly black or white only (Sizikov, Dovgan and Lavrov, 2020, algorithm 5).
    /// </summary>
    ModifiedMedian,

    /// <summary>Tukey's median for every pixel, which also rounds corners and erases thin lines.</summary>
    Median,

    /// <summary>
    /// Gonzalez's filter: the window grows until its median is no extreme, and only the window's extremes are replaced.
    /// </summary>
    AdaptiveMedian,
}

/// <summary>
/// Removes impulses as the papers do. A restoration by the default method needs none of this: it masks them itself.
/// </summary>
public static class Despeckler
{
    private const int LargestWindow = 15;

    /// <summary>
    /// The filtered picture; each colour is filtered alone, and the picture is mirrored at its borders.
    /// </summary>
    /// <param name="picture">The picture, which is not changed.</param>
    /// <param name="filter">The filter.</param>
    /// <param name="window">
    /// The window's side, odd and from 3 to 15; for the adaptive filter, the largest. Null for 3, or 7 if adaptive.
    /// </param>
    /// <exception cref="UnsmearException">The window's side is not allowed.</exception>
    public static Picture Despeckle(
        Picture picture,
        SpeckleFilter filter = SpeckleFilter.ModifiedMedian,
        int? window = null
    )
    {
        ArgumentNullException.ThrowIfNull(picture);
        int side = CheckedWindow(window) ?? (filter == SpeckleFilter.AdaptiveMedian ? 7 : 3);
        return picture.WithColours([.. picture.Colours.Select(colour => Filtered(colour, filter, side / 2))]);
    }

    internal static int? CheckedWindow(int? side) =>
        side is null || (side is >= 3 and <= LargestWindow && side % 2 == 1)
            ? side
            : throw new UnsmearException($"The window must be odd, and from 3 to {LargestWindow}.");

    private static Plane Filtered(Plane plane, SpeckleFilter filter, int radius)
    {
        Plane padded = plane.MirroredWindow(-radius, -radius, plane.Width + (2 * radius), plane.Height + (2 * radius)),
            result = plane.Blank();
        Work.Rows(plane, y =>
        {
            for (int i = 0; i < plane.Groups; i++)
            {
                Lanes own = plane.Vectors(y)[i],
                    impulse = ~Above(own, 0) | ~Below(own, 1);
                result.Vectors(y)[i] = filter switch
                {
                    SpeckleFilter.Median => Ranks(padded, y + radius, i, radius, radius).Median,
                    SpeckleFilter.AdaptiveMedian => Adaptive(padded, y + radius, i, radius, own),
                    _ => impulse.AsInt32() == Vector512<int>.Zero
                        ? own
                        : Choose(impulse, Ranks(padded, y + radius, i, radius, radius).Median, own),
                };
            }
        });
        return result;
    }

    private static Lanes Adaptive(Plane padded, int y, int group, int largest, Lanes own)
    {
        Lanes result = own,
            done = Lanes.Zero;
        for (int radius = 1; radius <= largest && done.AsInt32() != Vector512<int>.AllBitsSet; radius++)
        {
            (Lanes least, Lanes median, Lanes greatest) = Ranks(padded, y, group, largest, radius);
            Lanes settles = Vector512.GreaterThan(median, least) & Vector512.LessThan(median, greatest),
                ordinary = Vector512.GreaterThan(own, least) & Vector512.LessThan(own, greatest);
            result = Choose(done, result, Choose(settles & ordinary, own, median));
            done |= settles;
        }

        return result;
    }

    private static (Lanes Least, Lanes Median, Lanes Greatest) Ranks(
        Plane padded,
        int y,
        int group,
        int rim,
        int radius
    )
    {
        // The lower half is kept in order as the window's values arrive.
        int side = (2 * radius) + 1;
        Span<Lanes> lowest = Scratch<Lanes>.Take((side * side / 2) + 1);
        lowest.Fill(Of(float.MaxValue));
        Lanes greatest = Of(float.MinValue);
        for (int at = 0; at < side * side; at++)
        {
            Lanes value = padded.Vectors(y - radius + (at / side), rim - radius + (at % side))[group];
            greatest = Max(greatest, value);
            foreach (ref Lanes held in lowest)
            {
                (held, value) = (Min(held, value), Max(held, value));
            }
        }

        return (lowest[0], lowest[^1], greatest);
    }
}
