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
    private readonly ChildProcess ffmpeg;
    private readonly byte[] header;
    private readonly Orientation turn;
    private string? complaint;

    // The first frame's time, if that is before 0, which Matroska cannot say.
    private long? earliest;

    /// <exception cref="UnsmearException">The name is no video's, is taken or cannot be written.</exception>
    public ClipWriter(ClipFacts clip, ClipOutput output, CancellationToken cancellation)
    {
        (path, overwrite) = (output.Path, output.Overwrite);
        Container container = Container.OfName(path)
            ?? throw new UnsmearException($"The name {path} must end in {Container.Names}.");
        SafeFile.RefuseExisting(SafeFile.AreSame(clip.Path, path) ? throw SafeFile.IsAnInput(path) : path, overwrite);
        var frames = new FrameCoding(clip, container, output.Lossless, Ffmpeg.Encoders(cancellation));
        var others = new OtherStreams(clip, container, isPart: output.Frames is not null);
        (turn, header) = (frames.Turn, RawMatroska.Header(clip.Layout, clip.Rate));
        Loss = Losses.Sentence(frames.Losses.Concat(others.Losses).Distinct());
        file = new PendingFile(path, Path.GetDirectoryName(path) ?? "");
        try
        {
            file.HandOver();
            ffmpeg = new ChildProcess(
                Ffmpeg.Program,
                Arguments(clip, container, frames, others, file.Temporary),
                Hear,
                cancellation
            );
        }
        catch (UnsmearException)
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>A sentence that names what the clip held and the output will not; null if nothing is lost.</summary>
    public string? Loss { get; }

    public void Write(RawFrame frame)
    {
        try
        {
            ffmpeg.Input.Write(earliest is null ? header : []);
            earliest ??= Math.Min(0, frame.Nanoseconds);
            ffmpeg.Input.Write(RawMatroska.Before(frame with { Nanoseconds = frame.Nanoseconds - earliest.Value }));
            ffmpeg.Input.Write(frame.Bytes);
        }
        catch (IOException)
        {
            ffmpeg.Wait();
            throw Failure();
        }
    }

    /// <summary>Waits for the last frame, and puts the file in place.</summary>
    public void Finish()
    {
        ffmpeg.Input.Close();

        // Older versions end with status 0 though the last bytes did not fit.
        if (ffmpeg.Wait() != 0 || IsDiskFull)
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
        ffmpeg.Dispose();
        file.Dispose();
    }

    private bool IsDiskFull => complaint?.Contains(NoSpace, StringComparison.Ordinal) == true;

    private static string[] Arguments(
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
            "-nostdin",
            "-loglevel",
            "error",
            "-y",
            "-copyts",
            "-protocol_whitelist",
            "pipe",
            "-f",
            "matroska",
            "-i",
            "pipe:0",
            "-itsoffset",
            Invariant($"{-clip.Start / 1000}us"),
            .. Ffmpeg.Input(clip.Path),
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
            "-f",
            container.Muxer,
            Ffmpeg.Address(output),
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
