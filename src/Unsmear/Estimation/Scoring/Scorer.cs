using Unsmear.Networks;
using static Unsmear.Networks.Ensemble;

namespace Unsmear.Estimation.Scoring;

/// <summary>What the scorer expects of one candidate.</summary>
/// <param name="Gain">The gain of restoring with it, in dB where the blur is.</param>
/// <param name="Chance">The chance that it is right: it gains 1 dB, and a line lies within 2 px.</param>
/// <param name="Risk">The chance that it makes the picture worse.</param>
/// <param name="Rank">Its standing among the picture's candidates; the highest is the one to take.</param>
internal readonly record struct Score(double Gain, double Chance, double Risk, double Rank)
{
    // Leaving the picture alone wins unless a candidate is expected to gain this much, with this chance and at no more
    // than this risk.
    private const double LeastGain = 0.3,
        LeastChance = 0.3,
        MostRisk = 0.3;

    // A doubtful thing is left to the mixer up to this risk. More gained nothing on simulated photographs.
    private const double MostTriedRisk = 0.6;

    public bool IsWorthwhile => this is { Gain: > LeastGain, Chance: > LeastChance, Risk: < MostRisk };

    public bool IsWorthTrying => Risk < MostTriedRisk;
}

/// <summary>The scores of a picture and its candidates so far.</summary>
/// <param name="Scores">One for each candidate.</param>
/// <param name="Sharp">The chance that the picture needs nothing.</param>
/// <param name="Promise">For each proposer, the dB that asking it is expected to add.</param>
internal sealed record Selection(Score[] Scores, double Sharp, double[] Promise)
{
    // A proposer that promises fewer dB than this for its cost is not worth its time. With no answer yet less will do,
    // and the less the more it is in doubt that the picture is sharp.
    private const double LeastPromise = 0.05,
        LeastHope = 0.02,
        SharpPower = 4;

    // Beside a sure line, disc, kernel or profile it must also add this share of that one's gain. The power of the
    // chance says how sure. They were chosen on simulated photographs, and must follow the scorer's highest chances.
    private const double Contentment = 0.2,
        Certainty = 24;

    /// <summary>The candidates' places, the best first.</summary>
    public int[] Order { get; } = [.. Enumerable.Range(0, Scores.Length).OrderByDescending(i => Scores[i].Rank)];

    /// <summary>The places of the candidates that beat leaving the picture alone, the best first.</summary>
    public IEnumerable<int> Acceptable => Order.Where(i => Scores[i].IsWorthwhile && Sharp < 0.5);

    /// <summary>The place of the candidate to restore with; null to leave the picture alone.</summary>
    public int? Winner => Acceptable.Cast<int?>().FirstOrDefault();

    /// <summary>
    /// The first of the open proposers that is worth its time, or with no answer yet the most promising for its cost;
    /// null if there is none.
    /// </summary>
    /// <param name="costOf">What asking a proposer costs; null if it may not be asked.</param>
    /// <param name="originOf">How a candidate was arrived at.</param>
    public int? NextToAsk(Func<int, double?> costOf, Func<int, Origin> originOf)
    {
        Score? best = Winner is { } winner ? Scores[winner] : null;
        double contentment =
            Winner is { } exact && originOf(exact) is Origin.Line or Origin.Disc or Origin.Kernel or Origin.Profile
                ? Contentment
                : 0;
        double price = best is { Gain: var gain, Chance: var chance }
            ? LeastPromise + (contentment * gain * Math.Pow(chance, Certainty))
            : LeastHope * Math.Pow(Sharp, SharpPower);
        return Enumerable
            .Range(0, Promise.Length)
            .Where(proposer => Promise[proposer] > price * costOf(proposer))
            .OrderByDescending(proposer => best is null ? Promise[proposer] / costOf(proposer) : 0)
            .Cast<int?>()
            .FirstOrDefault();
    }
}

/// <summary>
/// Predicts what each candidate would do to the picture. It is the mean of a few small networks, trained on the
/// simulated camera's photographs. Each reads every feature vector, pools them by their maximum, and rates each
/// candidate beside that pool.
/// </summary>
internal sealed class Scorer
{
    /// <summary>The name of the built-in weights.</summary>
    public const string WeightsName = "scorer.weights";

    /// <summary>
    /// The layers of one network: two that read, two that rate a candidate, and two that rate the picture.
    /// </summary>
    public const int Layers = 6;

    // People bring a picture because it is blurred, at odds about this many times those of the examples.
    private const float BlurredOdds = 1.5f;

    private static readonly Lazy<Scorer> BuiltIn = new(() => new Scorer(Weights.Embedded(WeightsName)));

    private readonly Ensemble ensemble;

    /// <param name="arrays">
    /// The codes of the <see cref="Layout"/>, and then the arrays of an <see cref="Ensemble"/>.
    /// </param>
    public Scorer(float[][] arrays) => (Layout, ensemble) = (new FeatureLayout(arrays[0]), new Ensemble(arrays[1..]));

    public static Scorer Trained => BuiltIn.Value;

    public FeatureLayout Layout { get; }

    /// <param name="features">The candidates so far; at least one.</param>
    /// <param name="asked">For each proposer, whether it has had its turn.</param>
    public Selection Rule(IReadOnlyList<CandidateFeatures> features, IReadOnlyList<bool> asked)
    {
        float[][] inputs = Array.ConvertAll(Layout.Inputs([.. features.Select(Layout.Vector)]), ensemble.Standardised);
        var answers = Array.ConvertAll(ensemble.Networks, layers => Run(layers, inputs, asked));
        Score[] scores =
        [
            .. inputs.Select(
                (_, i) =>
                    new Score(
                        answers.Average(each => each.Candidates[i][0]),
                        answers.Average(each => Logistic(each.Candidates[i][1])),
                        answers.Average(each => Logistic(each.Candidates[i][2])),
                        answers.Average(each => each.Candidates[i][3])
                    )
            ),
        ];
        double[] promise = [.. asked.Select((_, i) => answers.Average(each => Math.Exp(each.Picture[i + 1])))];
        return new Selection(
            scores,
            answers.Average(each => Logistic(each.Picture[0] - MathF.Log(BlurredOdds))),
            promise
        );
    }

    private static (float[][] Candidates, float[] Picture) Run(
        Dense[] layers,
        float[][] inputs,
        IReadOnlyList<bool> asked
    )
    {
        float[][] read = Array.ConvertAll(inputs, row => layers[1].Activated(layers[0].Activated(row)));
        float[] pool = [.. read[0].Select((_, i) => read.Max(row => row[i])), .. asked.Select(was => was ? 1f : 0)];
        return (
            Array.ConvertAll(read, row => layers[3].Apply(layers[2].Activated([.. row, .. pool]))),
            layers[5].Apply(layers[4].Activated(pool))
        );
    }
}
