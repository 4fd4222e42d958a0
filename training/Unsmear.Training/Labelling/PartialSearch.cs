using Unsmear.Estimation;
using Unsmear.Estimation.Proposers;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Labelling;

/// <summary>An example as the scorer meets it when only some proposers have had their turn.</summary>
internal sealed class PartialSearch
{
    /// <summary>A gain below this makes the picture worse.</summary>
    public const float Harm = -0.2f;

    // A line, a disc or a set of steps is easier to report and to reuse, so another kind must beat a right one by this
    // many dB, and this share of its gain.
    private const float Simplicity = 0.3f,
        SimplicityShare = 0.12f;

    // A proposer is credited with what it adds beyond luck, up to a limit, and only to results that are worth having.
    private const float Luck = 0.2f,
        MostCredit = 4,
        LeastWorth = 0.6f;

    // Proposers fail more often on real blurs than on simulated ones, and that must not be taken for a sign of
    // sharpness.
    private const double FailingShare = 0.4;

    // Before a still camera, things move far more often in the examples than in people's photos. So such an example
    // counts less, and least if none of its things can be mended.
    private const float MendableWeight = 0.5f,
        UnmendableWeight = 0.15f;

    // Uneven light is far rarer too.
    private const float UnevenWeight = 0.5f;

    public PartialSearch(LabelledCandidates example, bool[] asked)
    {
        Weight =
            UnevenLight.Kinds.Contains(example.Kind) ? UnevenWeight
            : example.IsSharp || example.Set == ExampleSet.General ? 1
            : example.Outcomes.Max(Worth) > LeastWorth ? MendableWeight
            : UnmendableWeight;
        (Asked, IsSharp, Outcomes) = (asked, example.IsSharp, example.Of(asked));

        Mender = example.Outcomes.MaxBy(Worth) is { Gain: > LeastWorth } winner ? winner.Proposer : null;
        IsOpen = [.. asked.Select((was, proposer) => !was && !example.Skipped.Contains(proposer))];
        float best = Math.Max(LeastWorth, Outcomes.Max(Worth));
        Promise =
        [
            .. asked.Select(
                (_, proposer) =>
                    example
                        .Outcomes.Where(outcome => outcome.Proposer == proposer)
                        .Select(outcome => Math.Clamp(Worth(outcome) - best - Luck, 0, MostCredit))
                        .DefaultIfEmpty()
                        .Max()
            ),
        ];
    }

    public bool[] Asked { get; }

    public bool IsSharp { get; }

    /// <summary>How much it counts towards what is learned of the picture as a whole.</summary>
    public float Weight { get; }

    public Outcome[] Outcomes { get; }

    /// <summary>The proposer with the best candidate, asked or not; null if none is worth having.</summary>
    public int? Mender { get; }

    /// <summary>For each proposer, whether it is still to be asked and its <see cref="Promise"/> is known.</summary>
    public bool[] IsOpen { get; }

    /// <summary>The dB that each proposer would add.</summary>
    public float[] Promise { get; }

    /// <summary>The proposers up to any one, less a few at random.</summary>
    /// <remarks>
    /// Streets skip other proposers than other photographs do, so those that were asked would give the kind away. They
    /// are therefore drawn without regard to the example, and another of its kind stands in if it skipped one.
    /// </remarks>
    public static PartialSearch Any(LabelledCandidates example, LabelledCandidates[] all, Random random)
    {
        if (example.Set == ExampleSet.Hinted)
        {
            return new PartialSearch(
                example,
                [.. SearchContext.Proposers.Select((_, i) => !example.Skipped.Contains(i))]
            );
        }

        (int last, double share) = (random.Next(SearchContext.Proposers.Count + 3), random.Between(0.4, 1.2));
        int[] wanted =
        [
            .. Enumerable
                .Range(1, SearchContext.Proposers.Count - 1)
                .Where(i => i <= last && random.Chance(share))
                .Except(all[random.Next(all.Length)].Skipped),
        ];
        LabelledCandidates[] able = Serves(example)
            ? []
            : Array.FindAll(all, other => other.Kind == example.Kind && Serves(other));
        example = able.Length == 0 ? example : able[random.Next(able.Length)];
        example = random.Chance(FailingShare) ? example with { Outcomes = Failed(example.Outcomes) } : example;
        return new PartialSearch(
            example,
            [
                .. SearchContext.Proposers.Select(
                    (_, i) => i == 0 || (wanted.Contains(i) && !example.Skipped.Contains(i))
                ),
            ]
        );

        bool Serves(LabelledCandidates other) =>
            other.Set != ExampleSet.Hinted && !other.Skipped.AsSpan().ContainsAny(wanted);
    }

    public static float Worth(Outcome outcome) =>
        Math.Max(outcome.Gain * (outcome.Gain > 0 ? outcome.Share : 1), -3)
        + (
            outcome is { Origin: Origin.Line or Origin.Disc or Origin.Steps, IsRight: true }
                ? Simplicity + (SimplicityShare * outcome.Gain)
                : 0
        );

    // Unless a line gains, each candidate that does is replaced by one of its origin that does not, if there is one.
    private static Outcome[] Failed(Outcome[] outcomes) =>
        outcomes.Any(each => each is { Origin: Origin.Line, Gain: > LeastWorth })
            ? outcomes
            :
            [
                .. outcomes
                    .Select(each =>
                        each.Gain <= LeastWorth ? each
                        : Array.Find(outcomes, other => other.Origin == each.Origin && other.Gain <= LeastWorth)
                            is { } failed
                            ? failed with
                            {
                                Proposer = each.Proposer,
                            }
                        : null
                    )
                    .OfType<Outcome>(),
            ];
}
