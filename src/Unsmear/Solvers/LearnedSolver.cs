using Unsmear.Imaging;
using Unsmear.Networks;
using Unsmear.Priors;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Goes on from a classic solution with <see cref="LearnedPrior"/>. Each pass asks the data what it would still add, and the
/// network how much of that to believe. Wherever the result then fits the data worse than noise allows, the classic one stays.
/// </summary>
internal sealed class LearnedSolver
{
    // The bold correction trusts the data this many times as much as the Wiener filter does.
    private const float Boldness = 8;

    // The last correction trusts it this many times less, so that it moves only what the data leaves in no doubt.
    private const float Wariness = 100;

    // A result may miss the data by this many times the classic one's error or the noise, whichever is more, in energy.
    private const float AllowedError = 3;

    // Errors are compared over cells of this many pixels a side.
    private const int Cell = 8;

    private readonly Observation observation;
    private readonly IDataStep step;
    private readonly Conditions conditions;

    public LearnedSolver(Observation observation, IDataStep step, Conditions conditions) =>
        (this.observation, this.step, this.conditions, Unit) = (observation, step, conditions, (float)Math.Sqrt(conditions.Misfit * conditions.Detail));

    /// <summary>About the error of a restoration, in stored values.</summary>
    public float Unit { get; }

    // The channel that is nearest to the luma, on which the fit is judged.
    private int Green => observation.Data.Length / 2;

    /// <summary>The luma, and blue and red less the luma.</summary>
    public static Plane[] Apart(Plane[] colours)
    {
        Plane luma = Survey.Luma(colours);
        return colours.Length == 1 ? colours : [luma, colours[2].Map(luma, (v, y) => v - y), colours[0].Map(luma, (v, y) => v - y)];
    }

    /// <summary>Improves <paramref name="scene"/> in place.</summary>
    /// <param name="scene">The classic solution.</param>
    /// <param name="quality">The quality at which that was made.</param>
    /// <param name="passes">How often to ask the network.</param>
    /// <param name="network">The network.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Solve(Plane[] scene, Quality quality, int passes, Network network, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        (Plane[] classic, Plane? before) = (Array.ConvertAll(scene, plane => plane.Clone()), null);
        for (int pass = 0; pass < passes; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            using Recycling own = Recycling.Open();
            Plane errors = scene[0].Blank();
            Plane[] views = Recycling.Only(() => Views(scene, errors));
            before ??= own.Keep(Local(errors));
            Add(LearnedPrior.Answer(network, views, LearnedPrior.Facts(conditions.Smear, Facts(quality, pass)), scene.Length), scene);
        }

