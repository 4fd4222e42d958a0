using System.Collections.Concurrent;
using System.Text;
using Unsmear.Video;

namespace Unsmear.Batch.Streams;

/// <summary>Restores YUV4MPEG2 video, or PNM frames that follow one another, from one stream to another.</summary>
internal static class VideoRun
{
    /// <summary>How many bytes tell a video from another file.</summary>
    public const int HeadLength = 3;

    private const int LongestLine = 1000;

    public static bool IsY4m(ReadOnlySpan<byte> head) => head.StartsWith("YUV"u8);

    public static bool IsPnm(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (>= (byte)'1' and <= (byte)'6') or (byte)'f' or (byte)'F', <= 32 or (byte)'#', ..];

    /// <param name="input">The frames.</param>
    /// <param name="output">Receives each frame as soon as it is done.</param>
    /// <param name="options">How to restore.</param>
    /// <param name="pixelLimit">The most pixels to accept in a frame.</param>
    /// <param name="deliver">Told each frame's result, in order.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static async Task RunAsync(
        PeekedStream input,
        Stream output,
        RestoreOptions options,
        long? pixelLimit,
        Action<PageResult> deliver,
        CancellationToken cancellation
    )
    {
        var writers = new ConcurrentQueue<Action<Restoration>>();
        var buffered = new BufferedStream(input, 1 << 16);
        string? header = IsY4m(input.Head) ? InFrame(1, () => Line(buffered, "YUV4MPEG2 ")) : null;
        FrameLayout? format = header is null ? null : Y4mHeader.LayoutOf(header, pixelLimit);
        options = format is null ? options : options.ForVideo(format.Fields);
        IEnumerable<Picture> frames = (
            format is null ? PnmFrames(buffered, output, pixelLimit) : Y4mFrames(buffered, output, header!, format)
        ).Select(frame =>
        {
            writers.Enqueue(frame.Write);
            return frame.Picture;
        });
        await foreach (
            Restoration result in FrameRestorer.RestoreAsync(frames, options, spendsFrames: true, cancellation)
        )
        {
            writers.TryDequeue(out Action<Restoration>? write);
            write!(result);
            await output.FlushAsync(cancellation);
            deliver(PageResult.Of(result));
        }
    }

    private static IEnumerable<(Picture Picture, Action<Restoration> Write)> PnmFrames(
        Stream input,
        Stream output,
        long? pixelLimit
    )
    {
        for (
            int number = 1;
            InFrame(number, () => PnmReader.ReadNext(input, new PixelBudget(pixelLimit), strict: true)) is { } frame;
            number++
        )
        {
            (SampleDepth depth, Metadata read) = (frame.Depth, frame.Metadata);
            yield return (frame.Picture, result => PnmWriter.Write(output, result.Picture, depth, read));
        }
    }

    private static IEnumerable<(Picture Picture, Action<Restoration> Write)> Y4mFrames(
        Stream input,
        Stream output,
        string header,
        FrameLayout format
    )
    {
        output.Write(Encoding.Latin1.GetBytes($"{header}\n"));
        for (int number = 1; InFrame(number, () => Line(input, "FRAME")) is { } line; number++)
        {
            var bytes = new byte[format.FrameBytes];
            Picture picture = InFrame(number, () =>
                input.ReadAtLeast(bytes, bytes.Length) > 0 ? format.Decode(bytes) : null
            )!;
            yield return (picture, result => Write(line, bytes, result));
        }

        // A frame in which nothing was found goes out byte for byte.
        void Write(string line, byte[] bytes, Restoration result)
        {
            if (!result.Estimate.Blur.ChangesNothing)
            {
                format.Encode(result.Picture, bytes);
            }

            output.Write(Encoding.Latin1.GetBytes($"{line}\n"));
            output.Write(bytes);
        }
    }

    private static string? Line(Stream input, string start)
    {
        var line = new StringBuilder();
        int next;
        while ((next = input.ReadByte()) is not (-1 or '\n') && line.Length < LongestLine)
        {
            line.Append((char)next);
        }

        return next < 0 ? (line.Length == 0 ? null : throw new EndOfStreamException())
            : next == '\n' && line.ToString().StartsWith(start, StringComparison.Ordinal) ? line.ToString()
            : throw new UnsmearException($"The video is damaged: {start.Trim()} was expected.");
    }

    private static T InFrame<T>(int number, Func<T> read)
    {
        try
        {
            return FileErrors.Explained(read);
        }
        catch (UnsmearException error)
        {
            throw new UnsmearException($"Frame {number}: {error.Message}", error);
        }
    }
}
