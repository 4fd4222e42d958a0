using Unsmear.Fidelity;
using Unsmear.Imaging;

namespace Unsmear.Priors;

/// <summary>
/// The penalty λ·Σ|∇w| for ADMM, with <see cref="GradientShrinkage"/>'s measure of a gradient's size.
/// Edges come out sharp and without ringing; texture that is fainter than the noise is lost.
/// </summary>
internal sealed class TotalVariationPrior : IPrior
{
    // Colour is mostly JPEG, whose error is larger than its spectrum shows.
    private const float ColourWeight = 1.5f;

    // The shrinkage's threshold, as a share of the scene's detail; it sets only the speed of convergence.
    private const float Threshold = 0.5f;

    private readonly Observation observation;
    private readonly Statistics statistics;
    private readonly GradientShrinkage shrinkage;
    private readonly Penalty penalty;
    private readonly float threshold;
    private readonly Plane? variance,
        sensitivity;

    // By how much λ is multiplied at each place; null for 1 everywhere.
    private Plane? factor,
        alarm;

    public TotalVariationPrior(Observation observation, Statistics statistics)
    {
        int channels = observation.Data.Length;
        (this.observation, this.statistics, threshold) = (
            observation,
            statistics,
            (float)statistics.Detail * Threshold
        );
        shrinkage = new GradientShrinkage(observation.Width, observation.Height, channels);
        penalty = new Penalty(
            Array.ConvertAll(observation.Data, plane => Plane.Unset(plane.Width, plane.Height)),
            (float)statistics.SparseWeight * (channels == 1 ? 1 : ColourWeight) / threshold,
            0
        );
        variance = observation.LinearLight ? Recycling.Only(() => NoiseVariance(observation, statistics)) : null;
        sensitivity = variance?.Blank();
    }

    public int Rounds => statistics.Iterations;

    public Penalty Step(int round, Plane[] scene)
    {
        if (round % 4 == 0)
        {
            using Recycling scope = Recycling.Open();
            alarm = round > 0 && Alarm(observation, scene, alarm) is { } raised ? scope.Keep(raised) : null;
            factor = variance is null
                ? alarm
                : SetSensitivity(sensitivity!, scene, variance, alarm, statistics.Darkest);
        }

        shrinkage.Update(scene, threshold, factor, round == 0);
        shrinkage.Pull(penalty.Smooth, penalty.Pulls);
        return penalty;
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
