using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Fusion;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Clips;

/// <summary>The whole view or one thing, as it moves from frame to frame.</summary>
/// <param name="Step">How far it goes in the usual time between frames.</param>
/// <param name="Shape">Where the thing is, roughly; null for the whole view.</param>
/// <param name="ShutterMeasurement">What its smear says of the shutter.</param>
internal sealed record Mover(Smear Step, RegionProposal? Shape, ShutterMeasurement? ShutterMeasurement);

/// <summary>Another frame's luma, and how many frames' time it lies ahead.</summary>
internal sealed record Neighbour(Plane Luma, double Ahead);

/// <summary>
/// Finds what moved between a frame and its neighbours, which one frame alone shows far less plainly.
/// </summary>
internal static class Movers
{
    // A view whose corners go no further than this many pixels stands still, and one whose corners differ by less than
    // this share of its step only shifts. Any other turns or nears, and has no one smear.
    private const double StillStep = 3,
        EvenShare = 0.12;

    // Things are looked for among about this many cells.
    private const double Cells = 300_000;

    // A change is this many times the usual difference's energy, plus what a slip of half a pixel would cause.
    private const float Unusual = 8,
        Slip = 0.5f,
        LeastChange = 0.012f;

    // A car's even paint does not change as it passes, so changes this many cells apart belong together.
    private const int Bridge = 8;

    private const int SmallestArea = 400,
        MostThings = 8;

    public static Mover[] In(
        SpectrumSet spectra,
        Plane luma,
        float noise,
        Neighbour[] neighbours,
        CancellationToken cancellation
    )
    {
        (Box bounds, var own) = (luma.Bounds, new LumaPyramid(luma));
        var view = new Target(own, bounds, luma.Blank().Fill(1));
        Match[] matches =
        [
            .. neighbours
                .Select(each =>
                {
                    var other = new LumaPyramid(each.Luma);
                    return view.In(other, Homography.Same, Math.Max(bounds.Width, bounds.Height) / 3) is { } map
                        ? new Match(other, each.Ahead, map)
                        : null;
                })
                .OfType<Match>(),
        ];
        if (matches.Length == 0)
        {
            return [];
        }

        Smear step = StepAt(bounds.Middle, matches);
        Smear[] corners =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(i => new Smear(
                    bounds.Width * (0.2 + (0.6 * (i % 2))),
                    bounds.Height * (0.2 + (0.6 * (i / 2)))
                )),
        ];
        if (corners.Any(place => matches.Any(each => StepAt(place, [each]).Length > StillStep)))
        {
            bool shifts = corners.All(place => (StepAt(place, matches) - step).Length < EvenShare * step.Length);
            return shifts ? [new Mover(step, null, ShutterMeasurement.Of(spectra, step, cancellation)?.Scored())] : [];
        }

        RegionProposal[] shapes = Changed(own, matches, noise);
        return
        [
            .. Work.Select(shapes.Length, i => Followed(shapes[i], own, matches, spectra, cancellation))
                .OfType<Mover>(),
        ];
    }

    private static Smear StepAt(Smear place, Match[] matches) =>
        matches.Aggregate(default(Smear), (sum, each) => sum + ((each.Map.Of(place) - place) * Math.Sign(each.Ahead)))
        * (1 / matches.Sum(each => Math.Abs(each.Ahead)));

    // Where a thing is, the frame differs from both neighbours; where it was or will be, only from one.
    private static RegionProposal[] Changed(LumaPyramid own, Match[] matches, float noise)
    {
        int level = Math.Clamp((int)Math.Round(Math.Log(own[0].Area / Cells, 4)), 0, own.Count - 1);
        (Plane luma, Homography outward) = (own[level], LumaPyramid.Outward(level));
        (Plane steepness, Plane changed) = (luma.GradientEnergy().Gaussian(2), luma.Blank().Fill(1));
        foreach (Match each in matches)
        {
            Plane there = Warper.Sampled(
                [each.Frame[level]],
                outward.Then(each.Map).Then(outward.Inverse),
                luma.Width,
                luma.Height
            )[0];
            Plane gaps = there.Map(luma, (a, b) => Square(a - b)).Gaussian(2);
            float usual = (Unusual * Grain.Quantile(gaps, 0.4)) + (LeastChange * LeastChange) + (noise * noise);
            changed.Set(changed, gaps, steepness, (sofar, gap, slope) =>
                sofar & Above(gap - (slope * (Slip * Slip)), usual)
            );
        }

        Plane bridged = changed
            .BoxMean(Bridge)
            .Map(v => OneWhere(Above(v, 0.04f)))
            .BoxMean(Bridge)
            .Map(v => OneWhere(Above(v, 0.96f)));
        return
        [
            .. Islands
                .Of(bridged)
                .Where(pixels => pixels.Count << (2 * level) >= SmallestArea)
                .OrderByDescending(pixels => pixels.Count)
                .Take(MostThings)
                .Select(pixels => Enlarged(RegionProposal.Of(pixels, default), 1 << level)),
        ];

        RegionProposal Enlarged(RegionProposal small, int cell)
        {
            Box box = new Box(
                small.Box.X * cell,
                small.Box.Y * cell,
                small.Box.Width * cell,
                small.Box.Height * cell
            ).Within(own[0].Bounds);
            return new RegionProposal(
                box,
                Islands.Filled(small.Hint, 1).Scaled(cell, box.Width, box.Height).Map(v => Clamp(v, 0, 1)).Lasting(),
                default
            );
        }
    }

    private static Mover? Followed(
        RegionProposal shape,
        LumaPyramid own,
        Match[] matches,
        SpectrumSet spectra,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();
        Box box = shape.Box;
        if (Math.Min(box.Width, box.Height) < SpectrumSet.SmallestSide)
        {
            return null;
        }

        var target = new Target(own, box, Windows.Core(shape.Hint));
        int reach = Math.Max(box.Width, box.Height) + 16;
        Match[] found =
        [
            .. matches
                .Select(each => target.In(each.Frame, each.Map, reach) is { } map ? each with { Map = map } : null)
                .OfType<Match>(),
        ];
        if (
            found.Length == 0
            || StepAt(box.Middle, found) is not { Length: > StillStep } step
            || found.Any(each => (StepAt(box.Middle, [each]) - step).Length > 2 * EvenShare * step.Length)
        )
        {
            return null;
        }

        // Beside one neighbour, the change also holds the place where that shows the thing.
        if (matches is [Match only])
        {
            Plane there = shape.HintOver(box.Moved((int)(step.X * only.Ahead), (int)(step.Y * only.Ahead)));
            shape = new RegionProposal(box, shape.Hint.Map(there, Min).Lasting(), default);
        }

        var part = new SpectrumSet(spectra.Image.Crop(box), spectra.Gamma, Windows.Core(shape.Hint));
        return new Mover(step, shape, ShutterMeasurement.Of(part, step, cancellation)?.Scored());
    }

    private sealed record Match(LumaPyramid Frame, double Ahead, Homography Map);
}
