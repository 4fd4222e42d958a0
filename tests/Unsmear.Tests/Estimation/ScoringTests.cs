using Unsmear.Estimation;
using Unsmear.Estimation.Scoring;
using Unsmear.Imaging;
using Unsmear.Text;

namespace Unsmear.Tests.Estimation;

public class ScoringTests
{
    [Fact]
    public void Leaving_the_picture_alone_beats_a_risky_or_a_useless_candidate()
    {
        Score risky = new(Gain: 3, Chance: 0.5, Risk: 0.5, Rank: 3),
            useless = new(0.1, 0.02, 0.01, 2),
            good = new(2, 0.8, 0.05, 1);
        Assert.Null(new Selection([risky, useless], Sharp: 0.1, []).Winner);
        Assert.Equal(2, new Selection([risky, useless, good], Sharp: 0.1, []).Winner);
        Assert.Null(new Selection([good], Sharp: 0.7, []).Winner);
    }

    [Fact]
    public void A_sure_line_ends_the_search_and_a_sure_curve_does_not()
    {
        var selection = new Selection(
            [new Score(Gain: 7, Chance: 0.99, Risk: 0.01, Rank: 1)],
            Sharp: 0,
            [0, 0, 0, 0, 0, 0.3]
        );
        Assert.Null(selection.NextToAsk(_ => 1, _ => Origin.Line));
        Assert.Equal(5, selection.NextToAsk(_ => 1, _ => Origin.Curve));
    }

    [Theory]
    [InlineData("""{"blur":{"kind":"none"},"confidence":0.99,"noise":0.01}""", Verdict.Sharp)]
    [InlineData(
        """{"blur":{"kind":"none"},"confidence":0.6,"noise":0.01,"guesses":[{"kind":"line","length":9,"angle":0}]}""",
        Verdict.Unresolved
    )]
    [InlineData("""{"blur":{"kind":"line","length":9,"angle":0},"confidence":0.7,"noise":0.01}""", Verdict.Restored)]
    public void A_journal_record_without_a_verdict_gets_one(string page, Verdict expected) =>
        Assert.Equal(
            expected,
            Unsmear.Blurs.JsonLine.Read(page, "A page", fields => ResultJson.Read(fields, null)).Estimate.Verdict
        );

    [Theory]
    [InlineData(16, 16)]
    [InlineData(17, 300)]
    [InlineData(300, 19)]
    [InlineData(40, 33)]
    public void Every_proposer_and_the_scorer_cope_with_a_tiny_or_blank_picture(int width, int height)
    {
        foreach (
            Picture picture in new[]
            {
                Scene.Leaves(width, height),
                Pixels.Of(width, height, 3, (_, _, _) => 0),
                Pixels.Of(width, height, 1, (_, _, _) => 1),
            }
        )
        {
            var search = new CandidateSearch(new(MaskedImage.Of(picture), Gamma.Auto), default);
            Enumerable
                .Range(0, Unsmear.Estimation.Proposers.SearchContext.Proposers.Count)
                .ToList()
                .ForEach(search.Ask);
            Assert.All(search.Selection.Scores, score => Assert.InRange(score.Chance, 0, 1));
            Assert.Null(search.Selection.Winner);
        }
    }
}