        Correct(scene);
        Plane kept = Kept(scene, before!);
        foreach ((Plane learned, Plane plain) in scene.Zip(classic))
        {
            learned.Set(learned, plain, kept, (a, b, share) => MulAdd(a - b, share, b));
        }
    }

    /// <summary>What holds all over the picture, but for the smear.</summary>
    public float[] Facts(Quality quality, int pass) =>
    [
        0.5f * (float)Math.Log(conditions.Difficulty), (float)(1.5 - (2 * Math.Min(1, conditions.Noise / conditions.Misfit))),
        observation.LinearLight ? 0.5f : -0.5f, observation.Data.Length == 3 ? 0.5f : -0.5f, quality == Quality.Best ? 1 : 0, Math.Min(pass, 2) - 0.5f,
    ];

    /// <summary>The scene as it will be stored. A lamp's excess over white cannot be seen.</summary>
    public Plane[] Shown(Plane[] scene) => Array.ConvertAll(scene, plane =>
        observation.LinearLight ? plane.Map(v => Srgb.ToStored(Clamp(v, -0.015f, 1.5f))) : plane.Map(v => Clamp(v, -1.2f, 1.2f)));

    /// <summary>What the network is shown. The squared errors of the data's green are added to a plane.</summary>
    public Plane[] Views(Plane[] scene, Plane errors)
    {
        Plane unused = errors.Blank();
        Plane[] pulls = Apart([.. scene.Select((plane, channel) => Recycling.Only(() => step.Pull(channel, plane, channel == Green ? errors : unused)))]);
        (Plane[] shown, float darkest, float scale) = (Apart(Shown(scene)), conditions.Darkest, 1 / Unit);
        Plane? slope = observation.LinearLight ? Survey.Luma(scene).Gaussian(1).Map(light => Srgb.Slope(Max(light, darkest))) : null;
        Plane[] careful = Corrections(pulls, (float)conditions.QuadraticWeight);
        Plane bold = Corrections(pulls[..1], (float)conditions.QuadraticWeight / Boldness)[0].Map(careful[0], (a, b) => (a - b) * 0.5f);
        Plane[] details = Array.ConvertAll(shown, plane => plane.Map(Smooth(plane), (v, around) => (v - around) * (scale / 3)));
        Plane[] colour = scene.Length == 3 ? [details[1], details[2], careful[1], careful[2]] : [.. Enumerable.Repeat(bold.Blank(), 4)];
        return [details[0], careful[0], bold, .. colour, shown[0].Map(v => (v * 2) - Lanes.One)];

        Plane[] Corrections(Plane[] planes, float smooth) => Array.ConvertAll(step.Inverted(planes, smooth), plane =>
            slope is null ? plane.Set(plane, v => v * (2 * scale)) : plane.Set(plane, slope, (v, steep) => v * steep * (2 * scale)));

        static Plane Smooth(Plane plane) => plane.BoxMean(4);
    }

    private static Plane Local(Plane errors) => errors.Pooled(Cell).Gaussian(1.5);

    // The luma alone is set right, since JPEG's colour is itself in error.
    private void Correct(Plane[] scene)
    {
        Plane unused = scene[0].Blank(), pull = Survey.Luma([.. scene.Select((plane, channel) => step.Pull(channel, plane, unused))]);
        Plane correction = step.Inverted([pull], (float)conditions.QuadraticWeight * Wariness)[0];
        Array.ForEach(scene, plane => plane.Set(plane, correction, (a, b) => a + b));
    }

    private void Add(Plane[] answers, Plane[] scene)
    {
        Plane[] changes = scene.Length == 1 ? answers :
        [
            answers[0].Map(answers[2], (y, red) => y + red),
            answers[0].Map(answers[1], answers[2], (y, blue, red) => y - (((red * 0.299f) + (blue * 0.114f)) / 0.587f)),
            answers[0].Map(answers[1], (y, blue) => y + blue),
        ];
        foreach ((Plane plane, Plane change) in scene.Zip(changes))
        {
            _ = observation.LinearLight
                ? plane.Set(plane.Map(Srgb.ToStored).Map(change, (v, by) => MulAdd(by, Of(Unit), v)), Srgb.ToLight)
                : plane.Set(plane, change, (v, by) => MulAdd(by, Of(Unit), v));
        }
    }

    // From 1 where the result explains the data to 0 where it does not. The fault lies anywhere within the blur's reach of that.
    private Plane Kept(Plane[] scene, Plane before)
    {
        Plane errors = scene[0].Blank(), noise = before.Blank().Fill(1);
        step.AddErrors(Green, scene[Green], errors);
        if (observation.LinearLight)
        {
            noise = Survey.Luma(observation.Data).Pooled(Cell).Map(light => Lanes.One / Square(Srgb.Slope(Max(light, conditions.Darkest))));
        }

        float variance = (float)(conditions.Misfit * conditions.Misfit * conditions.Strength);
        Plane failed = Local(errors).Map(before, noise, (now, was, level) => Clamp((now / (Max(was, level * variance) * AllowedError)) - Lanes.One, 0, 1));
        int reach = 1 + (int)(conditions.Smear.Length / 2 / Cell);
        return failed.BoxMean(reach).Map(share => Max(Lanes.One - (share * (2 * reach)), 0)).Scaled(Cell, errors.Width, errors.Height);
    }
}
