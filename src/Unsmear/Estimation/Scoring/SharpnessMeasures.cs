using Unsmear.Solvers;

namespace Unsmear.Estimation.Scoring;

/// <summary>Measures of a scene that a right restoration raises, and a wrong one does not.</summary>
/// <param name="Sparsity">
/// The mean log of the gradient's energy in a wide neighbourhood over that in a narrow one.
/// </param>
/// <param name="Ripples">The log of the mean root of the gradient's size.</param>
/// <param name="Peakedness">The log of the gradient's root mean square over its mean size.</param>
internal sealed record SharpnessMeasures(double Sparsity, double Ripples, double Peakedness)
{
    public static SharpnessMeasures Of(Plane scene)
    {
        using Recycling scope = Recycling.Open();
        Plane energy = scene.GradientEnergy(),
            narrow = energy.Gaussian(1),
            wide = narrow.Pooled(4).Gaussian(6).Scaled(4, energy.Width, energy.Height);
        double mean = narrow.Mean();
        var floor = Lane.Of((float)((0.01 * mean) + 1e-12));
        return new SharpnessMeasures(
            narrow.Mean(wide, (near, around) => LaneMath.Log((around + floor) / (near + floor))),
            Math.Log(CalmerBlend.Ripples(scene).Mean()),
            Math.Log((Math.Sqrt(mean) + 1e-6) / (energy.Mean(Lane.Sqrt) + 1e-6))
        );
    }
}
