using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Finds a smear of one direction whose length changes in steps, along the motion or across it. Every cell is costed
/// under every length, and dynamic programming finds the cheapest run of lengths with a price on each cut.
/// </summary>
internal sealed class SegmentSearch
{
    private const double LengthStep = 0.75;
    private const int Rim = 2;

    // In a picture this large every segment fills some window, so only the lengths that the map shows are tried.
    private const int LargeArea = 1_000_000;

    // The price of a cut in nats, for each pixel of its own length: errors of the model grow with the area too.
    private const double CutPrice = 0.3;

    // Smears point one way within this many degrees, and lie along an axis within that many.
    private const double SameAngle = 10,
        AxisAngle = 0.7;

    // So many patches of this side measure the angle and the noise.
    private const int Patches = 12,
        PatchSide = 112;

    private readonly Plane grey;
    private readonly int factor;
    private readonly double angle;
    private readonly double[] lengths;
    private readonly Plane[] costs;

    private SegmentSearch(
        Plane grey,
        int factor,
        double angle,
        double noise,
        double[] seen,
        CancellationToken cancellation
    )
    {
        (this.grey, this.factor, this.angle) = (grey, factor, angle);
        double longest = (1.3 * seen.Max()) + 4;
        double step = Math.Max(LengthStep, longest / 60);
        lengths =
        [
            0,
            .. Enumerable
                .Range(0, (int)(longest / step))
                .Select(i => 2.5 + (i * step))
                .Where(length => grey.Area < LargeArea || seen.Any(other => Math.Abs(other - length) < 1.5 * step)),
        ];
        using Recycling spectra = Recycling.Open();
        var pixels = new PixelCosts(grey, noise, 0.02f, 0.09f);
        costs = Work.Select(lengths.Length, i =>
        {
            cancellation.ThrowIfCancellationRequested();

            // The cells on the border saw a mirror image, which has no length of its own.
            using Recycling scope = Recycling.Open();
            Plane cost = pixels.Under(Smear.Of(lengths[i], angle));
            return cost.Crop(cost.Bounds.Grown(-Rim, -Rim)).Window(-Rim, -Rim, cost.Width, cost.Height).Lasting();
        });
    }

    /// <summary>The search, if the map's samples agree on one direction.</summary>
    /// <param name="grey">The picture, reduced.</param>
    /// <param name="factor">By how much.</param>
    /// <param name="samples">The samples, the surest first.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static SegmentSearch? For(Plane grey, int factor, SmearSample[] samples, CancellationToken cancellation)
    {
        SmearSample[] aligned = samples
            .Take(Patches)
            .Select(one =>
                Array.FindAll(samples, other => Math.Abs(Turn(one.Smear.Angle, other.Smear.Angle)) < SameAngle)
            )
            .MaxBy(group => group.Sum(each => each.Weight))!;
        if (aligned.Sum(each => each.Weight) < 0.75 * samples.Sum(each => each.Weight))
        {
            return null;
        }

        var measured = Work.Select(Math.Min(Patches, aligned.Length), i =>
        {
            using Recycling scope = Recycling.Open();
            (Smear place, Smear smear) = (aligned[i].Place * (1.0 / factor), aligned[i].Smear * (1.0 / factor));
            int half = Math.Max(PatchSide / 2, (int)(1.6 * smear.Length));
            var patch = new Patch(
                grey,
                new Box((int)place.X, (int)place.Y, 0, 0).Grown(half, half).Within(grey.Bounds)
            );
            return (Local: patch.Refined(smear), patch.Noise);
        });
        double first = aligned[0].Smear.Angle,
            angle =
                first
                + measured.Select(each => Turn(first, each.Local.Smear.Angle)).Order().ElementAt(measured.Length / 2),
            axis = 90 * Math.Round(angle / 90);
        return new SegmentSearch(
            grey,
            factor,
            Math.Abs(angle - axis) < AxisAngle ? axis : Math.Round(angle, 1),
            measured.Select(each => each.Noise).Order().ElementAt(measured.Length / 3),
            [.. aligned.Where(each => each.Weight > aligned[0].Weight / 5).Select(each => each.Smear.Length / factor)],
            cancellation
        );
    }

    /// <summary>The cheapest segments or lanes; null if there is only one.</summary>
    /// <param name="rival">A smooth field to set them beside, if there is one.</param>
    public Candidate? Offer(FieldBlur? rival)
    {
        (SegmentBlur rough, double cost) = new[] { Cheapest(asLanes: false), Cheapest(asLanes: true) }.MinBy(found =>
            found.Cost
        );
        if (rough.Segments.Count < 2 || DividedSpectra.Refined(grey, rough) is not { Segments.Count: > 1 } steps)
        {
            return null;
        }

        return new Candidate(Rescaled.Segments(steps, factor), Origin.Steps)
        {
            Diagnostics =
            [
                ("steps", Math.Log(steps.Segments.Count)),
                ("steps borne out", (double)steps.Segments.Count / rough.Segments.Count),
                ("steps' uncertainty", Math.Log(steps.Segments.Max(each => each.Uncertainty ?? 1) + 0.01)),
                (
                    "steps' lead over one length",
                    Lead(costs.Min(each => each.Mean()) * costs[0].Area * PixelCosts.Cell * PixelCosts.Cell)
                ),
                ("steps' lead over the field", rival is null ? double.NaN : Lead(CostOf(rival))),
            ],
        };

        double Lead(double other) => Math.Asinh(500 * (other - cost) / grey.Area);
    }

    // The cost of a field on the same scale, taking only its lengths.
    private double CostOf(FieldBlur field)
    {
        Plane map = new FieldBlur(costs[0].Width, costs[0].Height, field.Grid)
            .Field(costs[0].Bounds)
            .Lengths.Map(v => v / factor);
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
