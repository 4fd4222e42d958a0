using Unsmear.Imaging;
using Unsmear.Priors;

namespace Unsmear.Solvers;

/// <summary>
/// Minimises ½|Mask(Blur(w)) − g|² + λ·Σ|∇w| by ADMM, with <see cref="GradientPrior"/>'s measure of a gradient's size.
/// Edges come out sharp and without ringing; texture that is fainter than the noise is lost.
/// </summary>
internal static class SparseSolver
{
    // Colour is mostly JPEG, whose error is larger than its spectrum shows.
    private const float ColourWeight = 1.5f;

    // The shrinkage's threshold, as a share of the scene's detail; it sets only the speed of convergence.
    private const float Threshold = 0.5f;

    // Below this light the curve's slope is held, so that shadows are not trusted beyond their noise.
    private const float Darkest = 0.01f;

    // From the direct solution, more steps than this add under 0.05 dB.
    private const int Iterations = 16;

    /// <summary>Improves <paramref name="scene"/> in place.</summary>
    public static void Solve(Observation observation, IDataStep step, Plane[] scene, Conditions conditions, CancellationToken cancellation)
    {
        var prior = new GradientPrior(observation.Width, observation.Height, scene.Length);
        Plane pull = scene[0].Blank();
        float weight = (float)conditions.SparseWeight * (scene.Length == 1 ? 1 : ColourWeight);
        float threshold = (float)conditions.Detail * Threshold, penalty = weight / threshold;
        Plane? factor = null;
        Plane? variance = observation.LinearLight ? NoiseVariance(observation) : null;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (variance is not null && iteration % 8 == 0)
            {
                factor = Sensitivity(scene, variance);
            }

            prior.Update(scene, threshold, factor, iteration == 0);
            for (int channel = 0; channel < scene.Length; channel++)
            {
                prior.Pull(channel, penalty, pull);
                step.Improve(channel, scene[channel], pull, penalty, 0);
            }
        }
    }

    /// <summary>Noise that is even in the stored values is, in linear light, stronger where the picture is bright.</summary>
    public static Plane NoiseVariance(Observation observation) =>
        Survey.Luma(observation.Data).Map(light => Lanes.One / Lane.Square(Srgb.Slope(Lane.Max(light, Darkest)))).Gaussian(3);

    // A gradient is judged by how large it will look, once the curve is applied again.
    private static Plane Sensitivity(Plane[] scene, Plane variance)
    {
        Plane factor = Survey.Luma(scene).Gaussian(1.5);
        return factor.Set(factor, variance, (light, noise) => noise * Srgb.Slope(Lane.Max(light, Darkest)));
    }
}
