using System.Globalization;
using System.Text.Json;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Video;

/// <summary>
/// Clips as recorders leave them: cut off, damaged, joined, begun anywhere, or with odd clocks and sound.
/// </summary>
public class RecordingTests : ClipWorkspace
{
    private const string Second = "-f lavfi -i testsrc2=s=160x120:d=1",
        H264 = "-c:v libx264 -preset veryfast -bf 0 -pix_fmt yuv420p";

    // Black but for the 21st frame, with a beep that begins at the same moment.
    private const string Flash =
        "-f lavfi -i \"color=black:s=96x64:d=1,drawbox=c=white:t=fill:enable='eq(n,20)'\" "
        + "-f lavfi -i \"aevalsrc='0.6*sin(5000*t)*between(t,0.8,0.88)':s=48000:d=1\"";

    private Outcome Restored(string name, string output, params string[] more) =>
        Succeed(["restore", PathOf(name), "-o", PathOf(output), "--length", "0", .. more]);

    private (int Place, int Size) Packet(string name, int index) =>
        (Numbers(name, "packet=pos")[index], Numbers(name, "packet=size")[index]) is var (place, size)
            ? ((int)place, (int)size)
            : default;

    private double[] Numbers(string name, string entry, string streams = "v:0") =>
        [
            .. Probe(name, entry, streams)
                .Split('\n')
                .Where(line => line.StartsWith($"{entry.Split('=')[1]}=", StringComparison.Ordinal))
                .Select(line => double.Parse(line.Split('=')[1], CultureInfo.InvariantCulture)),
        ];

