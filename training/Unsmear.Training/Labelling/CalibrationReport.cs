using System.Globalization;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Scoring;
using static System.FormattableString;

namespace Unsmear.Training.Labelling;

/// <summary>
/// Replays examples as the product would search them, and sets what the scorer says beside what is so.
/// </summary>
internal static class CalibrationReport
{
    private static readonly double[] Bands = [0, 0.3, 0.5, 0.7, 0.9, 0.97, 1];

    /// <summary>Three tables in Markdown. A proposer that an example left out is not asked.</summary>
    /// <param name="scorerOf">Gives a scorer that never saw the scenes of this fold.</param>
    /// <param name="examples">The examples.</param>
    public static string Of(Func<int, Scorer> scorerOf, LabelledCandidates[] examples)
    {
        Answer[] answers = [.. examples.Select(example => Scored(scorerOf(example.Fold), example))];
        return string.Join(
            '\n',
            [
                "| Stated chance that the blur is right | Pictures | Mean stated | Observed |",
                "|---|---|---|---|",
                .. Banded([
                    .. answers
                        .Where(each => each.Taken is not null)
                        .Select(each => (each.Confidence, each.Taken!.IsRight)),
                ]),
                "",
                "| Stated chance that the picture is sharp | Pictures | Mean stated | Observed |",
                "|---|---|---|---|",
                .. Banded([
                    .. answers
                        .Where(each => each.Taken is null)
                        .Select(each => (each.Confidence, each.Example.IsSharp)),
                ]),
                "",
                "| Motion | Pictures | Restored | Called sharp | Made worse | Mean dB | "
                    + "With the best candidate | Proposers asked |",
                "|---|---|---|---|---|---|---|---|",
                .. answers.GroupBy(each => each.Example.Kind).OrderByDescending(kind => kind.Count()).Select(RowOf),
            ]
        );
    }

    private static string RowOf(IGrouping<string, Answer> kind) =>
        string.Join(
            " | ",
            $"| {kind.Key}",
            kind.Count(),
            kind.Count(each => each.Taken is not null),
            kind.Count(each => each.Taken is null && each.Confidence > 0.5),
            kind.Count(each => each.Taken?.Gain < PartialSearch.Harm),
            Invariant($"{kind.Average(each => each.Taken?.Gain ?? 0):0.0}"),
            Invariant($"{kind.Average(each => Math.Max(0, each.Example.Outcomes.Max(outcome => outcome.Gain))):0.0}"),
            Invariant($"{kind.Average(each => each.Asked):0.0} |")
        );

    private static IEnumerable<string> Banded((double Stated, bool IsSo)[] claims) =>
        from band in Bands.Zip(Bands[1..])
        let inside = claims.Where(claim => claim.Stated > band.First && claim.Stated <= band.Second).ToArray()
        where inside.Length > 0
        select string.Create(
            CultureInfo.InvariantCulture,
            $"| {band.First * 100:0} to {band.Second * 100:0}% | {inside.Length} | "
                + $"{inside.Average(each => each.Stated * 100):0}% | "
                + $"{inside.Average(each => each.IsSo ? 100 : 0):0}% |"
        );

    private static Answer Scored(Scorer scorer, LabelledCandidates example)
    {
        bool[] asked = [true, .. new bool[SearchContext.Proposers.Count - 1]];
        while (true)
        {
            Outcome[] outcomes = example.Of(asked);
            Selection selection = scorer.Rule([.. outcomes.Select(outcome => outcome.Features)], asked);
            if (
                selection.NextToAsk(
                    proposer =>
                        asked[proposer] || example.Skipped.Contains(proposer)
                            ? null
                            : SearchContext.Proposers[proposer].Cost,
                    i => outcomes[i].Origin
                )
                is not { } next
            )
            {
                return selection.Winner is { } winner
                    ? new Answer(example, outcomes[winner], selection.Scores[winner].Chance, asked.Count(was => was))
                    : new Answer(example, null, selection.Sharp, asked.Count(was => was));
            }

            asked[next] = true;
        }
    }

    private sealed record Answer(LabelledCandidates Example, Outcome? Taken, double Confidence, int Asked);
}
