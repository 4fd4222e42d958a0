using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Evens out the changes that a camera makes to its exposure and its white balance.</summary>
internal static class Exposures
{
    // So coarse a grid shows no blur.
    private const double Cells = 1500;

    // A smaller change is as likely to be the measure's own error.
    private const double LeastChange = 0.01;

    /// <summary>The frames, with the gains that match them to one of them within a box of the still.</summary>
    public static SourceFrame[] Matched(SourceFrame[] sources, SourceFrame reference, Box box)
    {
        using Recycling scope = Recycling.Open();
        var grid = Lattice.Over(box, Cells);
        Plane[] wanted = reference.On(grid).Colours;
        return Work.Select(sources.Length, i =>
        {
            using Recycling own = Recycling.Open();
            (Plane[] colours, Plane seen) = sources[i].On(grid);
            double[] logs = [.. wanted.Zip(colours, (a, b) => UsualLogRatio(a, b, seen))];
            return logs.Max(Math.Abs) < LeastChange
                ? sources[i]
                : sources[i] with
                {
                    Gains = [.. logs.Select(log => (float)Math.Exp(log))],
                };
        });
    }

    // The commonest ratio, by means over ever fewer cells. Black and white cells say nothing.
    private static double UsualLogRatio(Plane wanted, Plane own, Plane seen)
    {
        Plane logs = wanted.Map(own, (a, b) => LaneMath.Log(Max(a, 0.01f) / Max(b, 0.01f)));
        Plane telling = wanted.Map(own, seen, (a, b, weight) => (weight * Max(Min(a, b), 0)) & Below(Max(a, b), 0.95f));
        double usual = 0;
        foreach (float width in (float[])[1, 0.2f, 0.1f, 0.05f, 0.02f, 0.02f])
        {
            float centre = (float)usual;
            Plane weights = logs.Map(telling, (log, weight) =>
                weight / Square(Lanes.One + Square((log - Of(centre)) / width))
            );
            usual = logs.MeanProduct(weights) / (weights.Mean() + 1e-9);
        }

        return usual;
    }
}
