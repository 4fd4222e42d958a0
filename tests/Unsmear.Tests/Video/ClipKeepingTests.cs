using System.Globalization;
using Unsmear.Video;

namespace Unsmear.Tests.Video;

/// <summary>What a clip holds comes out again.</summary>
public class ClipKeepingTests : ClipWorkspace
{
    private const string Facts =
        "stream=width,height,pix_fmt,sample_aspect_ratio,color_range,color_space,color_transfer,color_primaries"
        + ":stream_side_data=rotation:frame=interlaced_frame,top_field_first:frame_side_data=none";

    private const string Tags = "-color_range tv -color_primaries bt2020 -color_trc arib-std-b67 -colorspace bt2020nc";

    private string Restore(string input, string output, params string[] more) =>
        Succeed(["restore", PathOf(input), "-o", PathOf(output), "--length", "0", .. more]).Errors;

    private double[] Times(string name)
    {
        double[] times =
        [
            .. Probe(name, "frame=best_effort_timestamp_time:frame_side_data=none")
                .Split('\n')
                .Select(line => double.Parse(line.Split('=')[1], CultureInfo.InvariantCulture))
                .Order(),
        ];
        return [.. times.Select(time => Math.Round(time - times[0], 3))];
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_shortest_deep_clips_are_written_whole(int frames)
    {
        Ffmpeg($"{Pattern} -frames:v {frames} -pix_fmt yuv420p10le -c:v ffv1 a.mkv");
        Restore("a.mkv", "out.mp4");
        Assert.Equal(Times("a.mkv"), Times("out.mp4"));
    }

    [Theory]
    [InlineData("a.mp4", $"-pix_fmt yuv420p {Tags}")]
    [InlineData("a.mov", $"-pix_fmt yuv420p10le -c:v libx265 -x265-params log-level=none {Tags}")]
    [InlineData("a.mkv", $"-vf setsar=16/11,setfield=bff -flags +ildct+ilme -pix_fmt yuv422p {Tags}")]
    [InlineData("a.avi", "-c:v mjpeg -q 2 -pix_fmt yuvj422p")]
    [InlineData("a.mkv", "-c:v ffv1 -pix_fmt gray16le")]
    [InlineData("a.webm", $"-pix_fmt yuv420p {Tags}")]
    [InlineData("a.mp4", "-vf 'setpts=(N+N*N/9)/25/TB' -fps_mode passthrough -enc_time_base 1/1000")]
    public void The_frames_keep_their_looks_their_times_and_their_tags(string name, string arguments)
    {
        Ffmpeg($"{Pattern} {arguments} {name}");
        Assert.DoesNotContain("lacks", Restore(name, $"out-{name}"));
        Assert.Equal(Probe(name, Facts), Probe($"out-{name}", Facts));
        Assert.Equal(Times(name), Times($"out-{name}"));
        Assert.All(Decode(name).Zip(Decode($"out-{name}")), pair => AssertAbove(34, pair.Second.Psnr(pair.First)));
    }

    [Theory]
    [InlineData(90, "out.mp4")]
    [InlineData(180, "out.mov")]
    [InlineData(270, "out.mp4")]
    [InlineData(90, "out.mkv")]
    public void A_turned_clip_is_shown_the_same_way_up_and_so_is_its_still(int degrees, string output)
    {
        Ffmpeg($"{Pattern} -pix_fmt yuv444p plain.mp4");
        string tagged = FormattableString.Invariant(
            $"-display_rotation {degrees} -i plain.mp4 -c copy a.mp4 2>/dev/null"
        );
        Ffmpeg($"{tagged} || ffmpeg -v error -i plain.mp4 -c copy -metadata:s:v rotate={degrees} a.mp4");
        Restore("a.mp4", output);
        Restore("a.mp4", "still.png", "--frame", "4");
        Picture shown = Decode("a.mp4")[3];
        Assert.Equal(degrees == 180 ? 96 : 64, shown.Width);
        AssertAbove(34, Decode(output)[3].Psnr(shown));
        AssertAbove(40, Load("still.png").Psnr(shown));
        Assert.Equal(
            output == "out.mkv" ? "" : Probe("a.mp4", "stream_side_data=rotation"),
            Probe(output, "stream_side_data=rotation")
        );
    }

    [Theory]
    [InlineData("-pix_fmt yuv444p -vf scale=out_color_matrix=bt709 -colorspace bt709")]
    [InlineData("-pix_fmt yuvj444p")]
    [InlineData("-c:v png")]
    [InlineData("-c:v ffv1 -pix_fmt yuv444p12le")]
    public void A_still_has_the_colours_that_a_player_shows(string arguments)
    {
        Ffmpeg($"{Pattern} {arguments} a.mkv");
        Succeed("restore", PathOf("a.mkv"), "--frame", "12", "--length", "0");
        AssertAbove(44, Load("a.12.restored.png").Psnr(Decode("a.mkv")[11]));
    }

    [Theory]
    [InlineData(1, 8, 1, 1, false)]
    [InlineData(3, 8, 2, 2, false)]
    [InlineData(3, 10, 2, 1, false)]
    [InlineData(3, 16, 1, 1, true)]
    public void Bytes_that_become_a_picture_become_the_same_bytes_again(
        int planes,
        int bits,
        int across,
        int down,
        bool isRgb
    )
    {
        var layout = new FrameLayout(21, 15, planes, bits)
        {
            Shared = (across, down),
            Matrix = isRgb ? null : (0.2126f, 0.0722f),
        };
        byte[] bytes = new byte[layout.FrameBytes];
        new Random(1).NextBytes(bytes);
        bytes = [.. bytes.Select((value, i) => (byte)(bits > 8 && i % 2 == 1 ? value >> (16 - bits) : value))];
        byte[] again = [.. bytes];
        layout.Encode(layout.Decode(bytes), again);
        Assert.Equal(bytes, again);
    }

    [Fact]
    public void Sound_subtitles_chapters_and_the_title_are_kept_as_they_are()
    {
        Save("a.srt", "1\n00:00:00,100 --> 00:00:00,300\nStop\n");
        Save("notes.txt", ";FFMETADATA1\ntitle=Gate 2\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=400\ntitle=One\n");
        Ffmpeg(
            $"{Pattern} {Tone} -i a.srt -i notes.txt -map 0 -map 1 -map 1 -map 2 -map_metadata 3 -c:a:0 "
                + "pcm_mulaw -c:a:1 flac -metadata:s:a:1 language=fin a.mkv"
        );
        Restore("a.mkv", "out.mkv");
        Assert.Equal(
            Ffmpeg("-i a.mkv -map 0:a -map 0:s -c copy -f streamhash -"),
            Ffmpeg("-i out.mkv -map 0:a -map 0:s -c copy -f streamhash -")
        );
        Assert.Equal(
            "TAG:language=fin\nTAG:title=One\nTAG:title=Gate 2",
            Probe("out.mkv", "stream_tags=language:chapter_tags=title:format_tags=title", "a:1")
        );
    }

    [Fact]
    public void What_a_container_cannot_hold_is_named()
    {
        Ffmpeg($"{Pattern} {Tone} -map 0 -map 0 -map 1 -c:v ffv1 -pix_fmt yuv420p16le -c:a pcm_mulaw a.mkv");
        Assert.Contains(
            "its depth beyond 12 bits; its other video; its sound's own coding (pcm_mulaw), which became aac",
            Restore("a.mkv", "out.mp4")
        );
        Assert.Equal("codec_name=aac", Probe("out.mp4", "stream=codec_name", "a"));
    }

    [Theory]
    [InlineData("-pix_fmt yuv420p", "out.mp4")]
    [InlineData("-c:v mjpeg -pix_fmt yuvj422p", "out.avi")]
    [InlineData("-c:v png", "out.mkv")]
    public void A_lossless_clip_in_which_nothing_was_found_has_the_same_pixels(string arguments, string output)
    {
        Ffmpeg($"{Pattern} {arguments} a.mov");
        Succeed("restore", PathOf("a.mov"), "-o", PathOf(output), "--length", "0", "--lossless");
        Assert.Equal(Decode("a.mov").Select(Pixels.Values), Decode(output).Select(Pixels.Values));
    }

    [Theory]
    [InlineData("a.h264", "", "a.restored.mkv")]
    [InlineData("a.mjpeg", "", "a.restored.mkv")]
    [InlineData("a.wmv", "", "a.restored.mkv")]
    [InlineData("a.MTS", "-f mpegts", "a.restored.MTS")]
    [InlineData("recording.001", "-f mpeg", "recording.restored.mkv")]
    [InlineData("a.mkv", "-s 95x63 -c:v ffv1", "a.restored.mkv")]
    public void Whatever_ffmpeg_reads_is_restored_beside_itself(string name, string arguments, string output)
    {
        Ffmpeg($"{Pattern} {arguments} {name}");
        Succeed("restore", PathOf(name), "--length", "0");
        Assert.Equal(12, Decode(output).Length);
    }
}
