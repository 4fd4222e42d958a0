using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// The data step for any blur: a few conjugate-gradient steps from the scene so far, preconditioned by the convolution
/// that the blur is on average.
/// </summary>
/// <param name="observation">The data.</param>
/// <param name="blur">The blur.</param>
/// <param name="meanPower">The mean of |H|² over the picture.</param>
/// <param name="importance">A weight for each pixel's data; raising it lowers the regularisation there.</param>
internal sealed class ConjugateGradientStep(Observation observation, IBlurOperator blur, Spectrum meanPower, Plane importance) : IDataStep
{
    private readonly Plane blurred = importance.Blank(), weights = importance.Blank(), residual = importance.Blank(), direction = importance.Blank(), spread = importance.Blank(), stiff = importance.Blank();
    private readonly Spectrum preconditioner = meanPower.Blank(), scratch = meanPower.Blank();
    private (float Smooth, float Near) prepared;

    /// <summary>How many steps each call takes.</summary>
    public int Steps { get; set; } = 3;

    public void Improve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        if (prepared != (smooth, near))
        {
            preconditioner.Set(meanPower, (power, fx, fy) => new ComplexLanes(Lanes.One / (power.Re + (DirectSolver.Laplacian(fx, fy) * smooth) + Of(near)), Lanes.Zero));
            prepared = (smooth, near);
        }

        Plane data = observation.Data[channel];
        blur.Apply(scene, blurred);
        weights.Set(blurred, data, observation.Trust[channel], Observation.Weight).Set(weights, importance, (a, b) => a * b);
        blur.ApplyAdjoint(blurred.Set(data, blurred, weights, (g, guess, weight) => (g - guess) * weight), residual);
        residual.Set(residual, pull, Stiffness.Apply(scene, smooth, near, stiff), (fit, towards, away) => fit + towards - away);
        double before = 0;
        for (int step = 0; step < Steps; step++)
        {
            double now = Fft.Filter(residual, preconditioner, spread, scratch).Mean(residual, (z, r) => z * r);
            float keep = step == 0 ? 0 : (float)(now / before);
            blur.Apply(direction.Set(direction, spread, (p, z) => MulAdd(p, Of(keep), z)), blurred);
            double curvature = blurred.Mean(weights, (v, weight) => v * v * weight) + Stiffness.Apply(direction, smooth, near, stiff).Mean(direction, (s, p) => s * p);
            if (!(curvature > 1e-30 && now > 1e-30))
            {
                return;
            }

            var length = Of((float)(now / curvature));
            scene.Set(scene, direction, (w, p) => MulAdd(p, length, w));
            if (step + 1 < Steps)
            {
                blur.ApplyAdjoint(blurred.Set(blurred, weights, (v, weight) => v * weight), spread);
                residual.Set(residual, spread, stiff, (r, fit, s) => r - ((fit + s) * length));
            }

            before = now;
        }
    }
}
