using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Ranks pictures of about the same scene by their blur, without finding it.</summary>
internal static class Sharpness
{
    /// <summary>
    /// The slopes at a fine scale over those at a coarse one, in the direction where that is least. The ratio depends
    /// little on what the picture holds, and the finest slopes, which noise decides, are left out.
    /// </summary>
    public static double Of(Plane luma)
    {
        using Recycling scope = Recycling.Open();
        (Plane fine, Plane coarse) = (luma.Gaussian(1.5), luma.Pooled(4).Gaussian(2.5));
        return (
            (Smear[])[new(2, 0), new(2, 1), new(1, 1), new(1, 2), new(0, 2), new(-1, 2), new(-1, 1), new(-2, 1)]
        ).Min(step => Slopes(fine, step) / Slopes(coarse, step));

        static double Slopes(Plane plane, Smear step) =>
            plane.Window((int)step.X, (int)step.Y, plane.Width, plane.Height).Mean(plane, (a, b) => Square(a - b))
            + 1e-10;
    }
}
