using System.Text.Json;
using Unsmear.Clips;
using Unsmear.Imaging;
using Unsmear.Video;

namespace Unsmear.Tests.Video;

public class ClipRestoringTests : ClipWorkspace
{
    private static readonly Shot[] Belt = Film.Moving(
        Scene.Leaves(400, 200, channels: 3),
        new Box(90, 20, 224, 160),
        7,
        i => (20 * (i - 3), 0),
        _ => (12, 0)
    );

    [Theory]
    [InlineData("")]
    [InlineData("--sequence")]
    public void Every_frame_gets_sharper_and_its_line_of_JSON(string option)
    {
        JsonElement[] lines = Succeed([
            "restore",
            Encode("a.mp4", Belt),
            "--json",
            .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]).Lines;
        Assert.Equal(
            Enumerable.Range(0, 7).Select(i => (i + 1, i / 25.0)),
            lines.Select(line => (line.GetProperty("frame").GetInt32(), line.GetProperty("time").GetDouble()))
        );
        Assert.All(lines, line => Assert.Equal(12, line.GetProperty("blur").GetProperty("length").GetDouble(), 0.3));
        Assert.All(Belt.Zip(Decode("a.restored.mp4")), pair => AssertAbove(3, pair.First.GainOf(pair.Second)));
    }

    [Fact]
    public void A_fast_run_on_the_stored_planes_is_as_good_as_one_on_red_green_and_blue()
    {
        string[] stated = ["--length", "12", "--angle", "0", "--quality", "fast"];
        Succeed(["restore", Encode("a.mp4", Belt, "-crf 0 -pix_fmt yuv420p"), "--lossless", .. stated]);
        Succeed(["restore", PathOf("a.mp4"), "--frame", "2", .. stated]);
        AssertAbove(Belt[1].GainOf(Load("a.2.restored.png")) - 0.3, Belt[1].GainOf(Decode("a.restored.mp4")[1]));
    }

    [Fact]
    public void Estimate_and_one_frame_say_what_the_whole_run_does()
    {
        var clip = Clip.Open(Encode("a.mp4", Belt), null, TestContext.Current.CancellationToken);
        Blur[] blurs =
        [
            .. clip.Estimate(null, TestContext.Current.CancellationToken).Select(frame => frame.Estimate.Blur),
        ];
        var written = new List<Blur>();
        clip.Restore(
            new ClipOutput(PathOf("b.mkv")),
            null,
            frame => written.Add(frame.Estimate.Blur),
            TestContext.Current.CancellationToken
        );
        Assert.Equal(blurs, written);
        Assert.Equal(blurs[5], clip.RestoreFrame(6, null, TestContext.Current.CancellationToken).Estimate.Blur);
    }

    [Fact]
    public void A_passing_car_is_restored_in_every_frame_though_some_are_shown_twice()
    {
        Shot[] shots = Film.Passing(Scene.Leaves(400, 160, channels: 3), new Box(30, 40, 170, 76), 5, 26);
        shots = [shots[0], shots[1], shots[1], shots[2], shots[3], shots[3], shots[4]];
        JsonElement[] lines = Succeed("restore", Encode("a.mp4", shots), "--json", "--lossless").Lines;
        Assert.All(lines, line =>
            Assert.Equal(
                13,
                Assert
                    .Single(line.GetProperty("blur").GetProperty("objects").EnumerateArray())
                    .GetProperty("length")
                    .GetDouble(),
                0.7
            )
        );
        Assert.All(shots.Zip(Decode("a.restored.mp4")), pair => AssertAbove(1.5, pair.First.GainOf(pair.Second)));
    }

    [Fact]
    public void A_smeared_frame_borrows_from_a_sharp_neighbour()
    {
        Shot[] shots = Film.Moving(
            Scene.Leaves(280, 220),
            new Box(36, 30, 208, 160),
            3,
            i => (4 * i, 3 * i),
            i => (i == 0 ? 0 : 18, 70 * i)
        );
        JsonElement[] lines = Succeed("restore", Encode("a.mkv", shots, "-c:v ffv1"), "--lossless", "--json").Lines;
        Assert.Equal("1,3", lines[1].GetProperty("borrowedFrom").GetString());
        Picture[] frames = Decode("a.restored.mkv", "gray");
        AssertAbove(shots[1].GainOf(Restorer.Restore(shots[1].Blurred).Picture) + 4, shots[1].GainOf(frames[1]));
        AssertAbove(100, frames[0].Psnr(Load("in/1.png")));
    }

