using System.Text.RegularExpressions;

namespace Unsmear.Video;

/// <summary>The installed ffmpeg and ffprobe, and how to speak to them.</summary>
/// <param name="Formats">The version of their libavformat: 59.27 is ffmpeg 5.1's, and 60 is 6.0's.</param>
internal sealed partial record Ffmpeg(Version Formats)
{
    public static string Program => Found("ffmpeg");

    public static string Prober => Found("ffprobe");

    /// <summary>Lets each frame through at its own time.</summary>
    public string[] KeepTimes => [Formats >= new Version(59, 27) ? "-fps_mode" : "-vsync", "passthrough"];

    /// <summary>Keeps the input's tags and chapters out of an output, and so out of the log.</summary>
    public static string[] Untagged => ["-map_metadata", "-1", "-map_chapters", "-1"];

    /// <exception cref="UnsmearException">A signal ended it, which says nothing of the clip.</exception>
    public static void CheckNotStopped(int status)
    {
        // ffmpeg answers the signals that it can catch with 255.
        if (status is (> 128 and < 160) or 255)
        {
            throw new UnsmearException(
                ErrorCode.Dependency,
                $"ffmpeg was stopped{(status == 255 ? "" : Invariant($" by signal {status - 128}"))} before it had "
                    + "finished; another program ended it, or memory ran out."
            );
        }
    }

    /// <summary>The encoders that it was built with.</summary>
    public static HashSet<string> Encoders(CancellationToken cancellation) =>
        [
            .. ChildProcess
                .Run(Program, ["-hide_banner", "-encoders"], cancellation)
                .Output.Split('\n')
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).ElementAtOrDefault(1) ?? ""),
        ];

    /// <summary>A name that nothing can take for an option, a protocol or a pattern.</summary>
    public static string Address(string path) => $"file:{Path.GetFullPath(path)}";

    /// <summary>The arguments that open a file, and let it refer to nothing but other files.</summary>
    public static string[] Input(string path) => ["-protocol_whitelist", "file", "-i", Address(path)];

    /// <summary>A line of its log, without the names of its parts and of the file.</summary>
    public static string Plain(string line, string path) =>
        Prefixes()
            .Replace(line, "")
            .Replace($"{Address(path)}: ", "", StringComparison.Ordinal)
            .Trim()
            .TrimEnd('.', '!');

    private static string Found(string name) =>
        ChildProcess.Find(name)
        ?? throw new UnsmearException(
            ErrorCode.Dependency,
            $"Video files need {name}, which is not installed: `apt install ffmpeg`, "
                + "`brew install ffmpeg` or `winget install ffmpeg`."
        );

    [GeneratedRegex(@"^(\[[^\]]*\] ?)+")]
    private static partial Regex Prefixes();
}
