using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Spectra;
using static Unsmear.Estimation.Spectra.PixelCosts;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>A moving object, the chance that its smear is real, and its cells.</summary>
internal sealed record FoundObject(MovingObject Object, double Belief, Plane Cells)
{
    /// <summary>The share of a box of the picture that the object covers.</summary>
    public double Share(Box box) =>
        Cells
            .Crop(new Box(box.X / Cell, box.Y / Cell, box.Width / Cell, box.Height / Cell).Within(Cells.Bounds))
            .Mean();
}

/// <summary>
/// Finds moving objects: a patch proposes a smear, the cells that prefer it make the outline, and the outline's
/// spectrum measures it.
/// </summary>
internal static class ObjectSearch
{
    // The gain from zeros at which an object is as likely as not; patches of sharp photographs stay well under it.
    private const double EvenRipple = 30;

    // A patch that lies partly on the background shows less than its object will. Over a whole outline, the regions of
    // sharp photographs reach about 20 nats and the faintest objects 35, so that gain counts a little less.
    private const double LeastSeedRipple = 20,
        OutlineShare = 0.85;

    // An object must cover this share of the patch that proposed it.
    private const double LeastShare = 0.3;

    private const int MostSeeds = 8;

    public static List<FoundObject> Anywhere(PatchGrid grid, CancellationToken cancellation)
    {
        var found = new List<FoundObject>();
        List<(Patch Patch, double Ripple)> seeds = Seeds(grid.Patches);
        for (int tried = 0; tried < MostSeeds && seeds.Count > 0 && seeds[0].Ripple > LeastSeedRipple; tried++)
        {
            cancellation.ThrowIfCancellationRequested();
            (Patch seed, double ripple) = seeds[0];
            FoundObject? thing = Grow(grid.Grey, null, seed, seed.Best.Smear, ripple, holdSmear: false);
            seeds.RemoveAll(other =>
                other.Patch == seed
                || (other.Patch.Box.Within(seed.Box).Area > 0 && other.Patch.Best.Smear.DistanceTo(seed.Best.Smear) < 2)
                || thing?.Share(other.Patch.Box) > 0.4
            );
            if (
                thing is { Belief: > 0.5 }
                && !HasSharpEnds(grid.Grey, thing.Object)
                && found.All(other => other.Cells.Mean(thing.Cells, (a, b) => a * b) < 0.3 * thing.Cells.Mean())
            )
            {
                found.Add(thing);
            }
        }

        return found;
    }

    // Along a smear, the slope times the length cannot pass white, but in the shadows, which a camera's curve steepens.
    // The slats of a shutter have a smear's zeros, and their ends are steeper than that.
    private static bool HasSharpEnds(Plane grey, MovingObject thing)
    {
        const float Steepest = 1.1f,
            Shadow = 0.3f;
        const double MostShare = 0.002;
        using Recycling scope = Recycling.Open();
        (Plane calm, Smear smear) = (grey.Crop(thing.Box).Gaussian(1), thing.Smear!.Smear);
        Plane inside = Outlines.Mask(thing, thing.Box).BoxMean(5).Map(share => Lane.OneWhere(Lane.Above(share, 0.99f)));
        Plane steep = calm.Shifted(smear.X / smear.Length, smear.Y / smear.Length)
            .Map(calm, (next, here) =>
                Lane.OneWhere(
                    Lane.Above(Lane.Abs(next - here) * (float)smear.Length, Steepest) & Lane.Above(here, Shadow)
                )
            );
        return steep.MeanProduct(inside) > MostShare * inside.Mean();
    }

    private static double Belief(double ripple) => 1 / (1 + Math.Pow(EvenRipple / Math.Max(ripple, 1e-3), 4));

    // Shorter smears than this cannot be told from a soft background.
    private static List<(Patch Patch, double Ripple)> Seeds(Patch[] patches)
    {
        Patch[] likely = [.. patches.Where(patch => patch.Best.Smear.Length > 5)];
        return
        [
            .. likely.Zip(Work.Select(likely.Length, i => likely[i].Ripple())).OrderByDescending(seed => seed.Second),
        ];
    }

