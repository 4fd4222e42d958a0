using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// Tells an interlaced picture by its comb: where something moved, the rows are in turn brighter and darker.
/// </summary>
internal static class Comb
{
    // A block is combed if this many of its columns alternate over all its rows.
    private const int Rows = 8,
        LeastColumns = 7;

    private const int LeastBlocks = 8;
    private const double LeastShare = 0.002;

    public static bool Shows(Sheet sheet)
    {
        Plane plane = sheet.Main;
        Lanes least = Of(Math.Max(4 * Sheet.Level, 2.5f * sheet.Noise));
        (int step, int blocks, int brighter, int darker) = (
            sheet.IsHasty ? Math.Max(Rows, plane.Height / 24 * 2) : Rows,
            0,
            0,
            0
        );
        for (int top = 0; top + Rows <= plane.Height; top += step)
        {
            Span<Lanes> first = plane.Vectors(top),
                second = plane.Vectors(top + 1),
                third = plane.Vectors(top + 2);
            for (int group = 0; group < plane.Width / Count; group++, blocks++)
            {
                (Lanes one, Lanes two) = (first[group] - second[group], third[group] - second[group]);
                (Lanes low, Lanes high) = (Min(one, two), Max(one, two));
                for (int y = top + 3; y < top + Rows && Vector512.GreaterThanAny(Max(low, -high), least); y++)
                {
                    Lanes gap = (plane.Vectors(y)[group] - plane.Vectors(y - 1)[group]) * (y % 2 == 0 ? 1 : -1);
                    (low, high) = (Min(low, gap), Max(high, gap));
                }

                brighter += ColumnsOf(Vector512.GreaterThan(low, least)) >= LeastColumns ? 1 : 0;
                darker += ColumnsOf(Vector512.GreaterThan(-high, least)) >= LeastColumns ? 1 : 0;
            }
        }

        // A moving thing has two ends. Where one field is always the brighter, that is the sensor's pattern.
        return brighter + darker >= Math.Max(LeastBlocks, LeastShare * blocks)
            && Math.Min(brighter, darker) > 0.1 * (brighter + darker);
    }

    [System.Runtime.CompilerServices.MethodImpl(Inline)]
    private static int ColumnsOf(Lanes mask) => (int)ulong.PopCount(mask.ExtractMostSignificantBits());
}
