using Unsmear.Video;

namespace Unsmear.Tests.Video;

public class DecoderLogTests
{
    [Theory]
    [InlineData("", false)]
    [InlineData("concealing 40 DC, 40 AC, 40 MV errors in P frame", true)]
    [InlineData("[h264 @ 0x1] [error] error while decoding MB 3 4", true)]
    public void A_complaint_within_a_frames_line_is_heard(string complaint, bool isHeard)
    {
        using var log = new DecoderLog("a.mp4");
        log.Hear("[info] Stream mapping:");
        log.Hear($"[info] n:   0 pts: 0 fmt:yuv420p sar:1/1 s:160x120 i:P iskey:1 type:I {complaint}");
        log.Hear(null);
        Assert.Equal(isHeard, log.Frames(CancellationToken.None).Single().FollowsError);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("corrupt input packet in stream 0", true)]
    public void A_cut_within_a_frames_line_is_heard(string message, bool isHeard)
    {
        using var log = new DecoderLog("a.flv");
        log.Hear("[info] Stream mapping:");
        log.Hear($"[info] n:   0 pts: 0 fmt:yuv420p sar:1/1 s:160x120 i:P iskey:1 type:I {message}");
        Assert.Equal(isHeard, log.Cut is not null);
    }
}
