using System.Collections.Concurrent;

namespace Unsmear.Video;

/// <summary>A frame as ffmpeg gave it.</summary>
/// <param name="Bytes">Its planes, upright.</param>
/// <param name="Nanoseconds">When it is shown.</param>
/// <param name="IsDamaged">Whether the decoder may have painted over a part that was missing.</param>
internal sealed record RawFrame(byte[] Bytes, long Nanoseconds, bool IsDamaged = false);

/// <summary>Has ffmpeg decode a clip. The frames come on its standard output, and what they are amid its log.</summary>
internal static class ClipReader
{
    /// <summary>
    /// Each frame that can be read once, at the clip's size, and later than the one before. ffmpeg runs for as long as
    /// they are asked for.
    /// </summary>
    /// <param name="clip">The clip, whose <see cref="ClipFacts.Flaws"/> are told what is wrong with it.</param>
    /// <param name="spare">
    /// The bytes of frames that are done with. Fresh memory costs more to touch than a frame does to read.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">It has no frame that can be read, or ffmpeg was stopped.</exception>
    public static IEnumerable<RawFrame> Frames(
        ClipFacts clip,
        ConcurrentStack<byte[]> spare,
        CancellationToken cancellation
    )
    {
        using var log = new DecoderLog(clip.Path);
        using var ffmpeg = new ChildProcess(Ffmpeg.Program, Arguments(clip), log.Hear, cancellation);
        using var survey = new FrameSurvey(clip, cancellation);
        (var clock, int decoded, int count, double? firstShape) = (new FrameClock(clip), 0, 0, null);
        foreach (LoggedFrame told in log.Frames(cancellation))
        {
            FrameLayout layout = clip.LayoutOf(told.Width, told.Height);
            byte[] bytes = layout == clip.Layout && spare.TryPop(out byte[]? used) ? used : new byte[layout.FrameBytes];
            if (ffmpeg.Output.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            {
                break;
            }

            // Some decoders paint the frames before the first keyframe on grey.
            decoded++;
            if (count == 0 && clip.BeginsLate && !told.IsKey && clip.Video["codec_name"] != "h264")
            {
                continue;
            }

            count++;
            bool isDamaged = told.FollowsError && survey.Of(decoded).IsDamaged;
            if (isDamaged)
            {
                clip.Flaws.Damaged(count);
            }

            firstShape = count == 1 ? told.Shape : firstShape;
            double stretch =
                layout == clip.Layout && told.Shape == firstShape ? 1 : clip.StretchOf(survey.Of(decoded).Shape);
            if (layout != clip.Layout || stretch != 1)
            {
                clip.Flaws.Resized(count, layout, stretch);
                bytes = clip.Layout.Fitted(bytes, layout, stretch);
            }

            yield return new RawFrame(bytes, clock.Next(told.Time, count), isDamaged);
        }

        int status = ffmpeg.Wait();
        Ffmpeg.CheckNotStopped(status);
        if (count == 0)
        {
            throw Damage.Unreadable(log.Cut ?? log.LastError ?? "it has no frames");
        }

        // Where transport streams are joined, a packet seems cut too.
        if (status != 0 || (log.Cut is not null && clip.Container["format_name"] != "mpegts") || Damage.EndsEarly(clip))
        {
            clip.Flaws.Cut(count, clock.End);
        }
    }

    private static string[] Arguments(ClipFacts clip)
    {
        string[] filters =
        [
            "settb=1/1000000000",
            "showinfo=checksum=0",
            PixelFormats.Conversion(clip.Layout with { Fields = clip.StoredFields }, clip.Layout),
            .. clip.Orientation.Filters,
        ];
        return
        [
            "-nostdin",
            "-nostats",
            "-loglevel",
            "repeat+level+info",
            .. clip.MayBeJoined ? [] : (string[])["-copyts"],
            "-noautorotate",
            .. clip.HasCrop ? ["-apply_cropping", "codec"] : (string[])[],
            .. clip.Input,
            "-map",
            $"0:{clip.Video["index"]}",
            "-vf",
            string.Join(',', filters),
            .. clip.Ffmpeg.KeepTimes,
            "-noautoscale",
            .. Ffmpeg.Untagged,
            "-f",
            "rawvideo",
            "pipe:1",
            .. clip.SharedClock(0),
        ];
    }
}
