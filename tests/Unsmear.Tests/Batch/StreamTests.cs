using Unsmear.Files;
using Unsmear.Tests.Cli;
using Unsmear.Tests.Files;

namespace Unsmear.Tests.Batch;

public class StreamTests : BatchWorkspace
{
    [Theory]
    [InlineData("-pix_fmt yuv420p -f yuv4mpegpipe", "-f yuv4mpegpipe")]
    [InlineData("-pix_fmt yuv444p10le -strict -1 -f yuv4mpegpipe", "-f yuv4mpegpipe")]
    [InlineData("-pix_fmt gray -f yuv4mpegpipe", "-f yuv4mpegpipe")]
    [InlineData("-c:v ppm -f image2pipe", "-f ppm_pipe")]
    public void Between_two_ffmpegs_every_frame_gets_sharper_and_keeps_its_place(string into, string from)
    {
        Running.Find("ffmpeg");
        Shot[] shots =
        [
            .. Enumerable.Range(1, 4).Select(seed => Camera.Smear(Scene.Leaves(201, 151, seed, channels: 3), 11, 20)),
        ];
        shots.Index().ToList().ForEach(each => Save($"in/{each.Index}.png", each.Item.Blurred));
        Running.Shell(
            Folder,
            $"ffmpeg -v error -i in/%d.png {into} - | unsmear restore - -o - --length 11 --angle 20 | "
                + $"ffmpeg -v error {from} -i - -pix_fmt rgb24 -start_number 0 %d.png"
        );
        Assert.All(shots.Index(), each =>
            AssertAbove(into.Contains("gray") ? 1 : 2.5, each.Item.GainOf(Load($"{each.Index}.png")))
        );
    }

    [Fact]
    public void A_closed_pipe_ends_an_endless_run_quietly()
    {
        SaveFrames(1);
        Assert.Equal(
            "status 0",
            Running.Shell(
                Folder,
                "set +e; (while cat in/0.pgm; do :; done) 2>/dev/null | "
                    + "unsmear restore - -o - --length 5 --angle 0 | head -c 100 >/dev/null; "
                    + "echo status ${PIPESTATUS[1]}"
            )
        );
    }

    [Fact]
    public void The_frames_before_a_cut_one_are_delivered()
    {
        byte[] frame = Made.Written(new PictureFile(Smeared.Blurred), PictureFormat.Pnm);
        Outcome outcome = Pipe([.. frame, .. frame, .. frame[..500]], "restore", "-", "-o", "-", "--length", "0");
        Assert.Matches("Frame 3.*truncated", outcome.OnlyError);
        Assert.Equal(1, outcome.Status);
        Assert.Equal([.. frame, .. frame], outcome.Bytes);
    }

    [Theory]
    [InlineData("YUV4MPEG2 W4 F25:1\n", "lacks the width or the height")]
    [InlineData("YUV4MPEG2 W900000 H900000\n", "900000x900000")]
    [InlineData("YUV4MPEG2 W4 H4 Cfoo\n", "colour space foo")]
    [InlineData("YUV4MPEG2 W4 H4\nFRAMX\n", "FRAME was expected")]
    public void A_damaged_video_gets_one_line(string text, string cause) =>
        Assert.Contains(cause, Pipe(Made.Pnm(text), "restore", "-", "-o", "-").OnlyError);

    [Fact]
    public async Task The_library_asks_for_frames_only_as_results_are_taken()
    {
        int asked = 0;
        IAsyncEnumerable<Picture> endless = Enumerable
            .Range(0, int.MaxValue)
            .Select(index => new Picture(20 + (asked = index), 20, 1))
            .ToAsyncEnumerable();
        int taken = 0;
        await foreach (
            Restoration result in FrameRestorer
                .RestoreAsync(
                    endless,
                    new RestoreOptions { Length = 3, Angle = 0 },
                    TestContext.Current.CancellationToken
                )
                .Take(30)
        )
        {
            await Task.Delay(5, TestContext.Current.CancellationToken);
            Assert.Equal(20 + taken++, result.Picture.Width);
            Assert.InRange(asked, taken - 1, taken + Environment.ProcessorCount + 1);
        }

        Assert.Equal(30, taken);
    }
}
