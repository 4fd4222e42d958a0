namespace Unsmear.Imaging;

/// <summary>Fills the pixels that were not seen with a smooth continuation of those that were.</summary>
internal static class Holes
{
    /// <param name="plane">The values; those in the holes may be anything, NaN included.</param>
    /// <param name="seen">1 where a value counts, 0 in the holes.</param>
    public static Plane Fill(Plane plane, Plane seen) =>
        Recycling.Only(() => Spread(plane.Map(seen, (v, weight) => v & Lane.Above(weight, 0.5f)), seen));

    /// <summary>The same, and the values near a hole fade into the filling, so that its rim is no edge.</summary>
    public static Plane FillSoftly(Plane plane, Plane seen) =>
        Recycling.Only(() =>
        {
            const double Fade = 6;
            Plane near = seen.Gaussian(Fade),
                filled = Fill(plane, seen);
            return filled.Map(filled.Gaussian(Fade / 2), near, (v, soft, share) =>
                Lane.MulAdd(v - soft, Lane.Square(Lane.Max((share * 2) - Lanes.One, 0)), soft)
            );
        });

    // Push-pull: average ever more coarsely until no hole is left, and let each level fill the gaps of the finer one.
    private static Plane Spread(Plane weighted, Plane weights)
    {
        if (weighted.Area == 1)
        {
            return weighted.Map(weights, (v, weight) => v / Lane.Max(weight, 1e-30f));
        }

        (int width, int height) = ((weighted.Width + 1) / 2, (weighted.Height + 1) / 2);
        Plane coarseWeights = weights.Scaled(0.5, width, height);
        Plane coarse = Spread(
            weighted.Scaled(0.5, width, height).Map(coarseWeights, (v, weight) => v / Lane.Max(weight, 0.25f)),
            coarseWeights.Map(weight => Lane.Min(weight * 4, 1))
        );
        Plane filled = coarse.Scaled(2, weighted.Width, weighted.Height);
        return filled.Set(filled, weighted, weights, (guess, v, weight) => Lane.MulAdd(guess, Lanes.One - weight, v));
    }
}
