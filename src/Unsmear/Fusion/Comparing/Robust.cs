using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Usual values that a few outliers do not move.</summary>
internal static class Robust
{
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
}
