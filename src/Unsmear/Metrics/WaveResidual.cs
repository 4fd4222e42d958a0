using Unsmear.Blurs;

namespace Unsmear.Metrics;

/// <summary>
/// How far a restoration f is from satisfying Cai's wave equation (2003, equation 11) at the end of the exposure, where
/// it reads L·∂g(p) = f(p + d/2) − f(p − d/2). It needs the blurred picture g and the smear d, but no truth.
/// </summary>
internal static class WaveResidual
{
    /// <summary>L·∂g: the change of the picture over one pixel along the smear, times the smear's length.</summary>
    public static Plane Slope(Plane blurred, Smear smear)
    {
        // Interpolating half a pixel each way would soften the slope, so a fine difference is taken of the spline
        // itself.
        const double Step = 0.05;
        Smear near = smear * (Step / smear.Length);
        float scale = (float)(smear.Length / (2 * Step));
        return blurred
            .Shifted(near.X, near.Y)
            .Map(blurred.Shifted(-near.X, -near.Y), (ahead, behind) => (ahead - behind) * scale);
    }

    /// <summary>
    /// The residual's root mean square, away from the borders. A restoration with diffused edges may be smaller than
    /// the blurred picture.
    /// </summary>
    public static double Of(Plane restored, Plane blurred, Smear smear)
    {
        Box inner = restored.Bounds.Grown(
            -(int)(Math.Abs(smear.X) / 2) - 3,
            smear.Y == 0 ? 0 : -(int)(Math.Abs(smear.Y) / 2) - 3
        );
        if (
            smear.Length == 0
            || inner.Width < 1
            || inner.Height < 1
            || blurred.Width < restored.Width
            || blurred.Height < restored.Height
        )
        {
            throw new UnsmearException(
                "The wave residual needs a straight smear that is shorter than the picture, "
                    + "and a blurred picture at least as large as the restored one."
            );
        }

        // Both sides are taken over the same two pixels along the smear, so that the true scene leaves nothing.
        Smear unit = smear * (1 / smear.Length),
            half = smear * 0.5;
        Plane aligned = blurred
            .Shifted((blurred.Width - restored.Width) / 2.0, (blurred.Height - restored.Height) / 2.0)
            .Crop(restored.Bounds);
        Plane left = Across(aligned, unit).Map(change => change * (float)(smear.Length / 2));
        Plane ends = Across(restored, half),
            right = ends.Shifted(unit.X / 2, unit.Y / 2)
                .Map(ends.Shifted(-unit.X / 2, -unit.Y / 2), (a, b) => (a + b) * 0.5f);
        return Math.Sqrt(left.Crop(inner).Mean(right.Crop(inner), (a, b) => Lane.Square(a - b)));
    }

    /// <summary>The residual that white noise of this deviation leaves by itself.</summary>
    public static double OfNoise(double noise, Smear smear) => noise * smear.Length / Math.Sqrt(2);

    private static Plane Across(Plane plane, Smear step) =>
        plane.Shifted(step.X, step.Y).Map(plane.Shifted(-step.X, -step.Y), (ahead, behind) => ahead - behind);
}
