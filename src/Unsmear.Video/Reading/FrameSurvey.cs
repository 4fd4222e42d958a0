namespace Unsmear.Video;

/// <summary>What ffprobe says of a frame.</summary>
/// <param name="IsDamaged">Whether the decoder may have painted over a part of it.</param>
/// <param name="Shape">A pixel's width over its height; null if that is not stated.</param>
internal sealed record SurveyedFrame(bool IsDamaged, double? Shape);

/// <summary>
/// Has ffprobe decode a clip again on one thread, once ffmpeg's log is not enough. That tells an error some frames
/// ahead, and in later versions gives all frames one shape of pixel.
/// </summary>
internal sealed class FrameSurvey(ClipFacts clip, CancellationToken cancellation) : IDisposable
{
    private const int ErrorLevel = 16;

    private IEnumerator<SurveyedFrame>? frames;
    private int read;

    /// <param name="number">The frame's place among all that are decoded. It never falls.</param>
    public SurveyedFrame Of(int number)
    {
        frames ??= Judged().GetEnumerator();
        while (read < number && frames.MoveNext())
        {
            read++;
        }

        // Nothing vouches for a frame that ffprobe did not reach.
        return read < number ? new SurveyedFrame(true, null) : frames.Current;
    }

    public void Dispose() => frames?.Dispose();

    // Damage lasts until the next keyframe. An error is logged with a frame that is shown up to a few before its own.
    private IEnumerable<SurveyedFrame> Judged()
    {
        (int delay, int due, bool hasBegun, bool isDamaged) = (
            (int)clip.Video.Number("has_b_frames"),
            -1,
            !clip.BeginsLate,
            false
        );
        foreach ((bool isKey, bool hasError, double? shape) in Frames())
        {
            due = hasError && hasBegun ? delay : due - 1;
            isDamaged = due >= 0 || (isDamaged && !isKey);
            hasBegun |= isKey || clip.Video["codec_name"] == "h264";
            yield return new SurveyedFrame(isDamaged, shape);
        }
    }

    private IEnumerable<(bool IsKey, bool HasError, double? Shape)> Frames()
    {
        string[] arguments =
        [
            .. "-v quiet -threads 1 -show_log 32 -show_entries".Split(' '),
            "frame=key_frame,sample_aspect_ratio:log=level,message",
            "-select_streams",
            clip.Video["index"],
            .. clip.Input,
        ];
        using var ffprobe = new ChildProcess(Ffmpeg.Prober, arguments, _ => { }, cancellation);
        using var lines = new StreamReader(ffprobe.Output);
        (bool isKey, bool hasError, bool isError, double? shape) = (false, false, false, null);
        while (lines.ReadLine() is { } line)
        {
            switch (line.Split('=', 2))
            {
                case ["key_frame", var value]:
                    (isKey, hasError) = (value == "1", false);
                    break;
                case ["sample_aspect_ratio", var value]:
                    shape = Ratio.Of(value)?.Value;
                    break;
                case ["level", var value]:
                    isError = int.TryParse(value, out int level) && level <= ErrorLevel;
                    break;
                case ["message", var message]:
                    hasError |= Damage.SpoilsFrames(message, isError);
                    break;
                case ["[/FRAME]"]:
                    yield return (isKey, hasError, shape);
                    break;
                default:
                    break;
            }
        }

        Ffmpeg.CheckNotStopped(ffprobe.Wait());
    }
}
