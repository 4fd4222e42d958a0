using Unsmear.Imaging;
using Unsmear.Priors;

namespace Unsmear.Solvers;

/// <summary>
/// Minimises ½|Mask(Blur(w)) − g|² + λ·Σ|∇w| by ADMM, with <see cref="GradientPrior"/>'s measure of a gradient's size.
/// Edges come out sharp and without ringing; texture that is fainter than the noise is lost.
/// </summary>
internal static class SparseSolver
{
    /// <summary>Improves <paramref name="scene"/> in place.</summary>
    public static void Solve(Observation observation, IDataStep step, Plane[] scene, Conditions conditions, int iterations, Plane? localWeight, CancellationToken cancellation)
    {
        var prior = new GradientPrior(observation.Width, observation.Height, scene.Length);
        Plane pull = scene[0].Blank();
        float weight = (float)conditions.SparseWeight * (scene.Length == 1 ? 1 : Tune.Get("colour", 1.5)) * (observation.LinearLight ? Tune.Get("linw", 1) : 1);
        float threshold = (float)conditions.Detail * Tune.Get("thr", 0.5), penalty = weight / threshold;
        Plane? factor = localWeight;
        Plane? variance = observation.LinearLight ? NoiseVariance(observation) : null;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (variance is not null && iteration % 8 == 0)
            {
                factor = Sensitivity(scene, variance, localWeight);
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
        Survey.Luma(observation.Data).Map(light => Lanes.One / Lane.Square(Srgb.Slope(Lane.Max(light, Tune.Get("dark", 0.01))))).Gaussian(Tune.Get("vsm", 3));

    // A gradient is judged by how large it will look, once the curve is applied again.
    private static Plane Sensitivity(Plane[] scene, Plane variance, Plane? localWeight)
    {
        float dark = Tune.Get("dark", 0.01);
        Plane factor = Survey.Luma(scene).Gaussian(Tune.Get("ssm", 1.5));
        factor.Set(factor, variance, (light, noise) => noise * Srgb.Slope(Lane.Max(light, dark)));
        return localWeight is null ? factor : factor.Set(factor, localWeight, (a, b) => a * b);
    }
}