    [Fact]
    public void Only_the_frames_that_are_named_are_written_and_the_loss_of_sound_is_told()
    {
        Ffmpeg($"{Pattern} {Tone} -c:v ffv1 a.mkv");
        string[] some = [PathOf("a.mkv"), "--frames", "3-4,7,11-", "--length", "0", "--json"];
        Cli.Outcome outcome = Succeed(["restore", .. some, "--lossless"]);
        Assert.Contains("its sound", outcome.Errors);
        Assert.All([outcome, Succeed(["estimate", .. some])], (Cli.Outcome each) =>
            Assert.Equal([3, 4, 7, 11, 12], each.Lines.Select(line => line.GetProperty("frame").GetInt32()))
        );
        Assert.Equal(Decode("a.mkv")[6].Values(), Decode("a.restored.mkv")[2].Values());
        Assert.EndsWith("pts_time=0.160000", Probe("a.restored.mkv", "frame=pts_time").Trim());
    }

    [Fact]
    public void A_sharp_clip_is_left_alone_however_fast_it_moves() =>
        Assert.All(
            Succeed(
                "estimate",
                Encode(
                    "a.mp4",
                    Film.Moving(
                        Scene.Leaves(340, 200),
                        new Box(60, 20, 224, 160),
                        5,
                        i => (20 * (i - 2), 0),
                        _ => (0, 0)
                    ),
                    "-crf 20"
                ),
                "--json"
            ).Lines,
            line => Assert.Equal("sharp", line.GetProperty("verdict").GetString())
        );

    [Fact]
    public void A_frame_that_cannot_show_its_smear_takes_its_neighbours()
    {
        Shot[] shots =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(seed =>
                    Camera.Smear(
                        Scene.Leaves(130, 110, seed).Select(v => seed == 3 ? 0.5 + (0.03 * (v - 0.5)) : v),
                        11,
                        30,
                        0.01
                    )
                ),
        ];
        Assert.Equal(
            BlurKind.None,
            Restorer.Estimate(shots[2].Blurred, null, TestContext.Current.CancellationToken).Blur.Kind
        );
        Assert.All(Succeed("estimate", Encode("a.mkv", shots, "-c:v ffv1"), "--json").Lines, line =>
            Assert.Equal(11, line.GetProperty("blur").GetProperty("length").GetDouble(), 1.0)
        );
    }

    [Fact]
    public void Frames_are_let_go_as_the_run_goes_on()
    {
        var alive = new List<WeakReference>();
        IEnumerable<Blank> endless = Enumerable
            .InfiniteSequence(1, 1)
            .Select(number =>
            {
                var frame = new Blank(number);
                alive.Add(new WeakReference(frame));
                return frame;
            });
        using IEnumerator<int> results = ClipRun
            .Each(endless, new RestoreOptions(), (frame, _, _) => frame.Number, TestContext.Current.CancellationToken)
            .GetEnumerator();
        for (int number = 1; number <= 200 + (4 * Environment.ProcessorCount); number++)
        {
            Assert.Equal(number, results.MoveNext() ? results.Current : 0);
        }

        GC.Collect();
        Assert.InRange(
            alive.Count(frame => frame.IsAlive),
            1,
            (2 * FrameSearch.Reach) + (2 * Environment.ProcessorCount) + 4
        );
    }

    [Fact]
    public void Clips_and_pictures_are_restored_together_into_a_folder()
    {
        Ffmpeg($"{Pattern} a.mp4 b.wmv -frames 1 c.png");
        Succeed(
            "restore",
            PathOf("a.mp4"),
            PathOf("b.wmv"),
            PathOf("c.png"),
            "-o",
            PathOf("out"),
            "--length",
            "0",
            "--manifest",
            PathOf("all.csv")
        );
        Assert.Equal(
            ["out/a.mp4", "out/b.mkv", "out/c.png"],
            Contents.Where(name => name.StartsWith("out/", StringComparison.Ordinal) && !name.Contains("/."))
        );
        Assert.Equal(1 + 12 + 12 + 1, File.ReadAllLines(PathOf("all.csv")).Length);
    }

    private sealed record Blank(int Number) : ClipFrame(Number, Number)
    {
        public override Picture Read() => new(8, 8);
    }
}
