using Unsmear.Blurs;

namespace Unsmear.Fusion;

/// <summary>A part of one frame, made ready to be found in others, from coarse to fine.</summary>
internal sealed class Target
{
    // The search is over a pattern with about this many pixels, and the fit ends at no more than that many.
    private const double SearchedArea = 5000,
        FittedArea = 300_000;

    // Unrelated pictures reach about half this likeness, and unlike smears of one scene stay well above it.
    private const double LeastLikeness = 0.45;

    private const int CoarseSteps = 12,
        FineSteps = 4;

    private readonly Box box;
    private readonly int coarsest,
        finest;
    private readonly (Plane Pattern, Plane Weights, HomographyFit Fit)[] levels;

    /// <param name="frame">The frame.</param>
    /// <param name="box">The part.</param>
    /// <param name="weights">Over the part, how much each pixel counts.</param>
    public Target(LumaPyramid frame, Box box, Plane weights)
    {
        int deepest = Math.Min(frame.Count - 1, (int)Math.Log2(Math.Max(1, Math.Min(box.Width, box.Height) / 12)));
        (this.box, coarsest) = (box, Math.Min(deepest, LevelFor(SearchedArea)));
        finest = Math.Min(coarsest, LevelFor(FittedArea));
        levels =
        [
            .. Enumerable
                .Range(finest, coarsest - finest + 1)
                .Select(level =>
                {
                    Box part = LumaPyramid.Reduced(box, level);
                    Plane pattern = frame[level].Window(part.X, part.Y, part.Width, part.Height),
                        own = weights.Pooled(1 << level);
                    return (pattern, own, new HomographyFit(pattern, own));
                }),
        ];

        int LevelFor(double area) => Math.Max(0, (int)Math.Round(Math.Log(box.Area / area, 4)));
    }

    /// <summary>The map from this frame to another; null if that does not show the part.</summary>
    /// <param name="other">The other frame.</param>
    /// <param name="guess">Where the part is expected.</param>
    /// <param name="reach">How far from there it may be, in pixels.</param>
    public Homography? In(LumaPyramid other, Homography guess, int reach)
    {
        using Recycling scope = Recycling.Open();
        Homography map = Shifted(other, guess, reach);
        for (int level = coarsest; level >= finest; level--)
        {
            (Homography outward, int own) = (Outward(level), LevelIn(other, map, level));
            Homography fitted = levels[level - finest]
                .Fit.Improved(
                    other[own],
                    outward.Then(map).Then(LumaPyramid.Outward(own).Inverse),
                    level == coarsest ? CoarseSteps : FineSteps
                );
            map = outward.Inverse.Then(fitted).Then(LumaPyramid.Outward(own));
        }

        double growth = map.ScaleAt(box.Middle) / guess.ScaleAt(box.Middle);
        return growth is > 0.5 and < 2 && Likeness(other, map) > LeastLikeness ? map : null;
    }

    /// <summary>The same, but null also if the fit ends beyond that reach.</summary>
    public Homography? Near(LumaPyramid other, Homography guess, double reach) =>
        In(other, guess, (int)reach) is { } map
        && map.Of(box.Middle) - guess.Of(box.Middle) is var off
        && Math.Max(Math.Abs(off.X), Math.Abs(off.Y)) <= reach
            ? map
            : null;

    /// <summary>The share of the part that lies within a frame of this size.</summary>
    public double ShareIn(Box frame, Homography map)
    {
        using Recycling scope = Recycling.Open();
        Plane weights = levels[^1].Weights;
        return Warper.Inside(Outward(coarsest).Then(map), frame, weights.Width, weights.Height).MeanProduct(weights)
            / weights.Mean();
    }

    private Homography Outward(int level)
    {
        Box part = LumaPyramid.Reduced(box, level);
        return Homography.Shift(new Smear(part.X, part.Y)).Then(LumaPyramid.Outward(level));
    }

    // A thing that has grown is read from a coarser level.
    private int LevelIn(LumaPyramid other, Homography map, int level) =>
        Math.Clamp(level + (int)Math.Round(Math.Log2(map.ScaleAt(box.Middle))), 0, other.Count - 1);

    private Homography Shifted(LumaPyramid other, Homography guess, int reach)
    {
        (Plane pattern, Plane weights, _) = levels[^1];

        // Beyond the frame's own length or height there is nothing to find.
        (int margin, Box frame) = ((reach >> coarsest) + 2, other[Math.Min(coarsest, other.Count - 1)].Bounds);
        (Plane around, Plane inside) = Seen(
            other,
            guess,
            coarsest,
            pattern.Bounds.Grown(Math.Min(margin, frame.Width), Math.Min(margin, frame.Height))
        );
        return Homography.Shift(ShiftSearch.Best(pattern, weights, around, inside) * (1 << coarsest)).Then(guess);
    }

    private double Likeness(LumaPyramid other, Homography map)
    {
        (Plane pattern, Plane weights, _) = levels[^1];
        (Plane found, Plane inside) = Seen(other, map, coarsest, pattern.Bounds);
        Plane shared = inside.Map(weights, (a, b) => a * b);
        return shared.Mean() < 0.2 * weights.Mean() ? 0 : ShiftSearch.Likeness(pattern, found, shared);
    }

    // What the other frame shows in a box of a level's pattern.
    private (Plane Values, Plane Inside) Seen(LumaPyramid other, Homography map, int level, Box part)
    {
        int own = LevelIn(other, map, level);
        Homography inward = Homography
            .Shift(new Smear(part.X, part.Y))
            .Then(Outward(level))
            .Then(map)
            .Then(LumaPyramid.Outward(own).Inverse);
        return (
            Warper.Sampled([other[own]], inward, part.Width, part.Height)[0],
            Warper.Inside(inward, other[own].Bounds, part.Width, part.Height)
        );
    }
}
