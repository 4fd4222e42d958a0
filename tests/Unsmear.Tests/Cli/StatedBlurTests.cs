using System.Text;
using Unsmear.Files;

namespace Unsmear.Tests.Cli;

public class StatedBlurTests : Workspace
{
    [Theory]
    [InlineData("--segments 0-100:5,90-:7", 2, "overlap")]
    [InlineData("--segments 100-50:5", 2, "reversed")]
    [InlineData("--segments 900-:5", 1, "outside the picture")]
    [InlineData("--region 200,100,100,50", 1, "inside the picture")]
    [InlineData("--region 1,2,3", 2, "not a box")]
    [InlineData("--length-map small.tif", 1, "is 4x4")]
    [InlineData("--length-map negative.tif", 1, "at 0,0 must be")]
    [InlineData("--length-map nan.tif", 1, "not NaN")]
    [InlineData("--method wiener --iterations 3", 2, "it takes --alpha")]
    [InlineData("--method tikhonov-rows --defocus 5", 1, "these would work: tikhonov-2d")]
    [InlineData("--alpha 0.1", 2, "add --method")]
    public void A_wrong_statement_gets_one_line_and_nothing_is_written(string options, int status, string cause)
    {
        Save("small.tif", new Picture(4, 4), SampleDepth.FloatingPoint);
        Save("negative.tif", Smeared.Blurred.Select(_ => -1), SampleDepth.FloatingPoint);
        Save("nan.tif", Smeared.Blurred.Select(_ => double.NaN), SampleDepth.FloatingPoint);
        Outcome outcome = Run([
            "restore",
            Save("in.png", Smeared.Blurred),
            .. options.Split(' ').Select(word => word.EndsWith(".tif", StringComparison.Ordinal) ? PathOf(word) : word),
        ]);
        Assert.Equal(status, outcome.Status);
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal(4, Contents.Length);
    }

    [Fact]
    public void A_UTF16_speed_profile_simulates_and_restores()
    {
        string[] blur =
        [
            "--speed-profile",
            Save("v.txt", [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes("t\tv\r\n0\t5,5\r\n1\t30")]),
            "--angle",
            "200",
        ];
        Succeed(["simulate", Save("sharp.png", Smeared.Truth), "-o", PathOf("in.png"), .. blur]);
        Succeed(["restore", PathOf("in.png"), .. blur]);
        AssertAbove(8, new Shot(Load("in.png"), Smeared.Truth).GainOf(Load("in.restored.png")));
    }

    [Fact]
    public void Tune_prints_the_table_and_plots_it()
    {
        Outcome outcome = Succeed("tune", Save("in.png", Smeared.Blurred), "--truth", Save("sharp.png", Smeared.Truth));
        Assert.Matches(@"\de-[123] +0\.\d+  best", outcome.Output);
        Assert.Contains("relative error", System.Xml.Linq.XDocument.Load(PathOf("in.tune.svg")).Root.Value);
    }
}
