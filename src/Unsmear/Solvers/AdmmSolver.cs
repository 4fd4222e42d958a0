using Unsmear.Imaging;
using Unsmear.Priors;

namespace Unsmear.Solvers;

/// <summary>
/// Minimises ½|Mask(Blur(w)) − g|² + λ·Σ|∇w| by ADMM, with <see cref="GradientPrior"/>'s measure of a gradient's size.
/// Edges come out sharp and without ringing; texture that is fainter than the noise is lost.
/// </summary>
internal static class AdmmSolver
{
    // Colour is mostly JPEG, whose error is larger than its spectrum shows.
    private const float ColourWeight = 1.5f;

    // The shrinkage's threshold, as a share of the scene's detail; it sets only the speed of convergence.
    private const float Threshold = 0.5f;

    /// <summary>Improves <paramref name="scene"/> in place.</summary>
    public static void Solve(
        Observation observation,
        IDataStep step,
        Plane[] scene,
        Statistics statistics,
        CancellationToken cancellation
    )
    {
        using Recycling own = Recycling.Open();
        var prior = new GradientPrior(observation.Width, observation.Height, scene.Length);
        Plane[] pulls = Array.ConvertAll(scene, plane => Plane.Unset(plane.Width, plane.Height));
        float weight = (float)statistics.SparseWeight * (scene.Length == 1 ? 1 : ColourWeight);
        float threshold = (float)statistics.Detail * Threshold,
            penalty = weight / threshold;
        Plane? variance = observation.LinearLight ? Recycling.Only(() => NoiseVariance(observation, statistics)) : null,
            factor = null,
            alarm = null;
        Plane? sensitivity = variance?.Blank();
        for (int iteration = 0; iteration < statistics.Iterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (iteration % 4 == 0)
            {
                using Recycling scope = Recycling.Open();
                alarm = iteration > 0 && Alarm(observation, scene, alarm) is { } raised ? scope.Keep(raised) : null;
                factor = variance is null
                    ? alarm
                    : SetSensitivity(sensitivity!, scene, variance, alarm, statistics.Darkest);
            }

            prior.Update(scene, threshold, factor, iteration == 0);
            prior.Pull(penalty, pulls);
            for (int channel = 0; channel < scene.Length; channel++)
            {
                step.Improve(channel, scene[channel], pulls[channel], penalty, 0);
            }
        }
    }

    /// <summary>How strong the noise is at each place of a scene in linear light.</summary>
    public static Plane NoiseVariance(Observation observation, Statistics statistics)
    {
        Plane own = MaskedImage.Luma(observation.Data).Map(statistics.NoiseVariance);

        // A bright area's noise echoes along the blur into the dark ones around it.
        Plane echo = own.Pooled(8).Gaussian(3).Scaled(8, own.Width, own.Height);
        return echo.Set(echo, own.Gaussian(3), (wide, near) => Lane.MulAdd(near - wide, Lane.Of(0.35f), wide));
    }

    // No scene is darker than black. Where the solution is, the blur is locally wrong, and the prior takes over.
    // Black print on a bright ground undershoots a little even under the right blur.
    private static Plane? Alarm(Observation observation, Plane[] scene, Plane? before)
    {
        const int Cell = 8;
        const float Harmless = 0.004f,
            UsualUndershoot = 0.3f,
            Severity = 600,
            Loudest = 40;
        Box frame = observation.Frame;
        var black = Lane.Of(observation.Black - Harmless);
        Plane luma = MaskedImage.Luma(scene),
            below = luma.Crop(frame);
        if (
            below
                .Set(below, MaskedImage.Luma(observation.Data).Crop(frame), (v, level) =>
                    Lane.Max(black - (level * UsualUndershoot) - v, 0)
                )
                .Mean() < 2e-5
        )
        {
            return before;
        }

        Plane cells = below
            .Pooled(Cell)
            .Gaussian(2)
            .Map(depth =>
                Lane.MulAdd(depth, Lane.Of(observation.LinearLight ? 3 * Severity : Severity / 3), Lanes.One)
            );
        Plane alarm = cells.Scaled(Cell, frame.Width, frame.Height).Window(-frame.X, -frame.Y, luma.Width, luma.Height);
        return alarm.Set(alarm, before ?? luma.Blank().Fill(1), (now, earlier) => Lane.Min(now * earlier, Loudest));
    }

    // A gradient is judged by how large it will look, once the curve is applied again.
    private static Plane SetSensitivity(Plane factor, Plane[] scene, Plane variance, Plane? alarm, float darkest)
    {
        factor.Set(MaskedImage.Luma(scene).Gaussian(1.5), variance, (light, noise) =>
            noise * Srgb.Slope(Lane.Max(light, darkest))
        );
        return alarm is null ? factor : factor.Set(factor, alarm, (a, b) => a * b);
    }
}
