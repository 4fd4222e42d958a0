namespace Unsmear.Fusion;

/// <summary>The frames in which the view or the thing was found, each mapped from the one that is the still.</summary>
/// <param name="Sources">Those frames, in their order.</param>
/// <param name="Reference">The place among them of the still's own.</param>
/// <param name="Region">The thing's box in the still, if only a thing is followed.</param>
/// <param name="LeftOut">Why each of the other frames is missing.</param>
internal sealed record AlignedFrames(
    SourceFrame[] Sources,
    int Reference,
    Box? Region,
    Dictionary<int, Omission> LeftOut
)
{
    // A frame is of use if it shows this share of what is fused.
    private const double LeastShare = 0.15;

    // Frames are as sharp as the sharpest within this share, and of those the middle one shares most with the others.
    private const double Tie = 0.93;

    /// <summary>From the frame that was followed from to the still.</summary>
    public Homography FromStart { get; private init; } = Homography.Same;

    /// <param name="footage">The frames.</param>
    /// <param name="start">The number of the frame that is followed from.</param>
    /// <param name="options">The region, and whether that frame is the still.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">No other frame shows the same.</exception>
    public static AlignedFrames Of(Footage footage, int start, FuseOptions options, CancellationToken cancellation)
    {
        IReadOnlyList<SourceFrame> all = footage.Sources;
        Box bounds = all[0].Image.Bounds;
        Box? region = footage.Region;

        // A still needs one frame, even if all are damaged.
        int? spare = all.All(source => footage.IsDamaged(source.Frame)) ? start : null;
        var tracker = new Tracker(all, region, cancellation);
        int first = all.Index()
            .First(each => each.Item.Frame == footage.Originals.GetValueOrDefault(start, start))
            .Index;
        Sighting[] track = tracker.From(first);
        SourceFrame[] found = Sighted(track);

        // The frame that it began with may be the odd one out.
        if (2 * found.Length < all.Count && options.Frame is null && region is null)
        {
            found = (
                (SourceFrame[][])[found, Sighted(tracker.From(all.Count / 4)), Sighted(tracker.From(3 * all.Count / 4))]
            ).MaxBy(each => each.Length)!;
        }

        found = Array.FindAll(found, source => IsNamed(source.Frame));
        if (
            found.DistinctBy(source => source.Frame).Count()
            < Math.Min(2, all.Select(source => source.Frame).Distinct().Count(IsNamed))
        )
        {
            throw new UnsmearException(
                ErrorCode.NothingFound,
                region is null
                    ? "The frames do not show the same scene, or too little of it can be made out to align them; "
                        + "name fewer with `Frames`, or box what they share with `Region`."
                    : $"The thing in {(object?)options.Corners ?? options.Region} of frame {start} is lost "
                        + "in the frames beside it; try a tighter box, in a frame that shows it whole."
            );
        }

        SourceFrame still = options.Frame is null
            ? Sharpest(found, region)
            : found.First(source => source.Time == all[first].Time);
        (Homography fromStart, Homography back) = (still.Map, still.Map.Inverse);
        region = region is { } box ? still.Map.Of(box).Within(bounds) : null;
        found =
        [
            .. found.Select(source => source with { Map = source == still ? Homography.Same : back.Then(source.Map) }),
        ];
        SourceFrame[] used = Array.FindAll(found, source => ShareIn(source, region ?? bounds) >= LeastShare);
        Dictionary<int, Omission> leftOut = footage.Originals.Keys.ToDictionary(frame => frame, _ => Omission.Repeated);
        foreach (int frame in all.Select(source => source.Frame).Except(used.Select(source => source.Frame)))
        {
            leftOut[frame] =
                found.Any(source => source.Frame == frame)
                || all.Zip(track).Any(each => each.First.Frame == frame && each.Second.HasLeft)
                    ? Omission.OutOfView
                    : Omission.Unmatched;
        }

        foreach (int frame in leftOut.Keys.Where(frame => !IsNamed(frame)).ToList())
        {
            leftOut[frame] = options.Named?.Contains(frame) == false ? Omission.Excluded : Omission.Damaged;
        }

        return new AlignedFrames(used, Array.FindIndex(used, source => source.Time == still.Time), region, leftOut)
        {
            FromStart = fromStart,
        };

        bool IsNamed(int frame) =>
            options.Named?.Contains(frame) != false && (!footage.IsDamaged(frame) || frame == (options.Frame ?? spare));

        SourceFrame[] Sighted(Sighting[] sightings) =>
            [
                .. all.Zip(sightings, (source, seen) => seen.Map is { } map ? source with { Map = map } : null)
                    .OfType<SourceFrame>(),
            ];
    }

    private static double ShareIn(SourceFrame source, Box box)
    {
        var grid = Lattice.Over(box, 400);
        return source.InsideOn(grid).Mean();
    }

    private static SourceFrame Sharpest(SourceFrame[] sources, Box? region)
    {
        double[] softness = Work.Select(sources.Length, i => ThingView.Of(sources[i], region).Softness);
        return sources
            .Index()
            .Where(each => Tie * softness[each.Index] <= softness.Min())
            .MinBy(each => Math.Abs((2 * each.Index) - sources.Length + 1))
            .Item;
    }
}
