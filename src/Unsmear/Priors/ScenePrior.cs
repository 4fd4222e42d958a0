using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Priors;

/// <summary>
/// Goes on from a classic solution with <see cref="SceneNetwork"/>. Each pass asks the data what it would still add,
/// and the network how much of that to believe. Wherever the result then fits the data worse than noise allows, the
/// classic one stays.
/// </summary>
internal sealed class ScenePrior : IPrior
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
    private readonly Statistics statistics;

    // A grey picture that is stored as colour must gain none.
    private readonly bool isColour;
    private readonly Quality quality;

    // The classic solution, and its local errors.
    private (Plane[] Scene, Plane Errors)? classic;

    /// <param name="observation">The data.</param>
    /// <param name="step">What asks it for corrections.</param>
    /// <param name="statistics">The noise and the detail.</param>
    /// <param name="quality">The quality at which the classic solution was made.</param>
    public ScenePrior(Observation observation, IDataStep step, Statistics statistics, Quality quality)
    {
        (this.observation, this.step, this.statistics, this.quality) = (observation, step, statistics, quality);
        Unit = (float)Math.Sqrt(statistics.Misfit * statistics.Detail);
        isColour = observation.Data.Skip(1).Any(channel => !channel.SameAs(observation.Data[0]));
    }

    public int Rounds { get; init; } = 1;

    /// <summary>How often the network has been asked. Each time the picture is turned another way.</summary>
    public int Turns { get; set; }

    public Network Network
    {
        get => field ?? (IsRough ? SceneNetwork.Rough : SceneNetwork.Trained);
        set;
    }

    /// <summary>About the error of a restoration, in stored values.</summary>
    public float Unit { get; }

    /// <summary>
    /// Whether it goes on from a blend with Richardson-Lucy steps, so that the kernel is not to be taken at its word.
    /// </summary>
    public bool IsRough { get; init; }

    // The channel that is nearest to the luma, on which the fit is judged.
    private int Green => observation.Data.Length / 2;

    /// <summary>Makes colours, in place, into the luma, and blue and red less the luma.</summary>
    public static Plane[] TakeApart(Plane[] colours)
    {
        if (colours is not [Plane red, Plane green, Plane blue])
        {
            return colours;
        }

        Plane luma = green.Set(red, green, blue, MaskedImage.Luma);
        return [luma, blue.Set(blue, luma, (v, y) => v - y), red.Set(red, luma, (v, y) => v - y)];
    }

    public Penalty? Step(int round, Plane[] scene)
    {
        Plane[]? start = round == 0 ? Array.ConvertAll(scene, plane => plane.Clone()) : null;
        using Recycling scope = Recycling.Open();
        Plane? errors = start?[0].Blank();
        float[] facts = SceneNetwork.Facts(statistics.Smear, Facts(round));
        Add(Recycling.Only(() => Answers(Recycling.Only(() => Views(scene, errors)), facts)), scene);
        classic = start is null ? classic : (start, scope.Keep(Local(errors!)));
        return null;
    }

    public void Finish(Plane[] scene)
    {
        if (classic is not var (start, before))
        {
            return;
        }

        if (!IsRough && !statistics.IsLoose)
        {
            Correct(scene);
        }

        if (Kept(scene, before) is not { } kept)
        {
            return;
        }

        foreach ((Plane learned, Plane plain) in scene.Zip(start))
        {
            learned.Set(learned, plain, kept, (a, b, share) => MulAdd(a - b, share, b));
        }
    }

    /// <summary>What holds all over the picture, but for the smear.</summary>
    public float[] Facts(int pass) =>
        [
            0.5f * (float)Math.Log(statistics.Difficulty),
            (float)(1.5 - (2 * Math.Min(1, statistics.Noise / statistics.Misfit))),
            observation.LinearLight ? 0.5f : -0.5f,
            isColour ? 0.5f : -0.5f,
            quality == Quality.Best ? 1 : 0,
            (float)Math.Min(IsRough ? statistics.Caution : pass, 2) - 0.5f,
        ];

    /// <summary>The scene as it will be stored. A lamp's excess over white cannot be seen.</summary>
    public Plane[] Shown(Plane[] scene) =>
        Array.ConvertAll(scene, plane =>
            observation.LinearLight
                ? plane.Map(v => Srgb.ToStored(Clamp(v, -0.015f, 1.5f)))
                : plane.Map(v => Clamp(v, -1.2f, 1.2f))
        );

    /// <summary>
    /// What the network is shown. The squared errors of the data's green are added to a plane, if one is given.
    /// </summary>
    public Plane[] Views(Plane[] scene, Plane? errors)
    {
        (float scale, float smooth) = (1 / Unit, (float)statistics.QuadraticWeight);
        Plane[] own = isColour ? scene : [scene[Green]];
        Plane[] corrections = Recycling.Only(() =>
        {
            Plane[] pulls = Pulls(scene, errors),
                careful = step.Corrections(pulls, smooth);
            Plane bold = step.Corrections(pulls[..1], smooth / Boldness)[0];
            Plane? slope = !observation.LinearLight
                ? null
                : pulls[0].Set(MaskedImage.Luma(own).Gaussian(1), light => Srgb.Slope(Max(light, statistics.Darkest)));
            return Array.ConvertAll([bold.Set(bold, careful[0], (a, b) => (a - b) * 0.5f), .. careful], (Plane plane) =>
                slope is null
                    ? plane.Set(plane, v => v * (2 * scale))
                    : plane.Set(plane, slope, (v, by) => v * by * (2 * scale))
            );
        });
        Plane[] details = TakeApart(Shown(own));
        Plane brightness = details[0].Map(v => (v * 2) - Lanes.One);
        foreach (Plane plane in details)
        {
            using Recycling scope = Recycling.Open();
            plane.Set(plane, plane.BoxMean(4), (v, around) => (v - around) * (scale / 3));
        }

        return [details[0], corrections[1], corrections[0], .. details[1..], .. corrections[2..], brightness];
    }

    private static Plane Local(Plane errors) => errors.Pooled(Cell).Gaussian(1.5);

    // A smear is the same upside down or shifted, and the network's errors are not. So each answer is asked for in a
    // new way, and the mean of two is better than either.
    private Plane[] Answers(Plane[] views, float[] facts)
    {
        Plane[] answers = Next();
        return quality != Quality.Best
            ? answers
            : [.. answers.Zip(Next(), (first, second) => first.Set(first, second, (a, b) => (a + b) * 0.5f))];

        Plane[] Next() =>
            SceneNetwork.Answer(Network, views, facts, Turn.For(statistics.Smear).Varied(Turns++), observation.Wanted);
    }

    private Plane[] Pulls(Plane[] scene, Plane? errors) =>
        !isColour
            ? [step.Pull(Green, scene[Green], errors)]
            : TakeApart([
                .. scene.Select(
                    (plane, channel) =>
                        Recycling.Only(() => step.Pull(channel, plane, channel == Green ? errors : null))
                ),
            ]);

    // The luma alone is set right, since JPEG's colour is itself in error.
    private void Correct(Plane[] scene)
    {
        using Recycling scope = Recycling.Open();
        Plane correction = step.Corrections(Pulls(scene, null)[..1], (float)statistics.QuadraticWeight * Wariness)[0];
        Array.ForEach(scene, plane => plane.Set(plane, correction, (a, b) => a + b));
    }

    private void Add(Plane[] answers, Plane[] scene)
    {
        Plane[] changes = [.. Enumerable.Repeat(answers[0], scene.Length)];
        if (answers is [Plane luma, Plane blue, Plane red])
        {
            (red, blue) = (red.Set(red, luma, (v, y) => v + y), blue.Set(blue, luma, (v, y) => v + y));
            changes = [red, luma.Set(luma, red, blue, MaskedImage.GreenOf), blue];
        }

        float unit = statistics.LearnedShare * Unit;
        foreach ((Plane plane, Plane change) in scene.Zip(changes))
        {
            _ = observation.LinearLight
                ? plane.Set(plane, change, (v, by) =>
                    by == Lanes.Zero ? v : Srgb.ToLight(MulAdd(by, Of(unit), Srgb.ToStored(v)))
                )
                : plane.Set(plane, change, (v, by) => MulAdd(by, Of(unit), v));
        }
    }

    // From 1 where the result explains the data to 0 where it does not, within the blur's reach; null if it does
    // everywhere.
    private Plane? Kept(Plane[] scene, Plane before)
    {
        Plane errors = scene[0].Blank(),
            noise = before.Blank().Fill(1);
        step.AddErrors(Green, scene[Green], errors);
        if (observation.LinearLight)
        {
            noise = MaskedImage.Luma(observation.Data).Pooled(Cell).Map(statistics.NoiseVariance);
        }

        float variance = (float)(statistics.Misfit * statistics.Misfit * statistics.Strength);
        Plane failed = Local(errors)
            .Map(before, noise, (now, was, level) =>
                Clamp((now / (Max(was, level * variance) * AllowedError)) - Lanes.One, 0, 1)
            );
        int reach = 1 + (int)(statistics.Smear.Length / 2 / Cell);
        return failed.Mean() == 0
            ? null
            : failed
                .BoxMean(reach)
                .Map(share => Max(Lanes.One - (share * (2 * reach)), 0))
                .Scaled(Cell, errors.Width, errors.Height);
    }
}
