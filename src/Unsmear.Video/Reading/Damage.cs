using System.Text.RegularExpressions;

namespace Unsmear.Video;

/// <summary>
/// Tells from ffmpeg's log whether a clip is damaged. Its exit status does not: it paints over a broken frame, and
/// takes a cut for the end.
/// </summary>
internal static partial class Damage
{
    public static UnsmearException Unreadable(string cause) =>
        new($"The clip is cut off, damaged or of a kind that ffmpeg cannot read ({cause}).");

    /// <param name="cause">What ffmpeg said.</param>
    /// <param name="frames">How many frames had been decoded by then.</param>
    public static UnsmearException After(string cause, int frames) =>
        frames == 0
            ? Unreadable(cause)
            : new(
                $"The clip is cut off or damaged after frame {frames} ({cause}); "
                    + "--frame and `fuse --frames` take what comes before."
            );

    /// <summary>
    /// Whether a line of the log says that bytes are missing. ffmpeg reads ahead, so the next frames may be whole.
    /// </summary>
    public static bool IsCut(string line) => Cut().IsMatch(line);

    /// <summary>Whether a line of the log says that the next frames are not what was recorded.</summary>
    /// <param name="line">The line, with its level.</param>
    /// <param name="hasBegun">
    /// Whether a frame has come. A recorder's file may start between key frames, with errors up to the next.
    /// </param>
    public static bool SpoilsFrames(string line, bool hasBegun) =>
        Certain().IsMatch(line)
        || (hasBegun && line.Contains("[error]", StringComparison.Ordinal) && !Harmless().IsMatch(line));

    [GeneratedRegex("corrupt input packet|ended prematurely|partial file|Truncating packet")]
    private static partial Regex Cut();

    [GeneratedRegex(@"\[fatal\]|corrupt decoded frame|error while decoding MB")]
    private static partial Regex Certain();

    // What webcams, recorders and editors get wrong beside the pixels, and what the pipe itself complains of.
    [GeneratedRegex(
        "APP fields|overread|SEI|mmco|co located POCs|reference frames .* exceeds|monoton|repeated [0-9]+ times"
    )]
    private static partial Regex Harmless();
}
