using Unsmear.Blurs;

namespace Unsmear.Fusion;

/// <summary>The takes in which the view or the thing was found, each mapped from the one that is the still.</summary>
/// <param name="Takes">Those takes, in their order.</param>
/// <param name="Reference">The place among them of the still's own.</param>
/// <param name="Region">The thing's box in the still, if only a thing is followed.</param>
/// <param name="LeftOut">Why each of the other frames is missing.</param>
internal sealed record Lineup(Take[] Takes, int Reference, Box? Region, Dictionary<int, Omission> LeftOut)
{
    // A take is of use if it shows this share of what is fused.
    private const double LeastShare = 0.15;

    // Takes are as sharp as the sharpest within this share, and of those the middle one shares most with the others.
    private const double Tie = 0.93;

    private const int SmallestSide = 12;

    /// <param name="footage">The takes.</param>
    /// <param name="start">The number of the frame that is followed from.</param>
    /// <param name="options">The region, and whether that frame is the still.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">No other frame shows the same.</exception>
    public static Lineup Of(Footage footage, int start, FuseOptions options, CancellationToken cancellation)
    {
        IReadOnlyList<Take> all = footage.Takes;
        Box bounds = all[0].Survey.Bounds;
        Box? region = options.Region?.Moved(-footage.Photo.X, -footage.Photo.Y);
        var tracker = new Tracker([.. all.Select(take => take.Survey)], region, cancellation);
        int first = all.Index()
            .First(each => each.Item.Frame == footage.Originals.GetValueOrDefault(start, start))
            .Index;
        Take[] found = Followed(first);

        // The frame that it began with may be the odd one out.
        if (2 * found.Length < all.Count && options is { Frame: null, Region: null })
        {
            found = ((Take[][])[found, Followed(all.Count / 4), Followed(3 * all.Count / 4)]).MaxBy(each =>
                each.Length
            )!;
        }

        if (found.All(take => take.Frame == found[0].Frame) && all.Any(take => take.Frame != found[0].Frame))
        {
            throw new UnsmearException(
                region is null
                    ? "The frames do not show the same scene, or too little of it can be made out to align them."
                    : $"The thing in {options.Region} of frame {start} is in no other frame; "
                        + "box it in a frame that shows it whole."
            );
        }

        Take still = options.Frame is null
            ? Sharpest(found, region)
            : found.First(take => take.Time == all[first].Time);
        Homography back = still.Map.Inverse;
        region = region is { } box ? still.Map.Of(box).Within(bounds) : null;
        found = [.. found.Select(take => take with { Map = take == still ? Homography.Same : back.Then(take.Map) })];
        Take[] used = Array.FindAll(found, take => ShareIn(take, region ?? bounds) >= LeastShare);
        Dictionary<int, Omission> leftOut = footage.Originals.Keys.ToDictionary(frame => frame, _ => Omission.Repeated);
        foreach (int frame in all.Select(take => take.Frame).Except(used.Select(take => take.Frame)))
        {
            leftOut[frame] = found.Any(take => take.Frame == frame) ? Omission.OutOfView : Omission.Unmatched;
        }

        return new Lineup(used, Array.FindIndex(used, take => take.Time == still.Time), region, leftOut);

        Take[] Followed(int from) =>
            [
                .. all.Zip(tracker.From(from), (take, map) => map is null ? null : take with { Map = map.Value })
                    .OfType<Take>(),
            ];
    }

    private static double ShareIn(Take take, Box box)
    {
        var grid = Lattice.Over(box, 400);
        return Warper.Inside(grid.Outward.Then(take.Map), take.Survey.Bounds, grid.Width, grid.Height).Mean();
    }

    // A thing is compared at one size, so that a nearer one counts as sharper, and one that is leaving for less.
    private static Take Sharpest(Take[] takes, Box? region)
    {
        double[] scores = Work.Select(takes.Length, i =>
        {
            using Recycling scope = Recycling.Open();
            if (region is not { } box)
            {
                return Sharpness.Of(takes[i].Survey.Grey);
            }

            Box shown = takes[i].Map.Of(box).Within(takes[i].Survey.Bounds);
            return Math.Min(shown.Width, shown.Height) < SmallestSide
                ? 0
                : Sharpness.Of(Imaging.Survey.Luma(takes[i].On(new Lattice(box, 1)).Colours))
                    * Math.Sqrt(takes[i].Map.ScaleAt(box.Middle))
                    * Math.Pow(ShareIn(takes[i], box), 4);
        });
        return takes
            .Index()
            .Where(each => scores[each.Index] >= Tie * scores.Max())
            .MinBy(each => Math.Abs((2 * each.Index) - takes.Length + 1))
            .Item;
    }
}
