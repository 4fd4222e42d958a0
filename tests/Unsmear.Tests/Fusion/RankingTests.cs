using System.Text.Json;
using Unsmear.Tests.Video;

namespace Unsmear.Tests.Fusion;

public class RankingTests : ClipWorkspace
{
    private static readonly double[] Lengths = [16, 0, 9, 26, 5, 13];
    private static readonly Shot[] Hand = Film.Moving(
        Scene.Leaves(300, 240, channels: 3),
        new Box(30, 30, 240, 176),
        6,
        i => (3 * i, 0),
        i => (Lengths[i], 50 * i)
    );

    private static IEnumerable<int> Numbers(JsonElement[] lines, string field) =>
        lines.Select(line => line.GetProperty(field).GetInt32());

    [Fact]
    public void A_faint_sharp_picture_beats_a_bold_smeared_one()
    {
        Picture[] pictures =
        [
            Camera.Smear(Scene.Leaves(300, 240, 2), 14, 30).Blurred,
            Camera.Noisy(Scene.Leaves(200, 260, 3).Select(v => 0.5 + (0.15 * (v - 0.5))), 0.002),
            Camera.Smear(Scene.Page(300, 240), 6, 100).Blurred,
        ];
        IReadOnlyList<RankedFrame> ranked = Ranker.Rank(pictures, null, TestContext.Current.CancellationToken);
        Assert.Equal([(2, 1), (3, 2), (1, 3)], ranked.Select(frame => (frame.Number, frame.Rank)));
        Assert.InRange(ranked[2].Extent, 10, 19);
    }

    [Theory]
    [InlineData("clip.mp4")]
    [InlineData("in")]
    public void Frames_are_listed_from_the_sharpest_down(string input)
    {
        Encode("clip.mp4", Hand, "-crf 18");
        JsonElement[] lines = Succeed("rank", PathOf(input), "--frames", "1-5", "--json").Lines;
        Assert.Equal([2, 5, 3, 1, 4], Numbers(lines, "frame"));
        Assert.Equal([1, 2, 3, 4, 5], Numbers(lines, "rank"));
    }

    [Fact]
    public void The_sharpest_of_each_run_is_written_unchanged()
    {
        Succeed("rank", Encode("clip.mkv", Hand, "-c:v ffv1 -pix_fmt gbrp"), "--every", "3", "-o", PathOf("best"));
        Succeed("rank", PathOf("in"), "--every", "3", "-o", PathOf("best"));
        Assert.Equal(
            ["2.png", "5.png", "clip.000002.png", "clip.000005.png"],
            Directory.GetFiles(PathOf("best")).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        Assert.Equal(File.ReadAllBytes(PathOf("in/5.png")), File.ReadAllBytes(PathOf("best/5.png")));
        Assert.Equal(Load("in/5.png").Values(), Load("best/clip.000005.png").Values());
        Assert.Equal(1, Run("rank", PathOf("in"), "--every", "3", "-o", PathOf("in"), "--overwrite").Status);
    }

    [Fact]
    public void With_a_box_the_thing_is_ranked_and_not_the_street()
    {
        Shot[] shots =
        [
            .. ((double[])[14, 9, 2, 18]).Select(
                (length, i) =>
                    Street.Take(
                        Scene.Leaves(400, 180, channels: 3),
                        new Car(new Box(30 + (25 * i), 50, 180, 80), length, 0)
                    )
            ),
        ];
        JsonElement[] lines = Succeed("rank", Encode("a.mp4", shots), "--region", "26,46,188,88", "--json").Lines;
        Assert.Equal(3, Numbers(lines, "frame").First());
        Assert.Equal(76, lines[0].GetProperty("region").GetProperty("x").GetInt32(), 3.0);
    }

    [Fact]
    public void A_damaged_picture_is_named_and_the_others_are_ranked()
    {
        File.WriteAllText(PathOf("bad.png"), "no picture");
        Cli.Outcome outcome = Run(
            "rank",
            PathOf("bad.png"),
            Save("a.png", Hand[0].Blurred),
            Save("b.png", Hand[1].Blurred),
            "--json"
        );
        Assert.Contains("bad.png", outcome.OnlyError);
        Assert.Equal(1, outcome.Status);
        Assert.Equal([3, 2], Numbers(outcome.Lines[1..], "frame"));
    }
}
