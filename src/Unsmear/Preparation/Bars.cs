using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// Finds the photo among bars, borders and a screenshot's panels. Those are flat, or hold sharp things on a flat
/// ground, and they end at a straight edge that is not smeared. A sky ends at no such edge.
/// </summary>
internal static class Bars
{
    private const int SmallestPhoto = 24,
        Lag = 8;

    // JPEG ripples a bar this far from its edge, by this many times the tolerance.
    private const int Rippled = 9;
    private const float Ripple = 5;

    // A line with less busyness than this is blank, and an edge must be abrupt along this share of its length. A bar
    // that has noise may be a part of the scene, such as the margin of a label, and needs more.
    private const double Blank = 0.05,
        LeastAbruptness = 0.55,
        NoisyAbruptness = 0.8;

    public static Cutout? Find(Sheet sheet)
    {
        float tolerance = Math.Max(1.5f * Sheet.Level, 4 * sheet.Noise);
        Box photo = sheet.Bounds;

        // A panel's lines may be blank only once those across them are gone, so the sides take turns until all four
        // rest.
        for (int turn = 0, rested = 0; rested < 4 && Math.Min(photo.Width, photo.Height) > SmallestPhoto; turn++)
        {
            var side = new Side(sheet, photo, turn % 4);
            int edge = EdgeOf(side, tolerance);
            (photo, rested) = (side.From(edge), edge == 0 ? rested + 1 : 0);
        }

        return photo == sheet.Bounds ? null : new Cutout(Noticed.Bars, sheet, photo, null);
    }

    // The photo's first line.
    private static int EdgeOf(Side side, float tolerance)
    {
        if (Math.Min(side.Busyness(0, tolerance), side.Busyness(3, tolerance)) > 4 * Blank)
        {
            return 0;
        }

        float least = Math.Max(3 * Sheet.Level, tolerance);
        double needed = side.Busyness(0, 1.5f * Sheet.Level) > 3 * Blank ? NoisyAbruptness : LeastAbruptness;
        for (
            int line = Math.Min(BusiestRunStart(side, tolerance) + Rippled, side.Depth - SmallestPhoto);
            line > 0;
            line--
        )
        {
            if (
                side.IsAbrupt(line, least, needed)
                && Sharpest(side, line) is > 0 and int edge
                && ((int[])[2, 5]).Any(gap => IsPlain(side, Math.Max(0, edge - gap), tolerance))
                && IsInterface(side.Sheet.Main, side.Before(edge), tolerance)
            )
            {
                return Settled(side, edge);
            }
        }

        return 0;
    }

    // A smear evens out a line along it, but does not give its far ends one colour.
    private static bool IsPlain(Side side, int line, float tolerance) =>
        side.Busyness(line, Ripple * tolerance) < Blank
        && side.Busyness(line, Math.Max(tolerance, 4 * Sheet.Level), int.MaxValue) < 5 * Blank;

    private static int Sharpest(Side side, int near) => Enumerable.Range(near - 2, 4).MaxBy(side.Step);

    // An edge that was resampled takes a line or two more to end.
    private static int Settled(Side side, int edge)
    {
        double limit = Math.Max(0.08 * side.Step(edge), 2 * Math.Max(side.Step(edge + 4), side.Step(edge + 5)));
        return edge + Enumerable.Range(edge + 1, 2).TakeWhile(line => side.Step(line) > limit).Count();
    }

    // Lines of print are short runs between blank lines, and the photo is a long one.
    private static int BusiestRunStart(Side side, float tolerance)
    {
        int step = Math.Max(1, side.Depth / (side.Sheet.IsHasty ? 24 : 400));
        (int best, double most, int start, double sum) = (0, 0, 0, 0);
        for (int line = 0; line < side.Depth; line += step)
        {
            double busyness = side.Busyness(line, tolerance);
            (start, sum) = busyness < Blank ? (line + step, 0) : (start, sum + busyness);
            (best, most) = sum > most ? (start, sum) : (best, most);
        }

        return best;
    }

    // Mostly flat, and whatever changes does so at once, both ways.
    private static bool IsInterface(Plane plane, Box box, float tolerance)
    {
        if (Math.Min(box.Width, box.Height) <= 2 * Rippled)
        {
            return true;
        }

        using Recycling scope = Recycling.Open();
        Plane part = plane.Crop(box.Grown(-Rippled / 2, -Rippled / 2));
        return ((int[])[0, 1]).All(down =>
        {
            Plane change = Moved(Lag / 2)
                .Map(Moved(-Lag / 2), (a, b) => Square(a - b) & Above(Abs(a - b), 2 * tolerance));
            Plane steps = Moved(1).Map(part, (a, b) => Square(a - b) & Above(Abs(a - b), tolerance)).BoxMean(Lag);
            double gradual = change.Mean(steps, (all, each) =>
                OneWhere(Vector512.LessThan(each * ((2 * Lag) + 1), all * 0.3f))
            );
            return change.ShareBelow(1e-12f) > 0.55 && gradual < 0.03;

            Plane Moved(int lag) => part.Window(lag * (1 - down), lag * down, part.Width, part.Height);
        });
    }
}
