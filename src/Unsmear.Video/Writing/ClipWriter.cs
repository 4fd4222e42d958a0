namespace Unsmear.Video;

/// <summary>
/// Has ffmpeg write frames with the sound and the notes of the clip that they came from, whole or not at all.
/// </summary>
internal sealed class ClipWriter : IDisposable
{
    private const string NoSpace = "No space left";

    private readonly string path;
    private readonly bool overwrite;
    private readonly PendingFile file;
    private readonly Func<long, ChildProcess> start;
    private readonly byte[] header;
    private readonly Orientation turn;
    private ChildProcess? ffmpeg;
    private string? complaint;

    // The first frame's time, if that is before 0, which Matroska cannot say.
    private long earliest;

    /// <exception cref="UnsmearException">The name is no video's, is taken or cannot be written.</exception>
    public ClipWriter(ClipFacts clip, ClipOutput output, CancellationToken cancellation)
    {
        (path, overwrite) = (output.Path, output.Overwrite);
        Container container = Container.OfName(path)
            ?? throw new UnsmearException(ErrorCode.Unsupported, $"The name {path} must end in {Container.Names}.");
        SafeFile.RefuseExisting(SafeFile.AreSame(clip.Path, path) ? throw SafeFile.IsAnInput(path) : path, overwrite);
        var frames = new FrameCoding(clip, container, output.Lossless, Ffmpeg.Encoders(cancellation));
        (turn, header) = (frames.Turn, RawMatroska.Header(clip.Layout, clip.Rate));
        file = new PendingFile(path, Path.GetDirectoryName(path) ?? "");
        try
        {
            file.HandOver();
            var others = new OtherStreams(clip, container, output.Frames is not null, file.Temporary, cancellation);
            Loss = Losses.Sentence(frames.Losses.Concat(others.Losses));
            start = first => new ChildProcess(
                Ffmpeg.Program,
                [
                    .. Inputs(clip, first),
                    .. Output(clip, container, frames, others, file.Temporary),
                    .. output.Frames is null ? clip.SharedClock(1) : [],
                ],
                Hear,
                cancellation
            );
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>A sentence that names what the clip held and the output will not; null if nothing is lost.</summary>
    public string? Loss { get; }

    public void Write(RawFrame frame)
    {
        bool isFirst = ffmpeg is null;
        earliest = isFirst ? Math.Min(0, frame.Nanoseconds) : earliest;
        ffmpeg ??= start(frame.Nanoseconds - earliest);
        try
        {
            ffmpeg.Input.Write(isFirst ? header : []);
            ffmpeg.Input.Write(RawMatroska.Before(frame with { Nanoseconds = frame.Nanoseconds - earliest }));
            ffmpeg.Input.Write(frame.Bytes);
        }
        catch (IOException)
        {
            Ffmpeg.CheckNotStopped(ffmpeg.Wait());
            throw Failure();
        }
    }

    /// <summary>Waits for the last frame, and puts the file in place.</summary>
    public void Finish()
    {
        ffmpeg!.Input.Close();
        int status = ffmpeg.Wait();
        Ffmpeg.CheckNotStopped(status);

        // Older versions end with status 0 though the last bytes did not fit.
        if (status != 0 || IsDiskFull)
        {
            throw Failure();
        }

        if (turn != default)
        {
            FileErrors.Writing(path, () =>
            {
                using var written = new FileStream(file.Temporary, FileMode.Open);
                TrackMatrix.Write(written, turn);
            });
        }

        file.Place(overwrite);
    }

    public void Dispose()
    {
        ffmpeg?.Dispose();
        file.Dispose();
    }

    private bool IsDiskFull => complaint?.Contains(NoSpace, StringComparison.Ordinal) == true;

    // ffmpeg mends a clock only if it may also move each input's start to 0, which is undone for the frames.
    private static string[] Inputs(ClipFacts clip, long first) =>
        [
            .. "-nostdin -loglevel error -y".Split(' '),
            .. clip.MayBeJoined ? ["-itsoffset", Invariant($"{first / 1000}us")] : (string[])["-copyts"],
            .. "-protocol_whitelist pipe -f matroska -i pipe:0 -itsoffset".Split(' '),
            Invariant($"{-clip.Start / 1000}us"),
            .. clip.Input,
        ];

    private static string[] Output(
        ClipFacts clip,
        Container container,
        FrameCoding frames,
        OtherStreams others,
        string output
    )
    {
        // QuickTime keeps a phone's own tags, such as its place, only on request, and then hides the usual ones from
        // some players.
        bool hasOwnTags = clip.Container.Part("tags").Names.Any(name => name.Contains('.', StringComparison.Ordinal));
        return
        [
            "-map",
            "0:v",
            .. frames.Arguments,
            .. others.Arguments,
            "-map_metadata",
            "1",
            "-max_muxing_queue_size",
            "9999",
            .. container.IsQuickTime
                ? ["-movflags", hasOwnTags ? "+faststart+use_metadata_tags" : "+faststart"]
                : (string[])[],
            .. container.Arguments(output),
        ];
    }

    // The first error is the cause of the others.
    private void Hear(string? line)
    {
        if (line is not null && (complaint is null || line.Contains(NoSpace, StringComparison.Ordinal)))
        {
            complaint = line;
        }
    }

    private UnsmearException Failure()
    {
        string said = Ffmpeg.Plain(complaint ?? "it gave no cause", file.Temporary);
        return new($"Cannot write {path}: {(IsDiskFull ? "the disk is full" : $"ffmpeg failed ({said})")}.");
    }
}