    private void AssertInStep(string name, int count)
    {
        double[] flashes =
        [
            .. Numbers(name, "frame=best_effort_timestamp_time")
                .Zip(Decode(name))
                .Where(each => each.Second.Values().Average() > 0.5)
                .Select(each => each.First),
        ];
        Ffmpeg($"-copyts -i {name} -af silencedetect=n=0.1:d=0.3,ametadata=print:file=beeps.txt -f null -");
        double[] beeps =
        [
            .. File.ReadLines(PathOf("beeps.txt"))
                .Where(line => line.Contains("silence_end"))
                .Select(line => double.Parse(line.Split('=')[1], CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(count, flashes.Length);
        Assert.All(flashes.Index(), each => Assert.Equal(each.Item, beeps[each.Index], 0.06));
    }

    [Theory]
    [InlineData("a.mp4", H264 + " -movflags faststart", 0.5)]
    [InlineData("a.mp4", H264 + " -g 5 -movflags frag_keyframe+empty_moov", 0.5)]
    [InlineData("a.mkv", H264, 0.5)]
    [InlineData("a.webm", "-c:v libvpx", 0.5)]
    [InlineData("a.avi", "-c:v mjpeg", 0.5)]
    [InlineData("a.avi", H264, 0)]
    [InlineData("a.ts", H264, 0.5)]
    [InlineData("a.ts", H264, 0.01)]
    [InlineData("a.m2ts", H264, 0.5)]
    [InlineData("a.flv", H264, 0.5)]
    [InlineData("a.y4m", "-pix_fmt yuv420p", 0.5)]
    public void A_cut_off_recording_is_restored_as_far_as_it_goes(string name, string arguments, double share)
    {
        Ffmpeg($"{Second} {arguments} {name}");
        Assert.DoesNotMatch("cut|damaged", Restored(name, "whole.mkv").Errors);
        (int place, int size) = Packet(name, 17);
        Save(name, File.ReadAllBytes(PathOf(name))[..((place + (int)(share * size)) | (share > 0 ? 1 : 0))]);
        string told = Restored(name, "out.mkv").Errors;
        int count = Decode("out.mkv").Length;
        Assert.InRange(count, 16, 18);
        Assert.Contains($"cut off after frame {count}, at 0.", told);
    }

    [Theory]
    [InlineData("a.mp4", H264, 0)]
    [InlineData("a.mp4", "-c:v libx264 -bf 2 -pix_fmt yuv420p", 4)]
    [InlineData("a.avi", "-c:v mpeg4 -q:v 2", 0)]
    public void Frames_that_the_decoder_painted_over_are_marked_named_and_not_fused(
        string name,
        string arguments,
        int slack
    )
    {
        Ffmpeg($"-f lavfi -i testsrc2=s=160x120:d=2 {arguments} -g 10 -sc_threshold 0 {name}");
        (int place, int size) = Packet(name, 23);
        byte[] bytes = File.ReadAllBytes(PathOf(name));
        bytes.AsSpan(place + (size / 3), size / 2).Fill(0xFF);
        Save(name, bytes);
        Outcome outcome = Restored(name, "out.mkv", "--json", "--lossless");
        int[] marked =
        [
            .. outcome
                .Lines.Where(line => line.TryGetProperty("damaged", out _))
                .Select(line => line.GetProperty("frame").GetInt32()),
        ];
        Assert.Equal(50, outcome.Lines.Length);
        Assert.InRange(marked[0], 24 - slack, 24);
        Assert.Equal(Enumerable.Range(marked[0], 31 - marked[0]), marked);
        Assert.Contains($"damaged or incomplete in frames {marked[0]}-30", outcome.Errors);

        (Picture[] before, Picture[] after) = (Decode(name), Decode("out.mkv"));
        Assert.Equal(before[15].Values(), after[15].Values());
        Assert.NotEqual(
            before[25].Crop(new Box(0, 0, 160, 2)).Values(),
            after[25].Crop(new Box(0, 0, 160, 2)).Values()
        );

        JsonElement fused = Succeed([
            "fuse",
            PathOf(name),
            .. "--frame 31 --frames 29-33 --combine mean --json".Split(' '),
        ]).Lines[0];
        Assert.All(fused.GetProperty("frames").EnumerateArray().Take(2), frame =>
            Assert.Equal("damaged", frame.GetProperty("leftOut").GetString())
        );
    }

    [Theory]
    [InlineData("-c:v libx264 -sc_threshold 0 -bf 0 -g 10", 25, 10)]
    [InlineData("-c:v libx265 -x265-params log-level=none:keyint=10:scenecut=0:bframes=0:open-gop=0", 25, 10)]
    [InlineData("-c:v mpeg2video -sc_threshold 1000000000 -g 10", 25, 10)]
    [InlineData("-c:v libx264 -preset ultrafast -g 300", 305, 300)]
    public void A_recording_that_begins_between_keyframes_starts_at_the_next(string arguments, int frames, int key)
    {
        Ffmpeg($"-f lavfi -i testsrc2=s=160x120 -frames {frames} {arguments} -pix_fmt yuv420p whole.ts");
        byte[] bytes = File.ReadAllBytes(PathOf("whole.ts"));
        Save("a.ts", [.. bytes[..Packet("whole.ts", 0).Place], .. bytes[Packet("whole.ts", 4).Place..]]);
        string told = Restored("a.ts", "out.mkv", "--lossless").Errors;
        Assert.Contains("begins between keyframes", told);
        Assert.DoesNotMatch("cut|damaged", told);
        Assert.Equal(Decode("whole.ts")[key..].Select(Pixels.Values), Decode("out.mkv").Select(Pixels.Values));
    }

    [Theory]
    [InlineData("160x90", "", 40)]
    [InlineData("80x60", "", 40)]
    [InlineData("320x120", "", 20)]
    [InlineData("160x120", ",scale=80:120", 40)]
    public void A_change_of_size_keeps_each_shape_and_is_named(string size, string squeeze, int side)
    {
        const string Square = "d=0.2,drawbox=x=(iw-40)/2:y=(ih-40)/2:w=40:h=40:c=white:t=fill";
        Ffmpeg($"-f lavfi -i 'color=black:s=160x120:{Square}' {H264} 1.ts");
        Ffmpeg($"-f lavfi -i 'color=black:s={size}:{Square}{squeeze}' {H264} 2.ts");
        Save("a.ts", [.. File.ReadAllBytes(PathOf("1.ts")), .. File.ReadAllBytes(PathOf("2.ts"))]);
        Assert.Contains("At frame 6 the size becomes", Restored("a.ts", "out.mp4").Errors);
        Picture[] frames = Decode("out.mp4", "gray");
        Assert.Equal(10, frames.Length);
        Assert.All((Box[])[new(0, 60, 160, 1), new(80, 0, 1, 120)], line =>
            Assert.Equal(side, frames[7].Crop(line).Values().Count(v => v > 0.5), 1.0)
        );
    }

    [Theory]
    [InlineData("a.ts", H264 + " -c:a aac")]
    [InlineData("a.ts", H264 + " -c:a aac -mpegts_flags initial_discontinuity")]
    [InlineData("a.mpg", "-c:v mpeg2video -c:a mp2")]
    public void Joined_recordings_stay_in_step(string name, string arguments)
    {
        Ffmpeg($"{Flash} {arguments} {name}");
        Save(name, [.. Enumerable.Repeat(File.ReadAllBytes(PathOf(name)), 4).SelectMany(part => part)]);
        Assert.DoesNotMatch("cut|damaged", Restored(name, "out.mp4").Errors);
        AssertInStep("out.mp4", 4);
    }

    [Theory]
    [InlineData("a.mkv", @"-bsf:v 'setts=ts=if(eq(mod(N\,3)\,1)\,PREV_INPTS\,PTS)'")]
    [InlineData("a.ts", "-output_ts_offset 95442")]
    public void Stamps_that_repeat_or_wrap_leave_the_sound_in_step(string name, string arguments)
    {
        Ffmpeg($"{Flash} {H264} -c:a aac plain.mkv");
        Ffmpeg($"-i plain.mkv -c copy {arguments} {name}");
        Restored(name, "out.mkv");
        AssertInStep("out.mkv", 1);
    }

    [Fact]
    public void A_clip_that_states_no_rate_keeps_its_pace()
    {
        Ffmpeg(
            $"{Second} -vf 'settb=1/1000,setpts=33*N+floor(12*random(0))' -fps_mode passthrough "
                + "-enc_time_base 1/1000 -c:v libvpx -live 1 a.webm"
        );
        byte[] bytes = File.ReadAllBytes(PathOf("a.webm"));

        // The element that states a frame's duration becomes padding.
        ((byte[])[0xEC, 0x86]).CopyTo(bytes, bytes.AsSpan().IndexOf((byte[])[0x23, 0xE3, 0x83, 0x84]));
        Save("a.webm", bytes);
        Restored("a.webm", "out.y4m");
        Assert.Equal(25 * 0.033, Numbers("out.y4m", "stream=duration")[0], 0.05);
    }

    [Theory]
    [InlineData("a.avi", "-c:a libmp3lame -ar 8000", "out.mp4", "aac", 1)]
    [InlineData("a.avi", "-c:a adpcm_ima_wav -ar 8000", "out.mov", "alac", 1)]
    [InlineData("a.mkv", "-c:a ac3 -af 'aformat=channel_layouts=5.1(side)'", "out.webm", "opus", 6)]
    [InlineData("a.mkv", "-c:a pcm_mulaw -ar 8000", "out.m2ts", "ac3", 1)]
    public void Sound_that_the_output_cannot_hold_is_converted_and_named(
        string name,
        string arguments,
        string output,
        string codec,
        int channels
    )
    {
        Ffmpeg($"{Flash} {H264} {arguments} {name}");
        Assert.Contains($"which became {codec}", Restored(name, output).Errors);
        Assert.StartsWith($"codec_name={codec}\nchannels={channels}", Probe(output, "stream=codec_name,channels", "a"));
    }

    [Fact]
    public void A_sound_track_that_cannot_be_decoded_is_named_and_the_other_is_kept()
    {
        Ffmpeg($"{Flash} -map 0 -map 1 -map 1 {H264} -c:a:0 aac -c:a:1 alac a.mov");
        byte[] bytes = File.ReadAllBytes(PathOf("a.mov"));
        Save(
            "a.mov",
            System.Text.Encoding.Latin1.GetBytes(System.Text.Encoding.Latin1.GetString(bytes).Replace("alac", "apac"))
        );
        Assert.Contains("its sound in track 2", Restored("a.mov", "out.mp4").Errors);
        AssertInStep("out.mp4", 1);
    }

    [Theory]
    [InlineData(5, 5, 5, "bt470bg")]
    [InlineData(4, 4, 6, "bt470m")]
    [InlineData(12, 13, 1, "iec61966-2-1")]
    public void Colour_tags_are_kept_whatever_their_names(int primaries, int transfer, int matrix, string shown)
    {
        Ffmpeg(
            $"{Pattern} -vf setparams=color_primaries={primaries}:color_trc={transfer}:colorspace={matrix} {H264} a.mkv"
        );
        Restored("a.mkv", "out.mp4");
        const string Tags = "stream=color_primaries,color_transfer,color_space";
        Assert.Contains($"color_transfer={shown}\n", Probe("out.mp4", Tags));
        Assert.Equal(Probe("a.mkv", Tags), Probe("out.mp4", Tags));
    }

    [Fact]
    public void A_clean_aperture_stretches_nothing()
    {
        Ffmpeg($"{Pattern} {H264} -aspect 3:2 plain.mov");
        byte[] bytes = File.ReadAllBytes(PathOf("plain.mov"));
        byte[] crop =
        [
            .. ((int[])[40, 0x636C6170, 64, 1, 64, 1, 0, 1, 0, 1]).SelectMany(value =>
                BitConverter.GetBytes(value).Reverse()
            ),
        ];
        foreach (string box in (string[])["moov", "trak", "mdia", "minf", "stbl", "stsd", "avc1"])
        {
            Span<byte> length = bytes.AsSpan(PlaceOf(box), 4);
            System.Buffers.Binary.BinaryPrimitives.WriteInt32BigEndian(
                length,
                System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(length) + crop.Length
            );
        }

        Save("a.mov", [.. bytes[..PlaceOf("avcC")], .. crop, .. bytes[PlaceOf("avcC")..]]);
        Restored("a.mov", "out.mkv", "--lossless");
        Assert.Equal(Decode("plain.mov").Select(Pixels.Values), Decode("out.mkv").Select(Pixels.Values));

        int PlaceOf(string box) => bytes.AsSpan().LastIndexOf(System.Text.Encoding.ASCII.GetBytes(box)) - 4;
    }

    [Fact]
    public void Chapters_are_no_track_of_data_and_their_loss_is_named()
    {
        Save("notes.txt", ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=400\ntitle=One\n");
        Ffmpeg($"{Pattern} -i notes.txt -map 0 {H264} a.mp4");
        Assert.DoesNotContain("lacks", Restored("a.mp4", "out.mp4").Errors);
        Assert.Contains("held: its chapters.", Restored("a.mp4", "out.ts").Errors);
    }

    [Theory]
    [InlineData("out.m2ts", 192)]
    [InlineData("out.MTS", 192)]
    [InlineData("out.ts", 188)]
    public void A_transport_stream_has_the_packets_that_its_name_promises(string output, int length)
    {
        Ffmpeg($"{Pattern} {H264} a.mp4");
        Restored("a.mp4", output);
        Assert.All(File.ReadAllBytes(PathOf(output)).Chunk(length), packet => Assert.Equal(0x47, packet[length - 188]));
    }

    [Theory]
    [InlineData("rawvideo")]
    [InlineData("pipe:0")]
    public void A_killed_ffmpeg_is_not_taken_for_damage(string word)
    {
        Ffmpeg("-f lavfi -i testsrc2=s=320x240:d=120 -preset ultrafast a.mp4");
        using Running run = Running.Unsmear("restore", PathOf("a.mp4"), "--length", "9", "--angle", "10", "--json");
        Running.Until(() => run.Text.Contains("\"frame\":3"));
        Running.Shell(
            Folder,
            $"for id in $(cat /proc/{run.Process.Id}/task/*/children); do "
                + $"if grep -qa {word} /proc/$id/cmdline; then kill -KILL $id; fi; done"
        );
        Assert.Equal(1, run.Finish());
        Assert.Contains("ffmpeg was stopped by signal 9", run.Text);
        Assert.Equal(["a.mp4"], Contents);
    }

    [Fact]
    public void A_title_cannot_pass_for_the_log()
    {
        Ffmpeg(
            $"{Pattern} {H264} -metadata 'title=[error] partial file "
                + "n: 0 pts: 0 x sar:1/1 s:9x9 i:P iskey:1 type:I' a.mkv"
        );
        Assert.DoesNotMatch("cut|damaged|size", Restored("a.mkv", "out.mkv").Errors);
        Assert.Equal(12, Decode("out.mkv").Length);
    }
}
