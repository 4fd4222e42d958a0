using Unsmear.Blurs;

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

    private const int SmallestSide = 12;

    /// <param name="footage">The frames.</param>
    /// <param name="start">The number of the frame that is followed from.</param>
    /// <param name="options">The region, and whether that frame is the still.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">No other frame shows the same.</exception>
    public static AlignedFrames Of(Footage footage, int start, FuseOptions options, CancellationToken cancellation)
    {
        IReadOnlyList<SourceFrame> all = footage.Sources;
        Box bounds = all[0].Image.Bounds;
        Box? region = options.Region?.Moved(-footage.Photo.X, -footage.Photo.Y);
        var tracker = new Tracker([.. all.Select(source => source.Image)], region, cancellation);
        int first = all.Index()
            .First(each => each.Item.Frame == footage.Originals.GetValueOrDefault(start, start))
            .Index;
        SourceFrame[] found = Followed(first);

        // The frame that it began with may be the odd one out.
        if (2 * found.Length < all.Count && options is { Frame: null, Region: null })
        {
            found = ((SourceFrame[][])[found, Followed(all.Count / 4), Followed(3 * all.Count / 4)]).MaxBy(each =>
                each.Length
            )!;
        }

        if (found.All(source => source.Frame == found[0].Frame) && all.Any(source => source.Frame != found[0].Frame))
        {
            throw new UnsmearException(
                region is null
                    ? "The frames do not show the same scene, or too little of it can be made out to align them."
                    : $"The thing in {options.Region} of frame {start} is in no other frame; "
                        + "box it in a frame that shows it whole."
            );
        }

        SourceFrame still = options.Frame is null
            ? Sharpest(found, region)
            : found.First(source => source.Time == all[first].Time);
        Homography back = still.Map.Inverse;
        region = region is { } box ? still.Map.Of(box).Within(bounds) : null;
        found =
        [
            .. found.Select(source => source with { Map = source == still ? Homography.Same : back.Then(source.Map) }),
        ];
        SourceFrame[] used = Array.FindAll(found, source => ShareIn(source, region ?? bounds) >= LeastShare);
        Dictionary<int, Omission> leftOut = footage.Originals.Keys.ToDictionary(frame => frame, _ => Omission.Repeated);
        foreach (int frame in all.Select(source => source.Frame).Except(used.Select(source => source.Frame)))
        {
            leftOut[frame] = found.Any(source => source.Frame == frame) ? Omission.OutOfView : Omission.Unmatched;
        }

        return new AlignedFrames(used, Array.FindIndex(used, source => source.Time == still.Time), region, leftOut);

        SourceFrame[] Followed(int from) =>
            [
                .. all.Zip(tracker.From(from), (source, map) => map is null ? null : source with { Map = map.Value })
                    .OfType<SourceFrame>(),
            ];
    }

    private static double ShareIn(SourceFrame source, Box box)
    {
        var grid = Lattice.Over(box, 400);
        return Warper.Inside(grid.Outward.Then(source.Map), source.Image.Bounds, grid.Width, grid.Height).Mean();
    }

    // A thing is compared at one size, so that a nearer one counts as sharper, and one that is leaving for less.
    private static SourceFrame Sharpest(SourceFrame[] sources, Box? region)
    {
        double[] scores = Work.Select(sources.Length, i =>
        {
            using Recycling scope = Recycling.Open();
            if (region is not { } box)
            {
                return Sharpness.Of(sources[i].Image.Grey);
            }

            Box shown = sources[i].Map.Of(box).Within(sources[i].Image.Bounds);
            return Math.Min(shown.Width, shown.Height) < SmallestSide
                ? 0
                : Sharpness.Of(Imaging.MaskedImage.Luma(sources[i].On(new Lattice(box, 1)).Colours))
                    * Math.Sqrt(sources[i].Map.ScaleAt(box.Middle))
                    * Math.Pow(ShareIn(sources[i], box), 4);
        });
        return sources
            .Index()
            .Where(each => scores[each.Index] >= Tie * scores.Max())
            .MinBy(each => Math.Abs((2 * each.Index) - sources.Length + 1))
            .Item;
    }
}
