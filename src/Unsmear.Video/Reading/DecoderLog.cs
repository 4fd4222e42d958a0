using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Unsmear.Video;

/// <summary>What ffmpeg said of a frame, as it is stored.</summary>
/// <param name="Time">Its time stamp in nanoseconds, if it has one.</param>
/// <param name="Width">Pixels across.</param>
/// <param name="Height">Pixels down.</param>
/// <param name="Shape">A pixel's width over its height; null if that is not stated.</param>
/// <param name="IsKey">Whether it needs no other frame.</param>
/// <param name="FollowsError">Whether the decoder has complained by now. It works ahead, so of any frame.</param>
internal sealed record LoggedFrame(long? Time, int Width, int Height, double? Shape, bool IsKey, bool FollowsError);

/// <summary>Reads the log of an ffmpeg that decodes a clip.</summary>
/// <param name="path">The clip, whose name is taken out of messages.</param>
internal sealed partial class DecoderLog(string path) : IDisposable
{
    private readonly BlockingCollection<LoggedFrame> frames = [];

    // Until then the log quotes the clip's own tags, which could say anything.
    private bool hasStarted;
    private bool hasComplained;

    /// <summary>What it said of bytes that are missing at the end; null if nothing.</summary>
    public string? Cut { get; private set; }

    public string? LastError { get; private set; }

    /// <summary>The frames, as they are announced.</summary>
    public IEnumerable<LoggedFrame> Frames(CancellationToken cancellation) =>
        frames.GetConsumingEnumerable(cancellation);

    /// <param name="line">The next line; null at the end.</param>
    public void Hear(string? line)
    {
        if (line is null)
        {
            frames.CompleteAdding();
            return;
        }

        hasStarted |= line == "[info] Stream mapping:";

        // Any message may break into a frame's line.
        bool isError = Error().IsMatch(line);
        hasComplained |= hasStarted && Damage.SpoilsFrames(line, isError);
        if (hasStarted || !line.StartsWith("[info]", StringComparison.Ordinal))
        {
            Cut ??= Damage.IsCut(line) ? Ffmpeg.Plain(line, path) : null;
            LastError = isError ? Ffmpeg.Plain(line, path) : LastError;
        }

        if (hasStarted && Frame().Match(line) is { Success: true, Groups: var parts })
        {
            frames.Add(
                new LoggedFrame(
                    long.TryParse(parts[1].Value, CultureInfo.InvariantCulture, out long time) ? time : null,
                    Number(parts[4]),
                    Number(parts[5]),
                    Number(parts[2]) > 0 && Number(parts[3]) > 0 ? (double)Number(parts[2]) / Number(parts[3]) : null,
                    parts[6].Value == "1" || parts[7].Value == "I",
                    hasComplained
                )
            );
        }

        static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
    }

    public void Dispose() => frames.Dispose();

    // Threads may break into each other's lines, so this need not begin one.
    [GeneratedRegex(@"n: *\d+ pts: *(\S+) .* sar:(-?\d{1,9})/(\d{1,9}) s:(\d{1,9})x(\d{1,9}) i:. iskey:(\d) type:(.)")]
    private static partial Regex Frame();

    [GeneratedRegex(@"\[(error|fatal)\]")]
    private static partial Regex Error();
}