    /// <summary>The object in a box that the user drew, with whatever was left out of it filled in.</summary>
    public static (MovingObject Object, double Confidence) InBox(
        Plane grey,
        MovingObject stated,
        double? length,
        double? angle
    )
    {
        Box box = stated.Box;
        if (
            stated.Smear is { } known
            && (
                stated.Outline.Count > 0
                || known.ChangesNothing
                || Math.Min(box.Width, box.Height) < SpectrumSet.SmallestSide
            )
        )
        {
            return (stated, 1);
        }

        if (Math.Min(box.Width, box.Height) < SpectrumSet.SmallestSide)
        {
            throw new UnsmearException(
                $"The box {box} is too small to measure; it needs {SpectrumSet.SmallestSide} pixels a side, "
                    + "or a stated length and angle."
            );
        }

        // The box's corners are mostly background, so its middle proposes the smear.
        Patch[] patches =
        [
            .. ((double[])[0.5, 0.7, 1])
                .Select(share => box.Grown(-(int)(box.Width * (1 - share) / 2), -(int)(box.Height * (1 - share) / 2)))
                .SelectMany(part =>
                    part.Width < 0.6 * box.Width
                        ? TexturedBoxes.Grid(
                            box.Grown(-box.Width / 10, -box.Height / 10),
                            part.Width,
                            part.Height,
                            part.Width / 3,
                            part.Height / 3
                        )
                        : [part]
                )
                .Where(part => Math.Min(part.Width, part.Height) >= SpectrumSet.SmallestSide)
                .Select(part => new Patch(grey, part)),
        ];
        var middle = new SpectralView([grey.Crop(patches[^1].Box.Area > 10_000 ? patches[^2].Box : box)]);
        Smear? given = stated.Smear?.Smear
            ?? (
                angle is { } degrees ? Smear.Of(LineSearch.WithAngle(middle, degrees).Smear.Length, degrees)
                : length is { } distance ? Smear.Of(distance, LineSearch.WithLength(middle, distance).Smear.Angle)
                : null
            );
        Smear[] guesses = given is null ? [.. LineSearch.Leading(middle).Select(fit => fit.Smear)] : [];
        Work.Each(patches.Length, i => patches[i].Search(given is null ? 4 : 0, guesses));
        (Patch? seed, double ripple) = given is { } smear
            ? (patches.MaxBy(patch => patch.GainOf(smear)), 100)
            : Seeds(patches).FirstOrDefault();
        Smear first = given ?? seed?.Best.Smear ?? default;
        FoundObject? found = seed is null ? null : Grow(grey, box, seed, first, ripple, holdSmear: given is not null);
        double belief = found?.Belief ?? 0;
        return given is not null
                ? (
                    stated with
                    {
                        Smear = stated.Smear ?? first.ToBlur(),
                        Outline = found?.Object.Outline ?? [],
                    },
                    stated.Smear is null ? belief : 1
                )
            : belief > 0.02 ? (found!.Object with { Box = box }, belief)
            : (stated with { Smear = new LineBlur(0, 0) }, 0.5);
    }

    /// <summary>A window over an object's box that tapers inwards from its outline.</summary>
    public static Plane Taper(MovingObject thing)
    {
        double softness = Math.Max(4, Math.Min(thing.Box.Width, thing.Box.Height) / 14.0);
        return Outlines
            .Mask(thing, thing.Box)
            .Gaussian(softness)
            .Map(inside => Square(Max((inside * 2) - Lanes.One, 0)));
    }

    private static FoundObject? Grow(Plane grey, Box? drawn, Patch seed, Smear smear, double ripple, bool holdSmear)
    {
        Box within = drawn ?? grey.Bounds;
        Plane cells = ObjectRegion.Find(
            ObjectRegion.LogLikelihoodRatio(grey.Crop(within), smear, seed.Noise),
            seed.Box.Moved(-within.X, -within.Y),
            drawn is not null
        );
        List<IReadOnlyList<(int X, int Y)>> outline = Outlines.Trace(cells, Cell, within);
        (int X, int Y)[] corners = [.. outline.SelectMany(ring => ring)];
        Box box =
            corners.Length == 0
                ? default
                : new Box(
                    corners.Min(c => c.X),
                    corners.Min(c => c.Y),
                    corners.Max(c => c.X) - corners.Min(c => c.X),
                    corners.Max(c => c.Y) - corners.Min(c => c.Y)
                );
        if (Math.Min(box.Width, box.Height) < SpectrumSet.SmallestSide)
        {
            return null;
        }

        // The whole object measures the smear better than one patch, unless its outline took in some background.
        var thing = new MovingObject(box) { Outline = outline };
        var view = new SpectralView([grey.Crop(box)], Taper(thing));
        SpectrumFit fit = Whittle.Fit(view.Fine, view.Start(new LineModel(), smear.X, smear.Y), 10);
        smear =
            !holdSmear && fit.Fill < 0.3 && fit.Smear.DistanceTo(smear) < 1
                ? view.Periodogram.Unbiased(fit.Smear)
                : smear;
        SpectrumFit coarse = Whittle.Fit(view.Coarse, fit, 6);
        double whole = fit.Fill < 0.5 ? OutlineShare * (LineSearch.Trend(view.Coarse, coarse).Cost - coarse.Cost) : 0;

        // Sharp background in the seed overshoots under any smear, so an object with clear zeros is tried in its middle
        // too.
        Box[] trials = whole > EvenRipple ? [seed.Box, box.Grown(-box.Width / 5, -box.Height / 5)] : [seed.Box];
        double overshoot = trials.Min(part => new LinearTrial(grey.Crop(part), smear.ToBlur()).Overshoot);
        var found = new FoundObject(
            thing with
            {
                Smear = smear.ToBlur(),
            },
            Belief(Math.Max(whole, ripple * Math.Min(1, 2 * (1 - fit.Fill)))) / (1 + Math.Pow(overshoot / 0.8, 6)),
            cells
        );
        return drawn is not null || found.Share(seed.Box) > LeastShare ? found : null;
    }
}
