using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Video;

/// <summary>A folder in which ffmpeg makes clips, and scorers them.</summary>
public abstract class ClipWorkspace : Workspace
{
    protected const string Pattern = "-f lavfi -i testsrc2=s=96x64:d=0.48",
        Tone = "-f lavfi -i sine=d=0.48";

    protected string Ffmpeg(string arguments) =>
        Running.Shell(Folder, $"{Running.Find("ffmpeg")} -nostdin -v error {arguments}");

    protected string Probe(string name, string entries, string streams = "v:0") =>
        Running.Shell(
            Folder,
            $"ffprobe -v error -select_streams {streams} -show_entries {entries} -of default=nw=1 {name}"
        );

    protected string Encode(string name, IEnumerable<Shot> shots, string arguments = "-crf 0 -pix_fmt yuv444p")
    {
        shots.Index().ToList().ForEach(each => Save($"in/{each.Index + 1}.png", each.Item.Blurred));
        Ffmpeg($"-i in/%d.png {arguments} {name}");
        return PathOf(name);
    }

    /// <summary>The frames as ffmpeg shows them.</summary>
    protected Picture[] Decode(string name, string format = "rgb24")
    {
        string folder = Directory.CreateDirectory(PathOf($"frames-of-{name}")).Name;
        Ffmpeg(
            $"-i {name} -fps_mode passthrough -sws_flags accurate_rnd+full_chroma_int "
                + $"-pix_fmt {format} {folder}/%03d.png"
        );
        return [.. Directory.GetFiles(PathOf(folder)).Order().Select(path => Load(Path.GetRelativePath(Folder, path)))];
    }
}
