using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// A kernel that is cut from a photo of a lamp lies on a faint, noisy background, which may outweigh the trail itself.
/// </summary>
internal static class KernelBackground
{
    // A background lights this share of the rim at least, is this faint beside the trail at most, and weighs enough to
    // matter.
    private const double LeastLit = 0.2,
        MostBrightness = 0.35,
        LeastWeight = 0.02;

    private const int SmallestSide = 7;
    private const float Deviations = 2.5f,
        LightIsland = 0.03f;

    /// <summary>The kernel without its background, about its mean position; null if it has none.</summary>
    public static PathBlur? Removed(Plane kernel)
    {
        if (Math.Min(kernel.Width, kernel.Height) < SmallestSide)
        {
            return null;
        }

        float[] rim =
        [
            .. kernel.Row(0),
            .. kernel.Row(kernel.Height - 1),
            .. Enumerable
                .Range(1, kernel.Height - 2)
                .SelectMany(y => (float[])[kernel[0, y], kernel[kernel.Width - 1, y]]),
        ];
        if (rim.Count(weight => weight > 0) < LeastLit * rim.Length)
        {
            return null;
        }

        // An exact kernel may have tails that reach the rim, but then they rise towards the middle.
        Array.Sort(rim);
        float[] calm = rim[..(rim.Length * 19 / 20)];
        float level = calm.Average(),
            scatter = MathF.Sqrt(calm.Average(weight => MathF.Pow(weight - level, 2))),
            peak = kernel.Range().Greatest;
        bool isFlat = Grain.Quantile(kernel.Map(Abs), 0.5) < (1.15 * level) + (0.5 * scatter);
        if (!isFlat || level > MostBrightness * peak || level * kernel.Area < LeastWeight)
        {
            return null;
        }

        Plane lit = kernel.Map(weight => weight - Of(level));
        lit.Set(lit, lit.Gaussian(0.7), (weight, near) =>
            Max(weight, 0) & Above(near, Math.Max(Deviations * scatter, 0.01f * peak))
        );
        return Islands.WithoutLight(lit, LightIsland).Range().Greatest > 0 ? Trail.ToBlur(Trail.Redrawn(lit, 1)) : null;
    }
}
