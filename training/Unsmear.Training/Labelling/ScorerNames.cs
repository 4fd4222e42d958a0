using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Scoring;

namespace Unsmear.Training.Labelling;

/// <summary>The names that are stored with a scorer's weights.</summary>
internal static class ScorerNames
{
    /// <summary>Each proposer's class, and how many of that class come before it.</summary>
    public static string[] Proposers { get; } =
    [
        .. SearchContext.Proposers.Select(
            (own, i) =>
                FormattableString.Invariant(
                    $"{own.GetType().Name} {SearchContext.Proposers.Take(i).Count(own.GetType().IsInstanceOfType)}"
                )
        ),
    ];

    /// <summary>
    /// The codes of the <see cref="FeatureLayout"/> that has a place for all that these candidates have.
    /// </summary>
    public static float[] Codes(IReadOnlyList<CandidateFeatures> all)
    {
        IEnumerable<string>[] lists = [Names(each => each.Facts), Names(each => each.Scores), Proposers];
        return [.. string.Join('\t', lists.Select(list => string.Join('\n', list))).Select(letter => (float)letter)];

        IEnumerable<string> Names(Func<CandidateFeatures, (string Name, double)[]> list) =>
            all.SelectMany(list).Select(each => each.Name).Distinct();
    }
}
