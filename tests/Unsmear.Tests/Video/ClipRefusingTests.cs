using System.Net;
using System.Net.Sockets;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Video;

public class ClipRefusingTests : ClipWorkspace
{
    private const string Long = "-f lavfi -i testsrc2=s=160x120:d=3 -pix_fmt yuv420p";

    private void AssertRefused(string pattern, int status, params string[] arguments)
    {
        string[] before = Contents;
        Outcome outcome = Run(arguments);
        Assert.Matches(pattern, outcome.OnlyError);
        Assert.Equal(status, outcome.Status);
        Assert.Equal(before, Contents);
    }

    [Fact]
    public void A_clip_that_lost_its_index_gets_one_line()
    {
        Ffmpeg($"{Long} a.mov");
        byte[] bytes = File.ReadAllBytes(PathOf("a.mov"));
        string path = Save("a.mov", bytes[..(bytes.Length * 6 / 10)]);
        AssertRefused(@"a.mov: The clip is cut off.*\(.+\)", 1, "restore", path, "--length", "0");
    }

    [Fact]
    public void A_recording_that_begins_between_key_frames_is_whole()
    {
        Ffmpeg($"{Long} -c:v libx264 -g 25 -sc_threshold 0 a.ts");
        Assert.Equal(
            50,
            Succeed("estimate", Save("a.ts", File.ReadAllBytes(PathOf("a.ts"))[(188 * 30)..]), "--length", "0")
                .Output.Count(c => c == '\n')
        );
    }

    [Theory]
    [InlineData("a.mp4 --frame 13", 1, "no frame 13; there are 12")]
    [InlineData("a.mp4 --frame 0", 2, "from 1")]
    [InlineData("a.mp4 -o a.png", 2, "--frame N")]
    [InlineData("a.mp4 -o a.mp4 --overwrite", 1, "is an input")]
    [InlineData("a.mp4 -o sound.mp4", 1, "exists")]
    [InlineData("a.mp4 --max-megapixels 0.001", 1, "over the limit")]
    [InlineData("a.mp4 --region 90,0,50,50", 1, "not lie inside")]
    [InlineData("sound.mp4", 1, "no video")]
    [InlineData("text.mp4", 1, "text.mp4: The clip is")]
    [InlineData("text.txt", 1, "not a picture")]
    [InlineData("text.txt --frame 2", 2, "video file")]
    public void A_wrong_request_gets_one_line_and_nothing_is_written(string arguments, int status, string cause)
    {
        Ffmpeg($"{Pattern} {Tone} -map 0 a.mp4 -map 1 sound.mp4");
        Array.ForEach(["text.mp4", "text.txt"], name =>
            Save(name, string.Concat(Enumerable.Repeat("Some words.\n", 400)))
        );
        AssertRefused(
            cause,
            status,
            ["restore", .. arguments.Split(' ').Select(word => char.IsLetter(word[0]) ? PathOf(word) : word)]
        );
    }

    [Theory]
    [InlineData("-y.mp4")]
    [InlineData("concat:a.mp4|b.mp4")]
    [InlineData("pipe:0.mp4")]
    [InlineData("%03d it's; [a],\"b\" $(c) é\n.mp4")]
    public void A_name_is_only_a_name(string name)
    {
        Ffmpeg($"{Pattern} plain.mp4");
        File.Move(PathOf("plain.mp4"), PathOf(name));
        string quoted = name.Replace("'", @"'\''");
        Running.Shell(Folder, $"unsmear restore --length 0 -o 'file:{quoted}' -- '{quoted}'");
        Assert.Equal(new[] { name, $"file:{name}" }.Order(StringComparer.Ordinal), Contents);
    }

    [Theory]
    [InlineData("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\nURL/a.ts\n#EXT-X-ENDLIST\n")]
    [InlineData("ffconcat version 1.0\nfile URL/a.mp4\n")]
    [InlineData("ffconcat version 1.0\nfile a.mp4\n")]
    public void A_playlist_is_refused_and_reaches_no_server(string text)
    {
        Ffmpeg($"{Pattern} a.mp4");
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        AssertRefused(
            "list.mp4",
            1,
            "restore",
            Save("list.mp4", text.Replace("URL", $"http://{server.LocalEndpoint}"))
        );
        Assert.False(server.Pending());
    }

    [Fact]
    public void Without_ffmpeg_one_line_says_how_to_install_it_and_one_in_the_folder_is_not_run()
    {
        Ffmpeg($"{Pattern} a.mp4 -frames 2 a.y4m");
        Save("ffprobe", "#!/bin/sh\necho > ran\n");
        string told = Running.Shell(
            Folder,
            "chmod +x ffprobe; host=$(command -v dotnet); "
                + "PATH=.:/nowhere \"$host\" \"$0\" restore a.y4m --length 0 2>/dev/null; "
                + "! PATH=.:/nowhere \"$host\" \"$0\" restore a.mp4"
        );
        Assert.Matches("^unsmear: a.mp4: .*not installed.*apt install ffmpeg[^\n]*$", told);
        Assert.Equal(["a.mp4", "a.restored.y4m", "a.y4m", "ffprobe"], Contents);
    }

    [Fact]
    public void An_interruption_leaves_no_process_and_no_file()
    {
        Ffmpeg("-f lavfi -i testsrc2=s=320x240:d=120 -preset ultrafast a.mp4");
        using Running run = Running.Unsmear("restore", PathOf("a.mp4"), "--length", "9", "--angle", "10", "--json");
        Running.Until(() => run.Text.Contains("\"frame\":3"));
        Assert.Equal(2, Children());
        Running.Shell(Folder, $"kill -TERM {run.Process.Id}");
        Assert.Equal(130, run.Finish());
        Assert.Equal(0, Children());
        Assert.Equal(["a.mp4"], Contents);

        int Children() =>
            Running
                .Shell(Folder, "cat /proc/[0-9]*/cmdline 2>/dev/null | tr '\\0' '\\n' || true")
                .Split('\n')
                .Count(word => word == $"file:{PathOf("a.mp4")}");
    }
}
