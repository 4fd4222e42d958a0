using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Judging;

/// <summary>
/// Looks at the whole result, of which the judge saw only parts. A wrong blur rings until middle greys turn black and
/// white side by side. Print that comes back to pure black on white does so too, but it leaves the picture calmer.
/// </summary>
internal static class LastLook
{
    // Good results on simulated and real photos turn up to 2% of the pixels so, or else gain no ripples.
    private const double MostTurned = 0.025, MostRipples = 1.15;

    public static bool IsWreck(Plane before, Plane after)
    {
        using Recycling scope = Recycling.Open();
        double turned = before.Mean(after, (was, now) => OneWhere(Above(was, 0.1f) & Below(was, 0.9f) & (Below(now, 0.01f) | Above(now, 0.99f))));
        return turned > MostTurned && Ripples(after) > MostRipples * Ripples(before);

        static double Ripples(Plane plane) => Solvers.CalmerBlend.Ripples(plane.Map(v => Clamp(v, 0, 1))).Mean();
    }
}
