using Unsmear.Fusion;
using Unsmear.Imaging;
using Unsmear.Ranking;

namespace Unsmear;

/// <summary>A frame's place among the others.</summary>
/// <param name="Number">Its number, from 1.</param>
/// <param name="Rank">Its place, from 1 for the sharpest.</param>
/// <param name="Extent">
/// The size of its blur: the length in pixels of the straight smear that is spread as widely.
/// </param>
public sealed record RankedFrame(int Number, int Rank, double Extent)
{
    /// <summary>The box of the thing that was followed, in this frame; null if the whole frame was ranked.</summary>
    public Box? Region { get; init; }
}

/// <summary>What to rank. With nothing set, every frame is ranked as a whole.</summary>
public sealed record RankOptions
{
    /// <summary>The frames to rank; null for all.</summary>
    public FrameSet? Frames { get; init; }

    /// <summary>
    /// A box around one thing to follow and rank, in <see cref="Frame"/>, or else in the first frame.
    /// </summary>
    public Box? Region { get; init; }

    /// <summary>The number of the frame in which the box lies.</summary>
    public int? Frame { get; init; }

    /// <summary>The same frames and thing, as they would be fused.</summary>
    internal FuseOptions Tracking =>
        new()
        {
            FrameSet = Frames,
            Region = Region,
            Frame = Frame,
        };
}

/// <summary>
/// Says which frames are the sharp ones, by the size of their blur. It is safe to call from several threads.
/// </summary>
public static class Ranker
{
    /// <summary>The frames from the sharpest down. Those in which a boxed thing is not found are missing.</summary>
    /// <param name="frames">The frames. They may differ in size and scene, unless a thing is followed.</param>
    /// <param name="options">What to rank; null for all frames.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">The options do not fit the frames.</exception>
    public static IReadOnlyList<RankedFrame> Rank(
        IReadOnlyList<Picture> frames,
        RankOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(frames);
        return Rank(
            frames.Select((frame, i) => new ClipFrame.Stored(i + 1, i, () => frame)),
            options ?? new RankOptions(),
            area: 1,
            long.MaxValue,
            cancellation
        );
    }

    /// <param name="frames">All frames. Only those of a thing are in memory at once.</param>
    /// <param name="options">What to rank.</param>
    /// <param name="area">The pixels of one.</param>
    /// <param name="pixelLimit">The most pixels in memory.</param>
    /// <param name="cancellation">Stops the work.</param>
    internal static RankedFrame[] Rank(
        IEnumerable<ClipFrame> frames,
        RankOptions options,
        long area,
        long pixelLimit,
        CancellationToken cancellation
    )
    {
        options.Tracking.Check();
        return options.Region is not null
            ? OfThing(FrameSelection.Of(frames, area, options.Tracking, pixelLimit, cancellation), cancellation)
            : Ordered(Extents(ClipFrame.Among(frames, options.Frames), cancellation));
    }

    /// <summary>Each frame with its extent, but no rank yet.</summary>
    internal static IEnumerable<RankedFrame> Extents(IEnumerable<ClipFrame> frames, CancellationToken cancellation) =>
        frames
            .Chunk(2 * Environment.ProcessorCount)
            .SelectMany(some => Work.Select(some.Length, i =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return Measured(some[i]);
                }));

    internal static RankedFrame Measured(ClipFrame frame)
    {
        using Recycling scope = Recycling.Open();
        return new RankedFrame(frame.Number, 0, BlurExtent.Of(frame.ReadLuma()));
    }

    internal static RankedFrame[] Ordered(IEnumerable<RankedFrame> frames, Func<RankedFrame, double>? key = null) =>
        [
            .. frames
                .OrderBy(key ?? (frame => frame.Extent))
                .Select((frame, i) => frame with { Rank = i + 1, Extent = Math.Round(frame.Extent, 2) }),
        ];

    internal static RankedFrame[] OfThing(FrameSelection selection, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        int start = selection.Options.Frame ?? selection.Frames[0].Number;
        var footage = new Footage(selection.Frames, start, selection.Options);
        var aligned = AlignedFrames.Of(footage, start, selection.Options with { Frame = start }, cancellation);
        SourceFrame[] sources = [.. aligned.Sources.DistinctBy(source => source.Frame)];
        Box box = aligned.Region!.Value;
        var views = sources
            .Zip(Work.Select(sources.Length, i => ThingView.Of(sources[i], box)))
            .ToDictionary(each => each.First.Frame, each => each.Second);
        return Ordered(
            views.Select(view => new RankedFrame(view.Key, 0, view.Value.Extent)
            {
                Region = view.Value.Box.Moved(footage.Photo.X, footage.Photo.Y),
            }),
            frame => views[frame.Number].Softness
        );
    }
}
