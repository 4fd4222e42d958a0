using System.Globalization;
using Unsmear.Estimation.Judging;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using static System.FormattableString;

namespace Unsmear.Training.Lessons;

/// <summary>Replays lessons as the product would hear them, and sets what the judge says beside what is so.</summary>
internal static class CalibrationReport
{
    private static readonly double[] Bands = [0, 0.3, 0.5, 0.7, 0.9, 0.97, 1];

    /// <summary>Three tables in Markdown, on the full lessons.</summary>
    /// <param name="judgeOf">Gives a judge that never saw the scenes of this fold.</param>
    /// <param name="lessons">The lessons.</param>
    public static string Of(Func<int, Judge> judgeOf, Lesson[] lessons)
    {
        Answer[] answers =
        [
            .. lessons.Where(lesson => lesson.Skipped is []).Select(lesson => Heard(judgeOf(lesson.Fold), lesson)),
        ];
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
                    .. answers.Where(each => each.Taken is null).Select(each => (each.Confidence, each.Lesson.IsSharp)),
                ]),
                "",
                "| Motion | Pictures | Restored | Called sharp | Made worse | Mean dB | "
                    + "With the best candidate | Proposers asked |",
                "|---|---|---|---|---|---|---|---|",
                .. answers.GroupBy(each => each.Lesson.Kind).OrderByDescending(kind => kind.Count()).Select(RowOf),
            ]
        );
    }

    /// <summary>Two tables in Markdown, on parts that their judge never saw.</summary>
    public static string Of(IReadOnlyList<(PartLesson Lesson, PartOpinion Word)> parts)
    {
        var taken = parts.Where(each => each.Word.Opinion.IsWorthwhile).ToArray();
        return string.Join(
            '\n',
            [
                "| Stated chance that the part gains 1 dB | Parts | Mean stated | Observed |",
                "|---|---|---|---|",
                .. Banded([.. taken.Select(each => (each.Word.Opinion.Chance, each.Lesson.Gain >= 1))]),
                "",
                "| Part | Offered | Accepted | Made worse | Mean dB of those accepted |",
                "|---|---|---|---|---|",
                .. from kind in Enum.GetValues<PartKind>()
                let own = taken
                    .Where(each => each.Lesson.Facts[(int)kind] > 0)
                    .Select(each => each.Lesson.Gain)
                    .ToArray()
                select string.Create(
                    CultureInfo.InvariantCulture,
                    $"| {kind} | {parts.Count(each => each.Lesson.Facts[(int)kind] > 0)} | {own.Length} | "
                        + $"{own.Count(gain => gain < Sitting.Harm)} | {own.DefaultIfEmpty().Average():0.0} |"
                ),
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
            kind.Count(each => each.Taken?.Gain < Sitting.Harm),
            Invariant($"{kind.Average(each => each.Taken?.Gain ?? 0):0.0}"),
            Invariant($"{kind.Average(each => Math.Max(0, each.Lesson.Outcomes.Max(outcome => outcome.Gain))):0.0}"),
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

    private static Answer Heard(Judge judge, Lesson lesson)
    {
        bool[] asked = [true, .. new bool[Inquiry.Proposers.Count - 1]];
        while (true)
        {
            Outcome[] outcomes = lesson.Of(asked);
            Ruling ruling = judge.Rule([.. outcomes.Select(outcome => outcome.Dossier)], asked);
            if (ruling.NextToAsk(proposer => !asked[proposer], i => outcomes[i].Origin) is not { } next)
            {
                return ruling.Winner is { } winner
                    ? new Answer(lesson, outcomes[winner], ruling.Opinions[winner].Chance, asked.Count(was => was))
                    : new Answer(lesson, null, ruling.Sharp, asked.Count(was => was));
            }

            asked[next] = true;
        }
    }

    private sealed record Answer(Lesson Lesson, Outcome? Taken, double Confidence, int Asked);
}
