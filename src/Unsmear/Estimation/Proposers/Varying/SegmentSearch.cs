using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Finds a smear of one direction whose length changes in steps, along the motion or across it. Every cell is costed
/// under every length, and dynamic programming finds the cheapest run of lengths with a price on each cut.
/// </summary>
internal sealed class SegmentSearch
{
    private const double LengthStep = 0.75;
    private const int Rim = 2;

    // In a picture this large every segment fills some patch, so only the lengths that the patches found are tried.
    private const int LargeArea = 1_000_000;

    // The price of a cut in nats, for each pixel of its own length: errors of the model grow with the area too.
    private const double CutPrice = 0.3;

    private readonly Plane grey;
    private readonly double angle;
    private readonly double[] lengths;
    private readonly Plane[] costs;

    private SegmentSearch(PatchGrid grid, double angle, double longest, CancellationToken cancellation)
    {
        (grey, this.angle) = (grid.Grey, angle);
        double step = Math.Max(LengthStep, longest / 60);
        lengths =
        [
            0,
            .. Enumerable
                .Range(0, (int)(longest / step))
                .Select(i => 2.5 + (i * step))
                .Where(length =>
                    grey.Area < LargeArea
                    || grid.Telling.Any(patch => Math.Abs(patch.Best.Smear.Length - length) < 1.5 * step)
                ),
        ];
        var pixels = new PixelCosts(grey, grid.Noise, 0.02f, 0.09f);
        costs = Work.Select(lengths.Length, i =>
        {
            cancellation.ThrowIfCancellationRequested();

            // The cells on the border saw a mirror image, which has no length of its own.
            Plane cost = pixels.Under(Smear.Of(lengths[i], angle));
            return cost.Crop(cost.Bounds.Grown(-Rim, -Rim)).Window(-Rim, -Rim, cost.Width, cost.Height);
        });
    }

    /// <summary>The search, if the patches agree on one direction.</summary>
    public static SegmentSearch? For(PatchGrid grid, CancellationToken cancellation)
    {
        LocalSmear[] all = [.. grid.Telling.Select(patch => patch.Best)];
        LocalSmear[] aligned = all.Select(one =>
                all.Where(other => Math.Abs(Turn(one.Smear.Angle, other.Smear.Angle)) < 6).ToArray()
            )
            .MaxBy(group => group.Sum(each => each.Gain))
            ?? [];
        if (aligned.Length < 2 || aligned.Sum(each => each.Gain) < 0.75 * all.Sum(each => each.Gain))
        {
            return null;
        }

        double first = aligned[0].Smear.Angle,
            angle = first + (aligned.Sum(each => Weight(each) * Turn(first, each.Smear.Angle)) / aligned.Sum(Weight));
        angle =
            Math.Abs(angle - (90 * Math.Round(angle / 90))) < 0.7 ? 90 * Math.Round(angle / 90) : Math.Round(angle, 2);
        return new SegmentSearch(grid, angle, (1.3 * aligned.Max(each => each.Smear.Length)) + 4, cancellation);

        static double Weight(LocalSmear local) => local.Gain * local.Smear.Length;
    }

    /// <summary>The cheapest segments or lanes, still rough, and their cost in nats.</summary>
    public (SegmentBlur Blur, double Cost) Best() =>
        new[] { Cheapest(asLanes: false), Cheapest(asLanes: true) }.MinBy(found => found.Cost);

    /// <summary>The cost of a smooth field on the same scale, taking only its lengths.</summary>
    public double CostOf(SmoothField field)
    {
        Plane map = field.ToBlur(costs[0].Bounds, 1).Field(costs[0].Bounds).Lengths;
        return costs[0].Area
            * PixelCosts.Cell
            * PixelCosts.Cell
            * Enumerable
                .Range(1, lengths.Length - 1)
                .Sum(i =>
                {
                    // Each cell's cost is interpolated between the two lengths beside its own.
                    (float at, float rise, float fall) = (
                        (float)lengths[i],
                        i == 1 ? 0 : (float)(1 / (lengths[i] - lengths[i - 1])),
                        i == lengths.Length - 1 ? 0 : (float)(1 / (lengths[i + 1] - lengths[i]))
                    );
                    return costs[i]
                        .Mean(map, (cost, own) =>
                            cost
                            * Lane.Max(Lanes.One - Lane.Max((Lane.Of(at) - own) * rise, (own - Lane.Of(at)) * fall), 0)
                        );
                });
    }

    private static double Turn(double from, double to) => ((to - from + 450) % 180) - 90;

    private (SegmentBlur Blur, double Cost) Cheapest(bool asLanes)
    {
        Smear axis = SegmentBlur.AxisOf(angle, asLanes);
        int first = Bin(axis, axis.X < 0 ? costs[0].Width - 1 : 0, axis.Y < 0 ? costs[0].Height - 1 : 0);
        int bins = Bin(axis, axis.X > 0 ? costs[0].Width - 1 : 0, axis.Y > 0 ? costs[0].Height - 1 : 0) + 1 - first;
        double[][] profiles = Work.Select(lengths.Length, i => Profile(costs[i], axis, first, bins));
        double price = CutPrice * grey.Area / (bins * PixelCosts.Cell);

        // totals[i] is the cheapest way to reach this bin with length i; since[bin][i] is where that stretch began.
        (double[] totals, int[] since) = (new double[lengths.Length], new int[lengths.Length]);
        var best = new (int Length, int Since)[bins];
        for (int bin = 0; bin < bins; bin++)
        {
            double afterCut = totals.Min() + price;
            for (int i = 0; i < lengths.Length; i++)
            {
                (totals[i], since[i]) =
                    totals[i] > afterCut
                        ? (afterCut + profiles[i][bin], bin)
                        : (totals[i] + profiles[i][bin], since[i]);
            }

            int cheapest = Array.IndexOf(totals, totals.Min());
            best[bin] = (cheapest, since[cheapest]);
        }

        var segments = new List<Segment>();
        for (int end = bins; end > 0; end = best[end - 1].Since)
        {
            segments.Add(
                new Segment(
                    best[end - 1].Since == 0 && first + end > 0 ? 0 : (first + best[end - 1].Since) * PixelCosts.Cell,
                    end == bins ? null : (first + end) * PixelCosts.Cell,
                    lengths[best[end - 1].Length]
                )
            );
        }

        return (new SegmentBlur(segments, angle, asLanes), totals.Min());
    }

    private static int Bin(Smear axis, int x, int y) => (int)Math.Floor(((x + 0.5) * axis.X) + ((y + 0.5) * axis.Y));

    private static double[] Profile(Plane cost, Smear axis, int first, int bins)
    {
        var sums = new double[bins];
        for (int y = 0; y < cost.Height; y++)
        {
            for (int x = 0; x < cost.Width; x++)
            {
                sums[Bin(axis, x, y) - first] += cost[x, y] * PixelCosts.Cell * PixelCosts.Cell;
            }
        }

        return sums;
    }
}
