using System.Text.Json;
using Unsmear.Files;
using Unsmear.Tests.Video;

namespace Unsmear.Tests.Fusion;

public class FuseCommandTests : ClipWorkspace
{
    private static readonly Shot[] Hand = Film.Moving(
        Scene.Leaves(280, 220, channels: 3),
        new Box(36, 30, 208, 160),
        5,
        i => (7 * Math.Sin(2.0 * i), 6 * Math.Cos(3.1 * i)),
        i => (11 + i, 37 * i)
    );

    [Theory]
    [InlineData("clip.mp4")]
    [InlineData("in")]
    [InlineData("pages.tif")]
    public void A_clip_a_folder_or_a_file_of_pages_becomes_one_still(string input)
    {
        Encode("clip.mp4", Hand, "-crf 12 -pix_fmt yuv444p");
        new PictureFile([.. Hand.Select(shot => shot.Blurred)], SampleDepth.EightBit).Write(PathOf("pages.tif"));
        JsonElement line = Assert.Single(
            Succeed("fuse", PathOf(input), "--frame", "3", "--frames", "2-5", "--json").Lines
        );
        AssertAbove(5, Hand[2].GainOf(Load($"{Path.GetFileNameWithoutExtension(input)}.fused.png")));
        JsonElement[] frames = [.. line.GetProperty("frames").EnumerateArray()];
        Assert.Equal([2, 3, 4, 5], frames.Select(frame => frame.GetProperty("frame").GetInt32()));
        Assert.Equal(
            7 * (Math.Sin(8) - Math.Sin(4)),
            frames[3].GetProperty("motion").GetProperty("x").GetDouble(),
            0.3
        );
        Assert.Equal(15, frames[3].GetProperty("blur").GetProperty("length").GetDouble(), 1.0);
        Assert.All(frames, frame => Assert.InRange(frame.GetProperty("weight").GetDouble(), 0.1, 0.5));
    }

    [Fact]
    public void The_report_says_why_a_frame_was_left_out_and_its_command_gives_the_same_bytes()
    {
        string[] names =
        [
            Save("<b>.png", Hand[0].Blurred),
            Save("b.png", Hand[1].Blurred),
            Save("c.png", Hand[1].Blurred),
            Save("d.png", Hand[2].Blurred),
        ];
        Assert.Contains(
            "Left out frame 3: a repeat",
            Succeed(["fuse", .. names, "-o", PathOf("still.png"), "--report", PathOf("page.html")]).Errors
        );
        (string page, byte[] still) = (File.ReadAllText(PathOf("page.html")), File.ReadAllBytes(PathOf("still.png")));
        Assert.Matches(@"c\.png</code></td>\s*<td[^>]*></td><td[^>]*>0\.0%(?s:.*?)a repeat of the frame before", page);
        Assert.DoesNotContain("<b>", page);
        File.Delete(PathOf("still.png"));
        Cli.Running.Shell(Folder, System.Net.WebUtility.HtmlDecode(page.Split("<code>")[^1].Split("</code>")[0]));
        Assert.Equal(still, File.ReadAllBytes(PathOf("still.png")));
    }

    [Theory]
    [InlineData("steady")]
    [InlineData("steady.mp4")]
    public void The_aligned_frames_are_written_as_a_folder_or_a_clip(string name)
    {
        static bool Shared(int x, int y) => x is > 20 and < 188 && y is > 20 and < 140;
        Shot[] shots = Film.Moving(
            Scene.Leaves(280, 220, channels: 3),
            new Box(36, 30, 208, 160),
            4,
            i => (4 * i, -3 * i),
            _ => (0, 0)
        );
        JsonElement line = Succeed(
            "fuse",
            Encode("clip.mp4", shots),
            "--frame",
            "1",
            "--frames",
            "1,3-",
            "--combine",
            "median",
            "--stabilised",
            PathOf(name),
            "--json"
        ).Lines[0];
        Assert.Equal("median", line.GetProperty("combine").GetString());
        Assert.Equal("excluded", line.GetProperty("frames")[1].GetProperty("leftOut").GetString());
        Picture[] frames =
            name == "steady"
                ? [.. Directory.GetFiles(PathOf(name)).Select(file => Load(Path.GetRelativePath(Folder, file)))]
                : Decode(name);
        Assert.Equal(3, frames.Length);
        Assert.All(frames, frame => AssertAbove(26, frame.Psnr(shots[0].Truth, Shared)));
    }

    [Fact]
    public void The_report_shows_each_frames_crop_as_it_was_tracked()
    {
        Shot[] shots = Film.Passing(Scene.Leaves(400, 180, channels: 3), new Box(30, 50, 180, 80), 3, 28);
        Succeed(
            "fuse",
            Encode("a.mp4", shots),
            "--corners",
            "40,55,200,55,200,125,40,125",
            "--frame",
            "1",
            "--combine",
            "mean",
            "--report",
            PathOf("page.html")
        );
        Assert.Equal((160, 70), (Load("a.fused.png").Width, Load("a.fused.png").Height));
        Assert.All(["32,47,", "(59|6[01]),4[678],", "8[789],4[678],"], (string box) =>
            Assert.Matches($"<figcaption>{box}", File.ReadAllText(PathOf("page.html")))
        );
    }

    [Fact]
    public void Of_a_long_clip_the_frames_around_the_named_one_are_taken()
    {
        Ffmpeg("-f lavfi -i testsrc2=s=64x48:d=0.04,loop=299:1 long.mp4");
        Assert.Contains("Took frames 140-259", Succeed("fuse", PathOf("long.mp4"), "--frame", "200").Errors);
    }

    [Theory]
    [InlineData("a.png small.png", 1, "only like frames")]
    [InlineData("a.png other.png", 1, "same scene")]
    [InlineData("a.png missing.png", 1, "missing.png: The file cannot be read")]
    [InlineData("a.png b.png -o b.png --overwrite", 1, "is an input")]
    [InlineData("a.png b.png --frames 1-2 --max-megapixels 0.04", 1, "At most 1 frames")]
    [InlineData("a.png b.png --scale 3", 2, "1 or 2")]
    [InlineData("a.png b.png --frames 2:5", 2, "such as 12-20")]
    [InlineData("a.png b.png --corners 10,10,90,80,90,10,10,80", 2, "clockwise from the top left")]
    [InlineData("a.png b.png --corners 10,10,10,80,90,80,90,10", 2, "clockwise from the top left")]
    [InlineData("a.png b.png --corners 10,10,90,10,90,80", 2, "eight numbers")]
    [InlineData("a.png b.png --corners 10,10,900,10,900,80,10,80", 1, "not lie inside")]
    [InlineData("a.png b.png --corners 10,10,90,10,90,80,10,80 --region 10,10,50,50", 2, "not both")]
    [InlineData("a.png b.png --stabilised c.png", 2, "needs a folder")]
    [InlineData("a.png b.png --length 5", 2, "--angle")]
    public void What_cannot_be_fused_gets_one_line_and_nothing_is_written(string arguments, int status, string cause)
    {
        _ = (
            Save("a.png", Hand[0].Blurred),
            Save("b.png", Hand[1].Blurred),
            Save("small.png", Scene.Leaves(50, 40)),
            Save("other.png", Scene.Leaves(208, 160, 5, 3))
        );
        string[] before = Contents;
        Cli.Outcome outcome = Run([
            "fuse",
            .. arguments
                .Split(' ')
                .Select(word => word.EndsWith(".png", StringComparison.Ordinal) ? PathOf(word) : word),
        ]);
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal(status, outcome.Status);
        Assert.Equal(before, Contents);
    }
}
