using Unsmear.Estimation;
using Unsmear.Estimation.Judging;
using Unsmear.Estimation.Proposers;

namespace Unsmear.Training.Lessons;

/// <summary>A lesson as the judge meets it when only some proposers have had their turn.</summary>
internal sealed class Sitting
{
    /// <summary>A gain below this makes the picture worse.</summary>
    public const float Harm = -0.2f;

    // A line or a disc is easier to report and to reuse, so another kind must beat a right one by this many dB, and
    // this share of its gain.
    private const float Simplicity = 0.3f,
        SimplicityShare = 0.12f;

    // A proposer is credited with what it adds beyond luck, up to a limit, and only to results that are worth having.
    private const float Luck = 0.2f,
        MostCredit = 4,
        LeastWorth = 0.6f;

    // Proposers fail more often on real blurs than on simulated ones, and that must not be taken for a sign of
    // sharpness.
    private const double FailingShare = 0.4;

    public Sitting(Lesson lesson, bool[] asked)
    {
        (Asked, IsSharp, Outcomes) = (asked, lesson.IsSharp, lesson.Of(asked));
        Inputs = Judge.Inputs([.. Outcomes.Select(outcome => outcome.Dossier)]);
        IsOpen = [.. asked.Select((was, proposer) => !was && !lesson.Skipped.Contains(proposer))];
        float best = Math.Max(LeastWorth, Outcomes.Max(Worth));
        Promise =
        [
            .. asked.Select(
                (_, proposer) =>
                    lesson
                        .Outcomes.Where(outcome => outcome.Proposer == proposer)
                        .Select(outcome => Math.Clamp(Worth(outcome) - best - Luck, 0, MostCredit))
                        .DefaultIfEmpty()
                        .Max()
            ),
        ];
    }

    public bool[] Asked { get; }

    public bool IsSharp { get; }

    public Outcome[] Outcomes { get; }

    public float[][] Inputs { get; }

    /// <summary>For each proposer, whether it is still to be asked and its <see cref="Promise"/> is known.</summary>
    public bool[] IsOpen { get; }

    /// <summary>The dB that each proposer would add.</summary>
    public float[] Promise { get; }

    /// <summary>The proposers up to any one, less a few at random.</summary>
    public static Sitting Any(Lesson lesson, Random random)
    {
        (int last, double share) = (random.Next(Inquiry.Proposers.Count + 3), random.Between(0.4, 1.2));
        lesson = random.Chance(FailingShare) ? lesson with { Outcomes = Failed(lesson.Outcomes) } : lesson;
        return new Sitting(
            lesson,
            [
                .. Inquiry.Proposers.Select(
                    (_, i) => i == 0 || (i <= last && random.Chance(share) && !lesson.Skipped.Contains(i))
                ),
            ]
        );
    }

    public static float Worth(Outcome outcome) =>
        Math.Max(outcome.Gain, -3)
        + (
            outcome is { Origin: Origin.Line or Origin.Disc, IsRight: true }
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
