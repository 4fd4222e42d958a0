using Unsmear.Networks;

namespace Unsmear.Estimation.LagSpace;

/// <summary>
/// Gives a chance for every straight smear, from one window's <see cref="LagFeatures"/>. A summary of all lags shows
/// the direction and the rough length, and steers the search for the exact mark (FiLM, Perez and others 2018).
/// </summary>
internal sealed class LagEstimator
{
    public const int Channels = 32,
        Summary = 160;

    /// <summary>Diameters of defocus that get a chance, one for each whole pixel from 0.</summary>
    public const int Diameters = 16;

    /// <summary>The summary's answers: the steering, no smear, one beyond the grid, and the diameters.</summary>
    public const int NoneAt = 2 * Channels,
        BeyondAt = NoneAt + 1,
        DiametersAt = BeyondAt + 1,
        Answers = DiametersAt + Diameters;

    /// <summary>None and beyond each start as likely as many lags together.</summary>
    public const float ClassBias = 4;

    private static readonly Lazy<LagEstimator> Text = Shipped("lags.weights"),
        Scenes = Shipped("map.weights");

    private readonly Network trunk,
        head;
    private readonly Dense[] summary;

    /// <param name="arrays">The weights of the trunk, the head and the summary's three layers.</param>
    public LagEstimator(float[][] arrays) =>
        (trunk, head, summary) = (
            new Network(Trunk, arrays[..Trunk.Count]),
            new Network(Head, arrays[Trunk.Count..^3]),
            [new(SummaryInputs, arrays[^3]), new(Summary, arrays[^2]), new(Summary, arrays[^1])]
        );

    /// <summary>Taught on crops of text, which are blurred alike all over.</summary>
    public static LagEstimator ForText => Text.Value;

    /// <summary>Taught on layered scenes, to give the smear in a window's middle. It knows no defocus.</summary>
    public static LagEstimator ForScenes => Scenes.Value;

    /// <summary>The lags that the summary is shown one by one.</summary>
    public static Box ShortLags { get; } = new(Lags.Left - 5, Lags.Above, 11, 6);

    public static int SummaryInputs => (2 * Channels) + (LagFeatures.Count * (int)ShortLags.Area);

    /// <summary>Finds marks.</summary>
    public static IReadOnlyList<Stage> Trunk { get; } = [new(Channels), new(Channels, Dilation: 2), new(Channels, 1)];

    /// <summary>Scores each lag in its first channel, once steered.</summary>
    public static IReadOnlyList<Stage> Head { get; } = [new(Channels), new(Channels) { Adds = 0 }, new(16, 1)];

    /// <summary>The chances in one window of a grey picture.</summary>
    public SmearChances Read(Plane window)
    {
        using Recycling scope = Recycling.Open();
        return Read(LagFeatures.Of(window));
    }

    public SmearChances Read(Plane[] features)
    {
        Features found = trunk.Run(features);
        (float[] means, float[] greatest) = found.Pooled();
        var inputs = new List<float>(SummaryInputs);
        inputs.AddRange([.. means, .. greatest]);
        foreach (Plane feature in features)
        {
            for (int cell = 0; cell < ShortLags.Area; cell++)
            {
                inputs.Add(feature[ShortLags.X + (cell % ShortLags.Width), ShortLags.Y + (cell / ShortLags.Width)] / 2);
            }
        }

        float[] answers = summary[2].Apply(summary[1].Activated(summary[0].Activated([.. inputs]))),
            gains = Array.ConvertAll(answers[..Channels], answer => answer + 1);
        Plane scores = head.Run(
                new Layer(found.Width, found.Height, Channels, (layer, y) =>
                    layer.Output.ScaleFrom(found, y, gains, answers.AsSpan(Channels))
                )
            )
            .Channel(0);
        return SmearChances.Of(
            scores,
            answers[NoneAt] + ClassBias,
            answers[BeyondAt] + ClassBias,
            answers[DiametersAt..]
        );
    }

    private static Lazy<LagEstimator> Shipped(string file) => new(() => new LagEstimator(Weights.Embedded(file)));
}
