using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Judging;

/// <summary>
/// Looks at the whole result, of which the judge saw only parts. A wrong blur rings until middle greys turn black and
/// white side by side. Only what was changed counts, or a wrecked lane would hide in an untouched road.
/// </summary>
internal static class LastLook
{
    // Good results on real photos turn up to 1.5% of the pixels so, or else gain no ripples.
    private const double MostTurned = 0.025,
        MostRipples = 1.15;

    // Print that comes back to pure black on white turns up to 9%. So the limit grows as the judge's doubt falls below
    // this.
    private const double UsualDoubt = 0.15;

    /// <param name="before">The luma as it was.</param>
    /// <param name="after">The result's.</param>
    /// <param name="confidence">The judge's chance that the blur is right.</param>
    public static bool IsWreck(Plane before, Plane after, double confidence)
    {
        using Recycling scope = Recycling.Open();
        Plane changed = before
            .Map(after, (was, now) => OneWhere(Above(Abs(now - was), 1e-3f)))
            .BoxMean(3)
            .Map(share => OneWhere(Above(share, 0.3f)));
        Plane turned = before.Map(after, (was, now) =>
            OneWhere(Above(was, 0.1f) & Below(was, 0.9f) & (Below(now, 0.01f) | Above(now, 0.99f)))
        );
        double limit = MostTurned * Math.Max(1, UsualDoubt / (1 - confidence));
        return turned.Mean() > limit * changed.Mean() && Ripples(after) > MostRipples * Ripples(before);

        double Ripples(Plane plane) => Solvers.CalmerBlend.Ripples(plane.Map(v => Clamp(v, 0, 1))).MeanProduct(changed);
    }
}
