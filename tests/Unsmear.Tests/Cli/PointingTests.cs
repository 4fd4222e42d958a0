using Unsmear.Batch.Queue;
using Unsmear.Text;

namespace Unsmear.Tests.Cli;

public class PointingTests : Workspace
{
    [Theory]
    [InlineData("--trail 250,200,40,40", 1, "not inside the picture")]
    [InlineData("--measure -5,0,100,100", 1, "not inside the picture")]
    [InlineData("--measure 0,0,12,100", 1, "too small")]
    [InlineData("--measure 2,2,70,90", 1, "nothing to measure")]
    [InlineData("--trail 10,10,40,40", 1, "holds no trail")]
    [InlineData("--trail 10,10,40", 2, "is not a box")]
    [InlineData("--measure 1,1,99999999999,5", 2, "is not a box")]
    [InlineData("--trail 10,10,40,40 --length 9", 2, "no other word")]
    [InlineData("--measure 90,0,99,99 --defocus 5", 2, "no other word")]
    public void A_box_that_cannot_be_used_gets_one_line_and_nothing_is_written(string options, int status, string cause)
    {
        Picture blankLeft = Pixels.Of(Smeared.Blurred.Width, Smeared.Blurred.Height, 1, (x, y, _) =>
            double.Lerp(0.4, Smeared.Blurred.At(x, y), Math.Clamp((x - 80) / 30.0, 0, 1))
        );
        Outcome outcome = Run(["restore", Save("in.png", Camera.Noisy(blankLeft, 0.01)), .. options.Split(' ')]);
        Assert.Equal(status, outcome.Status);
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal(["in.png"], Contents);
    }

    [Theory]
    [InlineData("--mask small.png", 1, "The mask is 40x30, but the picture is 256x216")]
    [InlineData("--background small.png", 1, "The background is 40x30, but the picture is 256x216")]
    [InlineData("--mask black.png", 1, "all black")]
    [InlineData("--mask missing.png", 1, "missing.png")]
    [InlineData("--background black.png --defocus 5", 2, "--background is for finding moving things")]
    [InlineData("--mask black.png --edges diffused --length 5 --angle 0", 2, "diffused")]
    [InlineData("--background black.png -o black.png --overwrite", 1, "input")]
    public void A_mask_or_background_that_cannot_be_used_gets_one_line_and_nothing_is_written(
        string options,
        int status,
        string cause
    )
    {
        Save("small.png", Scene.Leaves(40, 30));
        Save("black.png", Smeared.Blurred.Select(_ => 0));
        Outcome outcome = Run([
            "restore",
            Save("in.png", Smeared.Blurred),
            .. options.Split(' ').Select(word => word.EndsWith(".png", StringComparison.Ordinal) ? PathOf(word) : word),
        ]);
        Assert.Equal(status, outcome.Status);
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal(["black.png", "in.png", "small.png"], Contents);
    }

    [Fact]
    public void A_mask_and_an_empty_view_are_stored_whole_with_the_options()
    {
        var options = new RestoreOptions
        {
            Mask = Scene.Leaves(30, 20),
            EmptyScene = Scene.Leaves(30, 20, 2, channels: 3),
        };
        RestoreOptions read = OptionsJson.Parse(OptionsJson.Format(options));
        AssertClose(options.Mask, read.Mask, 0);
        AssertClose(options.EmptyScene, read.EmptyScene, 0);
        Assert.Equal(2, Job.NeededFor(options with { Mask = null }));
        Assert.Throws<UnsmearException>(() => OptionsJson.Parse("""{"mask":[]}"""));
    }

    [Fact]
    public void The_verdict_is_in_the_JSON_the_manifest_and_the_report()
    {
        Save("in/a.png", Smeared.Blurred);
        Save("in/b.png", Smeared.Truth);
        Save("in/c.png", Smeared.Blurred.Crop(new Box(0, 0, 12, 12)));

        // A manifest from before it had this column is still known for ours, and replaced.
        Save("m.csv", "\uFEFFinput,output,page,outcome,kind,length,angle,diameter,confidence,noise,error\r\n");
        Outcome outcome = Succeed(
            "restore",
            PathOf("in"),
            "-o",
            PathOf("out"),
            "--json",
            "--manifest",
            PathOf("m.csv"),
            "--report",
            PathOf("r.html")
        );
        Assert.Equal(
            ["restored", "sharp", "unresolved"],
            outcome.Lines.Select(line => line.GetProperty("verdict").GetString())
        );
        Assert.Equal(
            ["verdict", "restored", "sharp", "unresolved"],
            File.ReadLines(PathOf("m.csv")).Select(line => line.Split(',')[^1])
        );
        Assert.Contains("1 sharp, 1 unresolved", File.ReadAllText(PathOf("r.html")));
        Assert.Matches("c.png: No blur could be trusted.*--trail.*--measure", outcome.Errors);
    }

    [Fact]
    public void Boxes_are_stored_with_the_options_and_keep_earlier_workers_away()
    {
        RestoreOptions[] pointed = [new() { Measure = new Box(1, 2, 30, 40) }, new() { Trail = new Box(5, 6, 7, 8) }];
        Assert.All(pointed, options => Assert.Equal(options, OptionsJson.Parse(OptionsJson.Format(options))));
        Assert.All(pointed, options => Assert.StartsWith("""{"version":2""", JobWith(options)));
        Assert.StartsWith("""{"version":1""", JobWith(new RestoreOptions { Quality = Quality.Fast }));

        static string JobWith(RestoreOptions options) =>
            new Job("out", 1, OptionsJson.Format(options), null, []) { Needs = Job.NeededFor(options) }.Format();
    }
}
