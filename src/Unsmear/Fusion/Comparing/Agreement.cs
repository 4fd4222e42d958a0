using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Where each frame agrees with the others, and where most of them agree at all.</summary>
/// <param name="Masks">For each frame, from 0 to 1: how far it may be trusted beside the others.</param>
/// <param name="Support">
/// From 0 to 1: whether the frames show one scene there, and not a background that slides past.
/// </param>
/// <param name="Errors">
/// For each frame, its usual distance from the others where it is trusted, with white as 1.
/// </param>
internal sealed record Agreement(Plane[] Masks, Plane Support, double[] Errors)
{
    // Trust is halved at this many times the usual error's energy, plus what a slip of this many pixels would cause.
    private const float Unusual = 7,
        Slip = 0.6f;

    private const double Neighbourhood = 2;

    /// <param name="residuals">
    /// For each frame, its colours less what the scene so far predicts, as stored values.
    /// </param>
    /// <param name="seen">For each frame, where it shows the scene.</param>
    /// <param name="steepness">For each frame, the energy of the slope that it should show.</param>
    /// <param name="focus">Where the usual error is measured.</param>
    /// <param name="leastError">The error that rounding alone would leave.</param>
    public static Agreement Among(Plane[][] residuals, Plane[] seen, Plane[] steepness, Plane focus, float leastError)
    {
        // What all frames miss alike is the scene's fault, and no frame's.
        Plane[] common =
        [
            .. residuals[0].Select((_, channel) => Median([.. residuals.Select(own => own[channel])], seen)),
        ];
        Plane[] energies = Work.Select(seen.Length, source => Recycling.Only(() =>
            {
                Plane[] gaps =
                [
                    .. residuals[source].Zip(common, (own, shared) => own.Map(shared, (a, b) => Square(a - b))),
                ];
                return MaskedImage.Luma(gaps).Map(seen[source], (gap, weight) => gap * weight).Gaussian(Neighbourhood);
            }));
        Plane typical = Median(energies, seen);
        float usual = Math.Max(Typical(typical, focus, 0.35), leastError * leastError);
        Plane[] masks = Work.Select(seen.Length, source => Recycling.Only(() =>
            {
                // A noisy frame is no outlier.
                float own = Unusual * Math.Clamp(Typical(energies[source], focus, 0.35) - usual, 0, 8 * usual);
                return Trust(
                    energies[source]
                        .Map(Allowed(steepness[source]), typical, (error, limit, others) =>
                            error / MulAdd(others, Of(3), limit + Of(own))
                        )
                );
            }));
        Plane support = Trust(typical.Map(Allowed(Median(steepness, seen)), (error, limit) => error / limit));
        return new Agreement(masks, support, Work.Select(seen.Length, source =>
            {
                using Recycling scope = Recycling.Open();
                Plane weight = masks[source].Map(support, seen[source], (a, b, c) => a * b * c);
                return Math.Sqrt(
                    MaskedImage.Luma(residuals[source]).Mean(weight, (v, w) => v * v * w) / (weight.Mean() + 1e-9)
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
                for (int source = 0; source < planes.Length; source++)
                {
                    Span<Lanes> values = planes[source].Vectors(y),
                        own = weights[source].Vectors(y);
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
