using System.Collections.Concurrent;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Scoring;

/// <summary>
/// Looks at the whole result, of which the scorer saw only parts. A wrong blur rings until middle greys turn black and
/// white side by side. Only what was changed counts, or a wrecked lane would hide in an untouched road.
/// </summary>
internal sealed class LastLook
{
    // Good results on real photos turn up to 1.5% of the pixels so, or else gain no ripples.
    private const double MostTurned = 0.025,
        MostRipples = 1.15;

    // Print that comes back to pure black on white turns up to 9%. So the limit grows as the scorer's doubt falls below
    // this.
    private const double UsualDoubt = 0.15;

    private readonly ConcurrentBag<Tally> tiles = [];

    /// <summary>Looks at the wanted part of one tile. Several threads may call it at once.</summary>
    public void Inspect(MaskedImage tile, Plane[] restored)
    {
        using Recycling scope = Recycling.Open();
        (Plane before, Plane after) = (tile.Grey.Crop(tile.Wanted), MaskedImage.Luma(restored).Crop(tile.Wanted));
        Plane changed = before
            .Map(after, (was, now) => OneWhere(Above(Abs(now - was), 1e-3f)))
            .BoxMean(3)
            .Map(share => OneWhere(Above(share, 0.3f)));
        double turned = before.Mean(after, (was, now) =>
            OneWhere(Above(was, 0.1f) & Below(was, 0.9f) & (Below(now, 0.01f) | Above(now, 0.99f)))
        );
        tiles.Add(new Tally(before.Area, changed.Mean(), turned, Ripples(before), Ripples(after)));

        double Ripples(Plane plane) => Solvers.CalmerBlend.Ripples(plane.Map(v => Clamp(v, 0, 1))).MeanProduct(changed);
    }

    /// <summary>Whether the tiles so far make a wreck.</summary>
    /// <param name="confidence">The scorer's chance that the blur is right.</param>
    public bool IsWreck(double confidence)
    {
        double limit = MostTurned * Math.Max(1, UsualDoubt / (1 - confidence));
        return Total(tile => tile.Turned) > limit * Total(tile => tile.Changed)
            && Total(tile => tile.RipplesAfter) > MostRipples * Total(tile => tile.RipplesBefore);

        // Sorted, since tiles finish in any order.
        double Total(Func<Tally, double> mean) => tiles.Select(tile => tile.Area * mean(tile)).Order().Sum();
    }

    private sealed record Tally(long Area, double Changed, double Turned, double RipplesBefore, double RipplesAfter);
}
