using System.Collections.Concurrent;
using Unsmear.Clips;
using Unsmear.Fusion;
using Unsmear.Imaging;

namespace Unsmear.Video;

/// <summary>What was found in one frame of a clip.</summary>
/// <param name="Number">The frame's number, from 1.</param>
/// <param name="Time">When it is shown.</param>
/// <param name="Estimate">Its blur and noise.</param>
public sealed record FrameEstimate(int Number, TimeSpan Time, Estimate Estimate)
{
    /// <summary>Whether the decoder may have painted over a part of the frame that the recording lacks.</summary>
    public bool IsDamaged { get; init; }

    /// <inheritdoc cref="Restoration.Method"/>
    public NamedMethod? Method { get; init; }

    /// <inheritdoc cref="Restoration.Prior"/>
    public Prior? Prior { get; init; }

    /// <inheritdoc cref="Restoration.Warnings"/>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Where a restored clip goes.</summary>
/// <param name="Path">The file. Its name ends in .mp4, .mov, .mkv, .webm, .avi, .ts or .y4m.</param>
public sealed record ClipOutput(string Path)
{
    /// <summary>Whether to compress with no loss at all, and not only with none that can be seen.</summary>
    public bool Lossless { get; init; }

    /// <summary>Whether a file that exists may be replaced. The clip itself never is.</summary>
    public bool Overwrite { get; init; }

    /// <summary>The frames to write, one after another and without sound; null for the whole clip.</summary>
    public FrameSet? Frames { get; init; }
}

/// <summary>
/// A video file, read through the installed ffmpeg. Its frames are upright and numbered from 1, and neighbours help
/// each other to find their blurs. It holds nothing open, and is safe to use from several threads.
/// </summary>
public sealed class Clip
{
    private readonly long? pixelLimit;

    private Clip(ClipFacts facts, long? pixelLimit) => (Facts, this.pixelLimit) = (facts, pixelLimit);

    /// <summary>Pixels across.</summary>
    public int Width => Facts.Layout.Width;

    /// <summary>Pixels down.</summary>
    public int Height => Facts.Layout.Height;

    /// <summary>The depth that holds its samples.</summary>
    public SampleDepth Depth => Facts.Layout.Depth;

    /// <summary>About how many frames it has, from its header; null if that does not say.</summary>
    public int? FrameCount => Facts.FrameCount;

    /// <summary>
    /// A sentence for each flaw of the recording that reading it has met so far: a late start, a change of size,
    /// damaged frames, or a cut.
    /// </summary>
    public IReadOnlyList<string> Notices => Facts.Flaws.Notices;

    internal ClipFacts Facts { get; }

    /// <summary>Reads a clip's header.</summary>
    /// <param name="path">The file.</param>
    /// <param name="pixelLimit">
    /// The most pixels to accept in a frame, or in all frames that are fused; null for
    /// <see cref="PictureFile.DefaultPixelLimit"/>.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">
    /// ffmpeg is not installed, or the file is missing, damaged, too large or no video.
    /// </exception>
    public static Clip Open(string path, long? pixelLimit = null, CancellationToken cancellation = default) =>
        new(ClipFacts.Of(path, pixelLimit, cancellation), pixelLimit);

    /// <summary>One frame as it is.</summary>
    /// <exception cref="UnsmearException">There is no such frame.</exception>
    public Picture ReadFrame(int number, CancellationToken cancellation = default) =>
        ClipFrame.Stretch(Frames(cancellation), number, number, number)[0].Read();

    /// <summary>
    /// What <see cref="Restore"/> would do with each frame. They are decoded as the answers are taken.
    /// </summary>
    /// <param name="options">What is known already; null to find everything.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">No frame can be read, or the options do not fit.</exception>
    public IEnumerable<FrameEstimate> Estimate(
        RestoreOptions? options = null,
        CancellationToken cancellation = default
    ) => EstimateFrames(null, options, cancellation);

    /// <summary>The same for some frames, which get no help from the others.</summary>
    /// <param name="frames">The frames; null for all.</param>
    /// <param name="options">What is known already; null to find everything.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">No frame can be read, or the frames or the options do not fit.</exception>
    public IEnumerable<FrameEstimate> EstimateFrames(
        FrameSet? frames,
        RestoreOptions? options = null,
        CancellationToken cancellation = default
    ) => ClipRun.Each(ClipFrame.Among(Frames(cancellation), frames), ForVideo(options), Estimated, cancellation);

    /// <inheritdoc cref="Ranker.Rank(IReadOnlyList{Picture}, RankOptions, CancellationToken)"/>
    public IReadOnlyList<RankedFrame> Rank(RankOptions? options = null, CancellationToken cancellation = default) =>
        Ranker.Rank(
            Frames(cancellation),
            options ?? new RankOptions(),
            (long)Width * Height,
            pixelLimit ?? PictureFile.DefaultPixelLimit,
            cancellation
        );

    /// <summary>Restores one frame as a still, which is progressive even if the clip is not.</summary>
    /// <param name="number">The frame's number.</param>
    /// <param name="options">What is known already, and how to restore; null to find everything.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">There is no such frame, or the options do not fit.</exception>
    public Restoration RestoreFrame(
        int number,
        RestoreOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        (Picture frame, Request settled) = Settled(number, options, null, cancellation);
        return Restorer.Run(frame, settled, null, cancellation);
    }

