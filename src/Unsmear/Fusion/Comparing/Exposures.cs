using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Evens out the changes that a camera makes to its exposure, its white balance and its contrast.</summary>
internal static class Exposures
{
    // So coarse a grid shows no blur.
    private const double Cells = 1500;

    // A smaller change is as likely to be the measure's own error.
    private const double LeastChange = 0.01;

    // A blur lowers the contrast too. So that is measured on cells of at least this many pixels, of which there must be
    // so many, and is matched only if that leaves less than this share of the error.
    private const double SmallestCell = 16,
        FewestCells = 40,
        MostErrorLeft = 0.5;

    /// <summary>The frames, with the tones that match them to one of them within a box of the still.</summary>
    public static SourceFrame[] Matched(SourceFrame[] sources, SourceFrame reference, Box box)
    {
        using Recycling scope = Recycling.Open();
        var grid = Lattice.Over(box, Cells);
        Lattice coarse = grid with { Cell = Math.Max(grid.Cell, SmallestCell) };
        (Plane[] wanted, Plane[] rough) = (reference.On(grid).Colours, reference.On(coarse).Colours);
        return Work.Select(sources.Length, i =>
        {
            using Recycling own = Recycling.Open();
            (Plane[] colours, Plane seen) = sources[i].On(grid);
            double[] logs = [.. wanted.Zip(colours, (a, b) => UsualLogRatio(a, b, seen))];
            float[] gains = [.. logs.Select(log => logs.Max(Math.Abs) < LeastChange ? 1 : (float)Math.Exp(log))];
            (colours, seen) = coarse == grid ? (colours, seen) : sources[i].On(coarse);
            return sources[i] with { Tones = [.. gains.Select((gain, c) => Tone(rough[c], colours[c], seen, gain))] };
        });
    }

    // A line with an offset, by reweighted least squares, if that fits far better than the gain alone.
    private static (float Gain, float Offset) Tone(Plane wanted, Plane own, Plane seen, float gain)
    {
        const int Rounds = 5;
        Plane telling = wanted.Map(own, seen, (a, b, weight) => weight & Below(Max(a, b), 0.95f));
        (float Gain, float Offset) line = (gain, 0);
        if (telling.Mean() * telling.Area < FewestCells)
        {
            return line;
        }

        float before = Robust.Typical(Errors(line), telling, 0.5);
        for (int round = 0; round < Rounds; round++)
        {
            Plane errors = Errors(line);
            float usual = (4 * Robust.Typical(errors, telling, 0.5)) + 1e-8f;
            Plane weights = errors.Map(telling, (error, weight) => weight / Square(Lanes.One + (error / usual)));
            float from = (float)(own.MeanProduct(weights) / weights.Mean()),
                to = (float)(wanted.MeanProduct(weights) / weights.Mean());
            Plane pull = own.Map(weights, (v, weight) => (v - Of(from)) * weight);
            float slope = (float)Math.Clamp(pull.MeanProduct(wanted) / (pull.MeanProduct(own) + 1e-9), 0.5, 2);
            line = (slope, to - (slope * from));
        }

        return Robust.Typical(Errors(line), telling, 0.5) < MostErrorLeft * MostErrorLeft * before ? line : (gain, 0);

        Plane Errors((float Gain, float Offset) tone) =>
            own.Map(wanted, (v, goal) => Square(MulAdd(v, Of(tone.Gain), Of(tone.Offset)) - goal));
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
