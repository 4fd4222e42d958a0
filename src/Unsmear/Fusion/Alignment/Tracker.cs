using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Follows the whole view, or a boxed thing, from one frame to those after it and before it.</summary>
/// <param name="frames">The frames, in their order.</param>
/// <param name="region">The box around the thing; null for the whole view.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Tracker(IReadOnlyList<MaskedImage> frames, Box? region, CancellationToken cancellation)
{
    // A frame takes over as the one to match once less than this share of the last is in view, or it has grown so much.
    private const double LeastShare = 0.6,
        MostGrowth = 1.5;

    // A box holds a thing of its own if more than this share of its detail does not move with the view.
    private const double LeastOwnDetail = 0.2;

    private readonly Box bounds = frames[0].Bounds;

    /// <summary>The map from the first of these frames to each; null where it is not found.</summary>
    public Homography?[] From(int start)
    {
        var maps = new Homography?[frames.Count];
        maps[start] = Homography.Same;
        Follow(start, -1, maps);
        Follow(start, 1, maps);
        return maps;
    }

    private void Follow(int start, int step, Homography?[] maps)
    {
        for (int key = start, next = start + step; next >= 0 && next < frames.Count; )
        {
            using Recycling scope = Recycling.Open();
            Homography toKey = maps[key]!.Value,
                last = Homography.Same;
            Box box = region is { } thing ? toKey.Of(thing).Within(bounds) : bounds;
            (Target target, Smear speed, int found) = (TargetIn(key, box), default, key);
            for (bool serves = true; serves && next >= 0 && next < frames.Count; next += step)
            {
                cancellation.ThrowIfCancellationRequested();
                using Recycling frame = Recycling.Open();
                int reach =
                    (region is null ? Math.Max(box.Width, box.Height) / 2 : Math.Max(box.Width, box.Height)) + 16;
                Homography guess = last.Then(Homography.Shift(region is null ? default : speed));
                if (target.In(new LumaPyramid(frames[next].Grey), guess, reach) is not { } map)
                {
                    continue;
                }

                (speed, last, found) = (
                    (map.Of(box.Middle) - last.Of(box.Middle)) * (1.0 / Math.Abs(next - found)),
                    map,
                    next
                );
                maps[next] = toKey.Then(map);
                serves = region is null
                    ? target.ShareIn(bounds, map) > LeastShare
                    : map.ScaleAt(box.Middle) is > 1 / MostGrowth and < MostGrowth || !bounds.Contains(map.Of(box));
            }

            key = found;
        }
    }

    private Target TargetIn(int key, Box box)
    {
        var pyramid = new LumaPyramid(frames[key].Grey);
        Plane? seen = frames[key].Present?.Crop(box);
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
        float noise = Math.Max(frames[key].Noise, 2 * frames[key].Rounding);
        foreach (int other in ((int[])[key - 1, key + 1]).Where(other => other >= 0 && other < frames.Count))
        {
            using Recycling scope = Recycling.Open();
            var next = new LumaPyramid(frames[other].Grey);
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
