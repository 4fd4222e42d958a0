using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Scoring;

/// <summary>
/// What the scorer is told of a blur that differs from place to place: what the smear map says, and what a trial
/// restoration of its luma shows.
/// </summary>
internal static class LocalFeatures
{
    private const int TrialSide = 224,
        FieldTrials = 3;
    private const double LeastMisfit = 0.008;

    public static (string, double)[] Of(MaskedImage image, SmearMap map, Candidate part, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        (Box box, double area) = part.Support is { } shape
            ? (shape.Box, shape.Area)
            : (image.Bounds, image.Bounds.Area);
        return
        [
            ("support's area", Math.Log(Math.Min(area, 2e5))),
            ("support's share of its box", area / box.Area),
            ("support's share of the picture", area / image.Bounds.Area),
            ("support's share of what moved", part.Support is null ? 1 : map.ShareOfMoved(part.Support)),
            ("support's length in smears", Math.Log(Math.Min(Extent(box, part.Blur.Typical), 40))),
            ("map's moving share", map.MovingShare),
            .. Readings(map, part, image.Bounds),
            .. Trials(image, part, cancellation),
        ];
    }

    /// <summary>
    /// Fields and steps are all tried on the same boxes, so these of their facts are also scores. More is better.
    /// </summary>
    public static IEnumerable<(string, double)> Compared((string Name, double Value)[] facts) =>
        from score in ((string Name, string Fact, int Sign)[])
            [
                ("field's sparsity", "added sparsity", 1),
                ("field's peakedness", "added peakedness", 1),
                ("field's lack of ripples", "added ripples", -1),
                ("field's lack of overshoot", "overshoot", -1),
            ]
        join fact in facts on $"trial's {score.Fact}" equals fact.Name
        select (score.Name, score.Sign * fact.Value);

    // How many smears long it is, along the smear.
    private static double Extent(Box box, Smear smear) =>
        1 / (Math.Max(Math.Abs(smear.X) / box.Width, Math.Abs(smear.Y) / box.Height) + 1e-3);

    // The map's chance of the part's smear and of none, within it, around it and far from it. Flat cells have little
    // say.
    private static IEnumerable<(string, double)> Readings(SmearMap map, Candidate part, Box picture)
    {
        Plane same = part.Blur is VaryingBlur varying
                ? map.ChanceOf(varying.Typical.Length, place => varying.SmearAt(place, picture))
                : map.ChanceOf(part.Support!.Smear),
            inside = part.Support is null ? map.Moved.Blank().Fill(1) : map.Gate.InCells(part.Support),
            near = inside.BoxMean(4).Map(share => OneWhere(Above(share, 0.01f)));
        (string, Plane)[] zones =
        [
            ("within", inside),
            ("around", near.Map(inside, (a, b) => Max(a - b, 0))),
            ("far off", near.Map(v => Lanes.One - v)),
        ];
        return from zone in zones
            let weights = zone.Item2.Map(map.Gate.Detail, (a, b) => a * b)
            where weights.Mean() * weights.Area > 1
            from plane in ((string Name, Plane Values)[])
                [("same smear", same), ("moved", map.Moved), ("gate", map.Gate.Moved)]
            select ($"{plane.Name} {zone.Item1}", plane.Values.MeanProduct(weights) / weights.Mean());
    }

    private static (string, double)[] Trials(MaskedImage image, Candidate part, CancellationToken cancellation)
    {
        Box whole =
            part.Origin == Origin.Thing
                ? ObjectSolver.Window(((ObjectsBlur)part.Blur).Objects[0], image.Bounds)
                : image.Bounds;
        int side = Math.Max(
            part.Origin == Origin.Thing ? TrialSide : 2 * TrialSide / 3,
            (int)(5 * part.Blur.Typical.Length)
        );
        Plane grey = whole == image.Bounds ? image.Grey : image.Grey.Crop(whole);
        (string Name, double Value)[][] trials =
        [
            .. TexturedBoxes
                .Find(grey, side, part.Origin == Origin.Thing ? 1 : FieldTrials)
                .Select(box =>
                    Trial(
                        image.With([grey.Crop(box)], null),
                        Rescaled.Part(part.Blur, box.Moved(whole.X, whole.Y), 1),
                        image.IsColour,
                        cancellation
                    )
                ),
        ];
        return [.. trials[0].Select((first, i) => ($"trial's {first.Name}", trials.Average(trial => trial[i].Value)))];
    }

    private static (string, double)[] Trial(
        MaskedImage part,
        Blur blur,
        bool linearLight,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();
        Plane before = part.Grey;
        double noise = Math.Max(Grain.Noise(before), part.Rounding),
            contrast = before.Deviation() + 1e-3;
        var statistics = new Statistics(noise, double.Hypot(noise, LeastMisfit), Statistics.UsualDetail, linearLight);
        Plane after = blur.ChangesNothing
            ? before
            : SceneSolver
                .Solve(part, blur, statistics, new RestoreOptions { Quality = Quality.Fast }, default, cancellation)[0]
                .Map(v => v / part.White);
        Plane changed = before.Map(after, (was, now) => OneWhere(Above(Abs(now - was), 1e-5f))),
            clipped = after.Map(v => Clamp(v, 0, 1));
        (SharpnessMeasures was, SharpnessMeasures now, double share) = (
            SharpnessMeasures.Of(before),
            SharpnessMeasures.Of(clipped),
            changed.Mean() + 0.01
        );
        (float least, float greatest) = before.Range();
        Plane step = clipped.Map(before, (a, b) => a - b);
        return
        [
            ("noise", Math.Log(noise)),
            ("contrast", Math.Log(contrast)),
            ("burnt-out share", 1 - before.ShareBelow(0.97f)),
            ("sparsity before", was.Sparsity),
            ("peakedness before", was.Peakedness),
            ("added sparsity", (now.Sparsity - was.Sparsity) / share),
            ("added ripples", (now.Ripples - was.Ripples) / share),
            ("added peakedness", (now.Peakedness - was.Peakedness) / share),
            ("change", Size(step)),
            ("coarse change", Size(step.Gaussian(1.2))),
            ("overshoot", Size(after.Map(v => v - Clamp(v, least, greatest)))),
            ("excess over black and white", Size(after.Map(clipped, (a, b) => a - b))),
            ("slope", Math.Log(1e-3 + Math.Sqrt(before.GradientEnergy().MeanProduct(changed) / share))),
        ];

        double Size(Plane plane) => Math.Log(1e-3 + Math.Sqrt(plane.MeanProduct(plane) / share));
    }
}
