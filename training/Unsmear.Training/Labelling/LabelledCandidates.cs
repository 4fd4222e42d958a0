using Unsmear.Estimation;
using Unsmear.Estimation.Scoring;
using Unsmear.Networks;

namespace Unsmear.Training.Labelling;

/// <summary>A candidate with what became of it.</summary>
/// <param name="Proposer">Its proposer's place in the list of all.</param>
/// <param name="Origin">How it was arrived at.</param>
/// <param name="FeatureVector">What the scorer is told.</param>
/// <param name="Gain">What restoring with it gained, in dB where the blur is.</param>
/// <param name="IsRight">Whether it gained 1 dB and, if it and the truth are lines, lies within 2 px.</param>
internal sealed record Outcome(int Proposer, Origin Origin, FeatureVector FeatureVector, float Gain, bool IsRight);

/// <summary>One photograph's candidates and their outcomes.</summary>
/// <param name="Scene">The number of its photo or drawn scene.</param>
/// <param name="Kind">Its kind of motion.</param>
/// <param name="Outcomes">The candidates.</param>
internal sealed record LabelledCandidates(int Scene, string Kind, Outcome[] Outcomes)
{
    /// <summary>
    /// The scenes are dealt into this many folds. Each of the scorer's networks is kept from one of them.
    /// </summary>
    public const int Folds = 6;

    /// <summary>The proposers that were not asked, to save time.</summary>
    public int[] Skipped { get; init; } = [];

    public bool IsSharp => Kind == Photography.Motion.Still;

    public int Fold => Scene % Folds;

    public static LabelledCandidates Read(Stream stream)
    {
        float[][] rows = Weights.Read(stream);
        Outcome[] outcomes =
        [
            .. rows[2..]
                .Chunk(3)
                .Select(each => new Outcome(
                    (int)each[0][0],
                    (Origin)each[0][1],
                    new FeatureVector(each[1], each[2]),
                    each[0][2],
                    each[0][3] > 0
                )),
        ];
        return new LabelledCandidates((int)rows[0][0], string.Concat(rows[1].Select(code => (char)code)), outcomes)
        {
            Skipped = [.. rows[0][1..].Select(each => (int)each)],
        };
    }

    /// <summary>The candidates that these proposers offered.</summary>
    public Outcome[] Of(IReadOnlyList<bool> proposers) => [.. Outcomes.Where(outcome => proposers[outcome.Proposer])];

    public void Write(Stream stream) =>
        Weights.Write(
            stream,
            [
                [Scene, .. Skipped.Select(each => (float)each)],
                [.. Kind.Select(letter => (float)letter)],
                .. Outcomes.SelectMany(each =>
                    (float[][])
                        [
                            [each.Proposer, (int)each.Origin, each.Gain, each.IsRight ? 1 : 0],
                            each.FeatureVector.Facts,
                            each.FeatureVector.Scores,
                        ]
                ),
            ]
        );
}