    /// <summary>Writes the restored clip, with its sound, times and tags, whole or not at all.</summary>
    /// <param name="output">Where it goes.</param>
    /// <param name="options">What is known already, and how to restore; null to find everything.</param>
    /// <param name="written">Told of each frame, in order, on the calling thread.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>
    /// The <see cref="Notices"/>, and a sentence that names what the clip held and the output cannot; null if nothing
    /// is lost.
    /// </returns>
    /// <exception cref="UnsmearException">
    /// No frame can be read, the options do not fit, or the output cannot be written.
    /// </exception>
    public string? Restore(
        ClipOutput output,
        RestoreOptions? options = null,
        Action<FrameEstimate>? written = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(output);
        using var writer = new ClipWriter(Facts, output, cancellation);
        var spare = new ConcurrentStack<byte[]>();
        (int last, long next, long skipped) = (0, 0, 0);
        foreach (
            (RawFrame raw, FrameEstimate found) in ClipRun.Each(
                ClipFrame.Among(Frames(spare, cancellation), output.Frames),
                ForVideo(options),
                Restored,
                cancellation
            )
        )
        {
            // The gap that unnamed frames leave is closed.
            skipped = found.Number > last + 1 ? raw.Nanoseconds - next : skipped;
            (last, next) = (found.Number, raw.Nanoseconds - skipped + (long)(1e9 / Facts.Rate.Value));
            writer.Write(raw with { Nanoseconds = raw.Nanoseconds - skipped });
            spare.Push(raw.Bytes);
            written?.Invoke(found);
        }

        writer.Finish();
        return string.Join(' ', Notices.Append(writer.Loss).OfType<string>()) is [_, ..] and var all ? all : null;
    }

    /// <summary>
    /// Fuses frames into one still. Of a long clip, only those near the still's own are taken, unless the options name
    /// them.
    /// </summary>
    /// <inheritdoc cref="Fuser.Fuse(IReadOnlyList{Picture}, FuseOptions, IProgress{double}, CancellationToken)"/>
    public FusedStill Fuse(
        FuseOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => Select(options ?? new FuseOptions(), cancellation).Fuse(done => progress?.Report(done), cancellation);

    internal FrameSelection Select(FuseOptions options, CancellationToken cancellation) =>
        FrameSelection.Of(
            Frames(cancellation),
            (long)Width * Height,
            options.Fields == Fields.Auto ? options with { Fields = Facts.Layout.Fields } : options,
            pixelLimit ?? PictureFile.DefaultPixelLimit,
            cancellation
        );

    /// <summary>A frame, and what its neighbours settle for it as a still.</summary>
    internal (Picture Frame, Request Request) Settled(
        int number,
        RestoreOptions? options,
        FrameSet? named,
        CancellationToken cancellation
    ) =>
        ClipRun.One(
            Frames(cancellation),
            number,
            named,
            ForVideo(options) with
            {
                StaysInterlaced = false,
            },
            cancellation
        );

    internal IEnumerable<Decoded> Frames(CancellationToken cancellation) => Frames([], cancellation);

    private IEnumerable<Decoded> Frames(ConcurrentStack<byte[]> spare, CancellationToken cancellation) =>
        ClipReader.Frames(Facts, spare, cancellation).Select((raw, index) => new Decoded(index + 1, raw, Facts));

    private RestoreOptions ForVideo(RestoreOptions? options) =>
        (options ?? new RestoreOptions()).ForVideo(Facts.Layout.Fields);

    private static FrameEstimate Estimated(Decoded frame, Request request, CancellationToken cancellation) =>
        new(frame.Number, frame.Time, Restorer.Foresee(frame.Read(), request, cancellation))
        {
            IsDamaged = frame.IsDamaged,
        };

    private (RawFrame, FrameEstimate) Restored(Decoded frame, Request request, CancellationToken cancellation)
    {
        // Neighbours that search together may still read the frame.
        RawFrame raw = FrameSearch.Suits(request.Options) ? frame.Raw with { Bytes = [.. frame.Raw.Bytes] } : frame.Raw;
        Restoration result = RawRestorer.Restore(Facts.Layout, raw.Bytes, request, cancellation);
        if (frame.IsDamaged)
        {
            Facts.Layout.Mark(raw.Bytes);
        }

        var found = new FrameEstimate(frame.Number, frame.Time, result.Estimate) { IsDamaged = frame.IsDamaged };
        return (raw, found with { Method = result.Method, Prior = result.Prior, Warnings = result.Warnings });
    }

    internal sealed record Decoded(int Number, RawFrame Raw, ClipFacts Facts)
        : ClipFrame(Number, Raw.Nanoseconds / 1e9 * Facts.Rate.Value)
    {
        public TimeSpan Time => TimeSpan.FromTicks(Raw.Nanoseconds / TimeSpan.NanosecondsPerTick);

        public override TimeSpan? ShownAt => Time;

        public override bool IsDamaged => Raw.IsDamaged;

        public override Picture Read() => Facts.Layout.Decode(Raw.Bytes);

        public override Picture ReadForFilter() =>
            RawRestorer.HasHalvedColour(Facts.Layout) ? new Picture(ReadLuma()) : Read();

        // The first plane is the luma, or green, which serves as well.
        public override Plane ReadLuma() => Facts.Layout.Read(Raw.Bytes, 0);
    }
}
