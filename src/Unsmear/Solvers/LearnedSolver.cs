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

    // A grey picture that is stored as colour must gain none.
    private readonly bool isColour;

    public LearnedSolver(Observation observation, IDataStep step, Conditions conditions)
    {
        (this.observation, this.step, this.conditions) = (observation, step, conditions);
        Unit = (float)Math.Sqrt(conditions.Misfit * conditions.Detail);
        isColour = observation.Data.Skip(1).Any(channel => !channel.SameAs(observation.Data[0]));
    }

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
            float[] facts = LearnedPrior.Facts(conditions.Smear, Facts(quality, pass));
            Add(Recycling.Only(() => Answers(network, Recycling.Only(() => Views(scene, errors)), facts, quality)), scene);
            before ??= own.Keep(Local(errors));
        }

        Correct(scene);
        Plane kept = Recycling.Only(() => Kept(scene, before!));
        foreach ((Plane learned, Plane plain) in scene.Zip(classic))
        {
            learned.Set(learned, plain, kept, (a, b, share) => MulAdd(a - b, share, b));
        }
    }

    /// <summary>What holds all over the picture, but for the smear.</summary>
    public float[] Facts(Quality quality, int pass) =>
    [
        0.5f * (float)Math.Log(conditions.Difficulty), (float)(1.5 - (2 * Math.Min(1, conditions.Noise / conditions.Misfit))),
        observation.LinearLight ? 0.5f : -0.5f, isColour ? 0.5f : -0.5f, quality == Quality.Best ? 1 : 0, Math.Min(pass, 2) - 0.5f,
    ];

    /// <summary>The scene as it will be stored. A lamp's excess over white cannot be seen.</summary>
    public Plane[] Shown(Plane[] scene) => Array.ConvertAll(scene, plane =>
        observation.LinearLight ? plane.Map(v => Srgb.ToStored(Clamp(v, -0.015f, 1.5f))) : plane.Map(v => Clamp(v, -1.2f, 1.2f)));

    /// <summary>What the network is shown. The squared errors of the data's green are added to a plane.</summary>
    public Plane[] Views(Plane[] scene, Plane errors)
    {
        (float scale, float smooth) = (1 / Unit, (float)conditions.QuadraticWeight);
        Plane[] corrections = Recycling.Only(() =>
        {
            Plane unused = errors.Blank();
            Plane[] pulls = Recycling.Only(() => Apart([.. scene.Select((plane, channel) =>
                Recycling.Only(() => step.Pull(channel, plane, channel == Green ? errors : unused)))]));
            Plane[] careful = Recycling.Only(() => step.Inverted(pulls, smooth));
            Plane bold = Recycling.Only(() => step.Inverted(pulls[..1], smooth / Boldness))[0];
            return [bold.Set(bold, careful[0], (a, b) => (a - b) * 0.5f), .. careful];
        });
        Plane gain = Recycling.Only(() => observation.LinearLight
            ? Survey.Luma(scene).Gaussian(1).Map(light => Srgb.Slope(Max(light, conditions.Darkest)) * (2 * scale))
            : errors.Blank().Fill(2 * scale));
        Array.ForEach(corrections, plane => plane.Set(plane, gain, (v, by) => v * by));
        Plane[] details = Recycling.Only(() => Apart(Shown(scene)));
        Plane brightness = gain.Set(details[0], v => (v * 2) - Lanes.One);
        foreach (Plane plane in details)
        {
            using Recycling scope = Recycling.Open();
            plane.Set(plane, plane.BoxMean(4), (v, around) => (v - around) * (scale / 3));
        }

        Plane[] colour = scene.Length == 3 ? [.. details[1..], .. corrections[2..]] : [.. Enumerable.Repeat(errors.Blank(), 4)];
        return [details[0], corrections[1], corrections[0], .. colour, brightness];
    }

    private static Plane Local(Plane errors) => errors.Pooled(Cell).Gaussian(1.5);

    // A smear is the same upside down, and the network's errors are not, so the mean of both answers is better than either.
    private Plane[] Answers(Network network, Plane[] views, float[] facts, Quality quality)
    {
        int count = isColour ? LearnedPrior.Answers : 1;
        Plane[] upright = LearnedPrior.Answer(network, views, facts, count);
        if (quality != Quality.Best)
        {
            return upright;
        }

        Plane[] turned = LearnedPrior.Answer(network, Array.ConvertAll(views, UpsideDown), facts, count);
        return [.. upright.Zip(turned, (first, second) => first.Set(first, UpsideDown(second), (a, b) => (a + b) * 0.5f))];

        static Plane UpsideDown(Plane plane) => plane.MirroredWindow(-plane.Width, -plane.Height, plane.Width, plane.Height);
    }

    // The luma alone is set right, since JPEG's colour is itself in error.
    private void Correct(Plane[] scene)
    {
        using Recycling scope = Recycling.Open();
        Plane unused = scene[0].Blank();
        Plane pull = Survey.Luma([.. scene.Select((plane, channel) => Recycling.Only(() => step.Pull(channel, plane, unused)))]);
        Plane correction = step.Inverted([pull], (float)conditions.QuadraticWeight * Wariness)[0];
        Array.ForEach(scene, plane => plane.Set(plane, correction, (a, b) => a + b));
    }

    private void Add(Plane[] answers, Plane[] scene)
    {
        Plane[] changes = answers.Length == 1 ? [.. Enumerable.Repeat(answers[0], scene.Length)] :
        [
            answers[0].Map(answers[2], (y, red) => y + red),
            answers[0].Map(answers[1], answers[2], (y, blue, red) => y - (((red * 0.299f) + (blue * 0.114f)) / 0.587f)),
            answers[0].Map(answers[1], (y, blue) => y + blue),
        ];
        foreach ((Plane plane, Plane change) in scene.Zip(changes))
        {
            _ = observation.LinearLight
                ? plane.Set(plane, change, (v, by) => Srgb.ToLight(MulAdd(by, Of(Unit), Srgb.ToStored(v))))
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
