using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Where the view or the thing is in one frame.</summary>
/// <param name="Map">The map from the frame that was followed from; null if it was not found.</param>
/// <param name="HasLeft">Whether the thing had left the view by then.</param>
internal readonly record struct Sighting(Homography? Map, bool HasLeft = false);

/// <summary>
/// Follows the whole view, or a boxed thing, from one frame to those after it and before it. A thing is sought only
/// where its motion leads, and a track that has ended never starts again: what looks like it then is another.
/// </summary>
/// <param name="frames">The frames, in their order.</param>
/// <param name="region">The box around the thing; null for the whole view.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Tracker(IReadOnlyList<SourceFrame> frames, Box? region, CancellationToken cancellation)
{
    /// <summary>A thing may be hidden for this many frames in a row.</summary>
    public const int MostHidden = 3;

    // A frame takes over as the one to match once less than this share of the last is in view, or it has grown so much.
    private const double LeastShare = 0.6,
        MostGrowth = 1.5;

    // A thing has left when less than this share of its box should be in view.
    private const double LeastInView = 0.25;

    // A thing may stray from its course by this share of its shorter side, and of the way that it went.
    private const double StraySize = 0.3,
        StrayWay = 0.35;

    // A box holds a thing of its own if more than this share of its detail does not move with the view.
    private const double LeastOwnDetail = 0.2;

    private readonly Box bounds = frames[0].Image.Bounds;

    public Sighting[] From(int start)
    {
        var track = new Sighting[frames.Count];
        track[start] = new Sighting(Homography.Same);
        Follow(start, -1, track);
        Follow(start, 1, track);
        return track;
    }

    private void Follow(int start, int step, Sighting[] track)
    {
        for (int key = start, next = start + step; next >= 0 && next < frames.Count; )
        {
            using Recycling scope = Recycling.Open();
            Homography toKey = track[key].Map!.Value;
            Box box = region is { } thing ? toKey.Of(thing).Within(bounds) : bounds;
            (Target target, int last) = (TargetIn(key, box), key);
            for (bool serves = true; serves && next >= 0 && next < frames.Count; next += step)
            {
                cancellation.ThrowIfCancellationRequested();
                using Recycling frame = Recycling.Open();
                var pyramid = PyramidOf(next);
                Homography known = toKey.Inverse.Then(track[last].Map!.Value);
                Homography? found = region is null
                    ? target.In(pyramid, known, (Math.Max(box.Width, box.Height) / 2) + 16)
                    : Courses(track, last, next, pyramid)
                        .Select(course => target.Near(pyramid, known.Then(Homography.Shift(course.Move)), course.Reach))
                        .FirstOrDefault(map => map is not null);
                if (found is { } map)
                {
                    (track[next], last) = (new Sighting(toKey.Then(map)), next);
                    serves = region is null
                        ? target.ShareIn(bounds, map) > LeastShare
                        : map.ScaleAt(box.Middle) is > 1 / MostGrowth and < MostGrowth || !bounds.Contains(map.Of(box));
                }
                else if (region is not null && (HasLeft(track, last, next) || Math.Abs(next - last) > MostHidden))
                {
                    track.AsSpan(step > 0 ? next.. : ..(next + 1)).Fill(new Sighting(null, HasLeft(track, last, next)));
                    return;
                }
            }

            key = last;
        }
    }

    // The nearest frame in which it was seen on the other side of the last one.
    private static int? Before(Sighting[] track, int last, int next) =>
        Enumerable
            .Range(1, MostHidden + 1)
            .Select(back => (int?)(last - (back * Math.Sign(next - last))))
            .FirstOrDefault(frame => track.ElementAtOrDefault(frame!.Value).Map is not null);

    // A thing goes on as it went: across the frame, or under a camera that jerks, across the view.
    private IEnumerable<(Smear Move, double Reach)> Courses(Sighting[] track, int last, int next, LumaPyramid pyramid)
    {
        Box box = track[last].Map!.Value.Of(region!.Value);
        if (Before(track, last, next) is not { } before)
        {
            yield return (default, Math.Max(box.Width, box.Height) + 16);
            yield break;
        }

        Smear move = Onward(track, before, last, next);
        double reach = 4 + (StraySize * Math.Min(box.Width, box.Height));
        yield return (move, reach + (StrayWay * move.Length));

        var view = new Target(PyramidOf(last), bounds, new Plane(bounds.Width, bounds.Height).Fill(1));
        int far = Math.Max(bounds.Width, bounds.Height) / 3;
        if (
            view.In(pyramid, Homography.Same, far) is { } ahead
            && view.In(PyramidOf(before), Homography.Same, far) is { } behind
        )
        {
            Smear own = move + ((behind.Of(box.Middle) - box.Middle) * Ahead(before, last, next));
            yield return (own + ahead.Of(box.Middle) - box.Middle, reach + (StrayWay * own.Length));
        }
    }

    private LumaPyramid PyramidOf(int frame) => new(frames[frame].Image.Grey(bounds));

    private double Ahead(int before, int last, int next) =>
        (frames[next].Time - frames[last].Time) / (frames[last].Time - frames[before].Time);

    private Smear Onward(Sighting[] track, int before, int last, int next) =>
        (track[last].Map!.Value.Of(region!.Value.Middle) - track[before].Map!.Value.Of(region.Value.Middle))
        * Ahead(before, last, next);

    private bool HasLeft(Sighting[] track, int last, int next)
    {
        Smear move = Before(track, last, next) is { } before ? Onward(track, before, last, next) : default;
        Box expected = track[last].Map!.Value.Then(Homography.Shift(move)).Of(region!.Value);
        return expected.Within(bounds).Area < LeastInView * expected.Area;
    }

    private Target TargetIn(int key, Box box)
    {
        var pyramid = PyramidOf(key);
        Plane? seen = frames[key].Image.Seen?.Crop(box);
        Plane weights = region is null ? new Plane(box.Width, box.Height).Fill(1) : OwnPixels(pyramid, key, box);
        return new Target(pyramid, box, seen is null ? weights : weights.Map(seen, (a, b) => a * b));
    }

    // A smeared thing is smooth, and the sharp background in its box would decide the match.
    private Plane OwnPixels(LumaPyramid pyramid, int key, Box box)
    {
        Plane taper = Windows.Taper(box),
            own = pyramid[0].Crop(box),
            detail = own.GradientEnergy().Gaussian(2);
        Plane outside = new Plane(bounds.Width, bounds.Height).Fill(1).Paste(taper.Blank(), box.X, box.Y);
        if (outside.Mean() < 0.1)
        {
            return taper;
        }

        (var view, Plane moving) = (new Target(pyramid, bounds, outside), taper.Blank().Fill(1));
        float noise = Math.Max(frames[key].Image.Noise, 2 * frames[key].Image.Like.Rounding);
        foreach (int other in ((int[])[key - 1, key + 1]).Where(other => other >= 0 && other < frames.Count))
        {
            using Recycling scope = Recycling.Open();
            var next = PyramidOf(other);
            Homography map = view.In(next, Homography.Same, Math.Max(bounds.Width, bounds.Height) / 4)
                ?? Homography.Same;
            Plane there = Warper.Sampled([next[0]], Homography.OfGrid(box, 1).Then(map), box.Width, box.Height)[0];
            moving.Set(moving, there.Map(own, (a, b) => Square(a - b)).Gaussian(2), detail, (sofar, gap, slope) =>
                Min(sofar, Square(gap) / (Square(gap) + Square(slope + Of(noise * noise))))
            );
        }

        Plane telling = detail.Map(taper, (slope, weight) => Sqrt(slope) * weight);
        return moving.MeanProduct(telling) > LeastOwnDetail * telling.Mean()
            ? moving.Map(taper, (a, b) => a * b)
            : taper;
    }
}
