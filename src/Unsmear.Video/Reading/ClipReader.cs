using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Unsmear.Video;

/// <summary>A frame as ffmpeg gave it.</summary>
/// <param name="Bytes">Its planes, upright.</param>
/// <param name="Nanoseconds">When it is shown.</param>
internal sealed record RawFrame(byte[] Bytes, long Nanoseconds);

/// <summary>Has ffmpeg decode a clip. The frames come on its standard output, and their times amid its log.</summary>
internal static partial class ClipReader
{
    /// <summary>
    /// Each frame once, and later than the one before. ffmpeg runs for as long as they are asked for.
    /// </summary>
    /// <param name="clip">The clip.</param>
    /// <param name="spare">
    /// The bytes of frames that are done with. Fresh memory costs more to touch than a frame does to read.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">The clip is damaged.</exception>
    public static IEnumerable<RawFrame> Frames(ClipFacts clip, Stack<byte[]> spare, CancellationToken cancellation)
    {
        using var heard = new BlockingCollection<(long? Time, string? Damage)>();
        (int told, int count, string last, string? cut) = (0, 0, "it has no frames", null);
        using var ffmpeg = new ChildProcess(Ffmpeg.Program, Arguments(clip), Hear, cancellation);
        (long interval, long offset, long? before) = ((long)(1e9 / clip.Rate.Value), -clip.Start, null);
        foreach ((long? stamp, string? damage) in heard.GetConsumingEnumerable(cancellation))
        {
            byte[] bytes =
                damage is not null ? throw Damage.After(damage, count)
                : spare.Count > 0 ? spare.Pop()
                : new byte[clip.Layout.FrameBytes];
            if (ffmpeg.Output.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            {
                break;
            }

            // A clock that has wrapped, or begun anew where files were joined, goes on from where it was.
            long next = before + interval ?? 0;
            offset += stamp + offset <= before ? next - (stamp!.Value + offset) : 0;
            (before, count) = (stamp + offset ?? next, count + 1);
            yield return new RawFrame(bytes, before.Value);
        }

        if (ffmpeg.Wait() != 0 || count == 0 || cut is not null)
        {
            throw Damage.After(cut ?? last, count);
        }

        void Hear(string? line)
        {
            if (line is null)
            {
                heard.CompleteAdding();
            }
            else if (Stamp().Match(line) is { Success: true } match)
            {
                told++;
                heard.Add(
                    (
                        long.TryParse(match.Groups[1].Value, CultureInfo.InvariantCulture, out long time) ? time : null,
                        null
                    ),
                    CancellationToken.None
                );
            }
            else if (Damage.IsCut(line))
            {
                cut ??= Ffmpeg.Plain(line, clip.Path);
            }
            else if (Damage.SpoilsFrames(line, told > 0))
            {
                heard.Add((null, Ffmpeg.Plain(line, clip.Path)), CancellationToken.None);
            }
            else if (line.Contains("[error]", StringComparison.Ordinal))
            {
                last = Ffmpeg.Plain(line, clip.Path);
            }
        }
    }

    private static string[] Arguments(ClipFacts clip)
    {
        // The filter prints only frames that carry a note, so each gets one.
        string[] filters =
        [
            "settb=1/1000000000",
            "metadata=add:key=k:value=v",
            @"metadata=print:key=k:direct=1:file='pipe\:2'",
            PixelFormats.Conversion(clip.Layout with { Fields = clip.StoredFields }, clip.Layout),
            .. clip.Orientation.Filters,
        ];
        return
        [
            "-nostdin",
            "-loglevel",
            "level+warning",
            "-copyts",
            "-noautorotate",
            .. Ffmpeg.Input(clip.Path),
            "-map",
            $"0:{clip.Video["index"]}",
            "-vf",
            string.Join(',', filters),
            .. clip.Ffmpeg.KeepTimes,
            "-s",
            Invariant($"{clip.Layout.Width}x{clip.Layout.Height}"),
            "-f",
            "rawvideo",
            "pipe:1",
        ];
    }

    [GeneratedRegex(@"frame:\d+ +pts:(\S+) +pts_time:\S+ *$")]
    private static partial Regex Stamp();
}
