using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Where each take agrees with the others, and where most of them agree at all.</summary>
/// <param name="Masks">For each take, from 0 to 1: how far it may be trusted beside the others.</param>
/// <param name="Support">
/// From 0 to 1: whether the takes show one scene there, and not a background that slides past.
/// </param>
/// <param name="Errors">For each take, its usual distance from the others where it is trusted, with white as 1.</param>
internal sealed record Agreement(Plane[] Masks, Plane Support, double[] Errors)
{
    // Trust is halved at this many times the usual error's energy, plus what a slip of this many pixels would cause.
    private const float Unusual = 7,
        Slip = 0.6f;

    private const double Neighbourhood = 2;

    /// <param name="residuals">
    /// For each take, its colours less what the scene so far predicts, as stored values.
    /// </param>
    /// <param name="seen">For each take, where it shows the scene.</param>
    /// <param name="steepness">For each take, the energy of the slope that it should show.</param>
    /// <param name="focus">Where the usual error is measured.</param>
    /// <param name="leastError">The error that rounding alone would leave.</param>
    public static Agreement Among(Plane[][] residuals, Plane[] seen, Plane[] steepness, Plane focus, float leastError)
    {
        // What all takes miss alike is the scene's fault, and no take's.
        Plane[] common =
        [
            .. residuals[0].Select((_, channel) => Median([.. residuals.Select(own => own[channel])], seen)),
        ];
        Plane[] energies = Work.Select(seen.Length, take => Recycling.Only(() =>
            {
                Plane[] gaps =
                [
                    .. residuals[take].Zip(common, (own, shared) => own.Map(shared, (a, b) => Square(a - b))),
                ];
                return Survey.Luma(gaps).Map(seen[take], (gap, weight) => gap * weight).Gaussian(Neighbourhood);
            }));
        Plane typical = Median(energies, seen);
        float usual = Math.Max(Typical(typical, focus, 0.35), leastError * leastError);
        Plane[] masks = Work.Select(seen.Length, take => Recycling.Only(() =>
            {
                // A noisy take is no outlier.
                float own = Unusual * Math.Clamp(Typical(energies[take], focus, 0.35) - usual, 0, 8 * usual);
                return Trust(
                    energies[take]
                        .Map(Allowed(steepness[take]), typical, (error, limit, others) =>
                            error / MulAdd(others, Of(3), limit + Of(own))
                        )
                );
            }));
        Plane support = Trust(typical.Map(Allowed(Median(steepness, seen)), (error, limit) => error / limit));
        return new Agreement(masks, support, Work.Select(seen.Length, take =>
            {
                using Recycling scope = Recycling.Open();
                Plane weight = masks[take].Map(support, seen[take], (a, b, c) => a * b * c);
                return Math.Sqrt(
                    Survey.Luma(residuals[take]).Mean(weight, (v, w) => v * v * w) / (weight.Mean() + 1e-9)
                );
            }));

        Plane Allowed(Plane slopes) => slopes.Map(slope => MulAdd(slope, Of(Slip * Slip), Of(Unusual * usual)));
    }

    /// <summary>The value that this share of a non-negative plane lies below, where the weights are large.</summary>
    public static float Typical(Plane values, Plane weights, double share)
    {
        using Recycling scope = Recycling.Open();
        float limit = 0.3f * weights.Range().Greatest;
        Plane counted = values.Map(weights, (v, weight) => Choose(Above(weight, limit), v, Of(1e7f)));
        return Grain.Quantile(counted, share * counted.ShareBelow(1e6f));
    }

    /// <summary>At each pixel, about the weighted median of the planes, by Weiszfeld's steps from their mean.</summary>
    public static Plane Median(Plane[] planes, Plane[] weights)
    {
        const int Steps = 6;
        var median = Plane.Unset(planes[0].Width, planes[0].Height);
        Work.Rows(Steps * planes.Length * median.Width, median.Height, y =>
        {
            Span<Lanes> to = median.Vectors(y),
                sums = Scratch<Lanes>.Take(2 * to.Length);
            for (int step = 0; step < Steps; step++)
            {
                sums.Clear();
                for (int take = 0; take < planes.Length; take++)
                {
                    Span<Lanes> values = planes[take].Vectors(y),
                        own = weights[take].Vectors(y);
                    for (int i = 0; i < to.Length; i++)
                    {
                        Lanes weight =
                            step == 0
                                ? own[i]
                                : own[i] / MulAdd(Abs(to[i]), Of(0.02f), Abs(values[i] - to[i]) + Of(1e-7f));
                        (sums[2 * i], sums[(2 * i) + 1]) = (
                            MulAdd(values[i], weight, sums[2 * i]),
                            sums[(2 * i) + 1] + weight
                        );
                    }
                }

                for (int i = 0; i < to.Length; i++)
                {
                    to[i] = sums[2 * i] / Max(sums[(2 * i) + 1], 1e-12f);
                }
            }
        });
        return median;
    }

    // A thing's faint rim lies beside what gave it away, so distrust spreads a little.
    private static Plane Trust(Plane excess) =>
        excess
            .Map(v => Lanes.One / (Lanes.One + Square(Square(v))))
            .Gaussian(Neighbourhood)
            .Map(v => Square(Clamp((v * 1.5f) - Of(0.45f), 0, 1)));
}
