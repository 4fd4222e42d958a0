using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Kernels;

/// <summary>The trail of a point of light is a picture of the kernel, once its background is taken off.</summary>
internal static class LampTrail
{
    // Below this share of the brightest place, a trail is glow and noise.
    private const float Faint = 0.06f;

    // A trail stands this many deviations of its surroundings above them.
    private const double LeastContrast = 4;

    /// <summary>The kernel of the brightest trail in a part of the picture; null if nothing stands out in it.</summary>
    public static Plane? Cut(MaskedImage part)
    {
        Plane light = SpectrumSet.LightOf(part);
        var background = Of(Median(light));
        Plane lit = light.Map(v => v - background),
            around = lit.Gaussian(0.7);
        float scatter = Median(lit.Map(Abs)) / 0.6745f,
            peak = around.Range().Greatest;
        if (!(peak > (LeastContrast * scatter) + 1e-4))
        {
            return null;
        }

        float least = Math.Max(Faint * peak, 2.5f * scatter);
        lit.Set(lit, around, (v, near) => Max(v, 0) & Above(near, least));
        return lit.Mean() > 0 ? KernelTidying.Pruned(lit, 0, light: 1) : null;
    }

    private static float Median(Plane plane)
    {
        float[] values = [.. Enumerable.Range(0, plane.Height).SelectMany(y => plane.Row(y).ToArray())];
        Array.Sort(values);
        return values[values.Length / 2];
    }
}
