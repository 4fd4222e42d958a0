using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Where each frame shows what the still's own does.
/// </summary>
/// <param name="Sources">The frames, with their exposures matched and their flows.</param>
/// <param name="Reference">The place among them of the still's own.</param>
/// <param name="Lattice">The grid of the masks.</param>
/// <param name="Masks">For each frame, from 0 to 1: how far it may be trusted. The still's own always is.</param>
internal sealed record Agreement(SourceFrame[] Sources, int Reference, Lattice Lattice, Plane[] Masks)
{
    // All frames are in memory at once, so together they get this many cells, and each at most that many.
    private const double AllCells = 6e6,
        MostCells = 3e5;

    // The frames that say whether a place belongs to the view or the thing that is followed.
    private const int Nearest = 4;

    public SourceFrame Own => Sources[Reference];

    /// <summary>From 0 to 1: whether the frames show one scene there, and not something that slides past it.</summary>
    public Plane Support { get; private init; } = Masks[Reference];

    /// <summary>For each frame, the share of the fine detail of that scene which it contradicts.</summary>
    public double[] Contradicted { get; private init; } = [];

    /// <summary>About how many pixels longer the worst frame's blur is than the best that the frames show.</summary>
    public double LongestBlur { get; private init; }

    /// <param name="aligned">The frames.</param>
    /// <param name="area">The box of the still that is fused.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Agreement Of(AlignedFrames aligned, Box area, CancellationToken cancellation)
    {
        int reference = aligned.Reference;
        SourceFrame[] sources = Exposures.Matched(aligned.Sources, aligned.Sources[reference], aligned.Region ?? area);
        var grid = Lattice.Over(area, Math.Min(MostCells, AllCells / sources.Length));
        using Recycling scope = Recycling.Open();
        Plane focus = grid.Within(aligned.Region);
        PathBlur[] kernels = KernelsOf(
            sources,
            reference,
            grid,
            aligned.Region is null ? focus : focus.Map(Windows.Taper(focus.Bounds), (a, b) => a * Sqrt(Max(b, 0)))
        );
        Agreement found = Under(sources, reference, grid, aligned.Region, kernels, linearLight: false, cancellation);
        return found.Kept(scope) with { LongestBlur = kernels.Max(kernel => kernel.Length) * grid.Cell };
    }

    /// <summary>The frames compared again under their own PSFs, which fit better than relative kernels.</summary>
    public Agreement UnderOwnBlurs(Box? region, bool linearLight, CancellationToken cancellation) =>
        Under(
            [.. Sources.Select(source => source with { Flow = null })],
            Reference,
            Lattice,
            region,
            [.. Sources.Select(source => source.BlurOn(Lattice))],
            linearLight,
            cancellation
        );

    /// <summary>The same, for use after a scope.</summary>
    public Agreement Kept(Recycling scope) =>
        this with
        {
            Sources = [.. Sources.Select(source => source with { Flow = source.Flow?.Kept(scope) })],
            Masks = Array.ConvertAll(Masks, scope.Keep),
            Support = scope.Keep(Support),
        };

    private static Agreement Under(
        SourceFrame[] sources,
        int reference,
        Lattice grid,
        Box? region,
        IConvolution[] kernels,
        bool linearLight,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();
        (Plane focus, Plane[] own) = (grid.Within(region), sources[reference].On(grid).Colours);

        // A box's rim shows the background, which slides past.
        focus = region is { } box ? grid.Resampled(Windows.Taper(box), new Lattice(box, 1)).Map(focus, Min) : focus;
        FrameMatch[] compared = Work.Select(sources.Length, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            return i == reference
                ? new FrameMatch(sources[i], focus.Blank().Fill(1), focus.Blank().Fill(1))
                : new CrossRelation(own, kernels[reference], grid, focus, linearLight).Of(sources[i], kernels[i]);
        });
        Plane[] masks = [.. compared.Select(each => each.Seen.Map(each.Agrees, (a, b) => a * b))];
        Plane support = SupportOf(compared, reference),
            detail = MaskedImage
                .Luma(own)
                .GradientEnergy()
                .Gaussian(CrossRelation.Neighbourhood)
                .Map(region is null ? support : Windows.Core(support), focus, (slope, a, b) => Sqrt(slope) * a * b);
        double[] contradicted =
        [
            .. compared.Zip(masks, (each, mask) =>
                1 - ((mask.MeanProduct(detail) + 1e-9) / (each.Seen.MeanProduct(detail) + 1e-9))
            ),
        ];
        EndBrokenTracks(masks, reference);
        return new Agreement([.. compared.Select(each => each.Source)], reference, grid, masks)
        {
            Support = support,
            Contradicted = contradicted,
        }.Kept(scope);
    }

    /// <summary>The same for some of the frames, among which is the still's own.</summary>
    public Agreement Among(Func<SourceFrame, bool> isUsed)
    {
        int[] used = [.. Enumerable.Range(0, Sources.Length).Where(i => isUsed(Sources[i]))];
        return new(
            [.. used.Select(i => Sources[i])],
            Array.IndexOf(used, Reference),
            Lattice,
            [.. used.Select(i => Masks[i])]
        )
        {
            Support = Support,
            Contradicted = [.. used.Select(i => Contradicted[i])],
            LongestBlur = LongestBlur,
        };
    }

    /// <summary>From 0 to 1: a place is known from the frames as far as they agree along its smear.</summary>
    public Plane Determined() =>
        Recycling.Only(() =>
            Blurring.Of([Support], Own.BlurOn(Lattice))[0].Gaussian(2).Map(v => Clamp((v - Lane.Of(0.55f)) * 4, 0, 1))
        );

    /// <summary>The frames on any grid.</summary>
    public FrameStack StackOn(Lattice grid) => FrameStack.Of(Work.Select(Sources.Length, i =>
            {
                (Plane[] colours, Plane seen) = Sources[i].On(grid);
                return (
                    colours,
                    i == Reference ? seen.Fill(1) : seen.Set(seen, grid.Resampled(Masks[i], Lattice), (a, b) => a * b)
                );
            }), Reference);

    private static PathBlur[] KernelsOf(SourceFrame[] sources, int reference, Lattice grid, Plane focus)
    {
        using Recycling scope = Recycling.Open();
        (Plane[] Colours, Plane Seen)[] views = Work.Select(sources.Length, i =>
        {
            Plane[] both = Recycling.Only(() =>
                sources[i].On(grid) is var (colours, seen) ? [MaskedImage.Luma(colours), seen] : (Plane[])[]
            );
            return (both[..1], both[1]);
        });
        Work.Each(views.Length, i =>
        {
            using Recycling each = Recycling.Open();
            views[i].Seen.Set(views[i].Seen, RoughlyAlike(views[reference].Colours[0], views[i].Colours[0]), Min);
        });
        Plane guide = FrameStack.Of(views, reference).Combined(Combine.Accumulate).Colours[0];
        int reach = Math.Clamp(Math.Min(grid.Width, grid.Height) / 8, 4, 24);
        (int width, int height) = (FftSize.AtLeast(grid.Width, Count), FftSize.AtLeast(grid.Height, 2));
        return Work.Select(sources.Length, i =>
        {
            using Recycling each = Recycling.Open();
            return RelativeKernel.Of(
                guide.Window(0, 0, width, height),
                views[i].Colours[0].Window(0, 0, width, height),
                new Plane(width + 2, height + 2).Paste(focus.Map(views[i].Seen, Min), 1, 1).Crop(1, 1, width, height),
                reach
            );
        });
    }

    // No blur makes a coarse difference where either frame has no coarse slope. A thing that only one of them shows
    // does, and would bend the kernels until they hid it.
    private static Plane RoughlyAlike(Plane first, Plane second)
    {
        const int Cell = 4;
        const float FarthestSlip = 3;
        (Plane a, Plane b) = (first.Pooled(Cell).Gaussian(1), second.Pooled(Cell).Gaussian(1));
        Plane errors = a.Map(b, (p, q) => Square(p - q));
        var usual = Lane.Of((8 * Grain.Quantile(errors, 0.5)) + 1e-4f);
        return errors
            .Map(a.GradientEnergy().Gaussian(2), b.GradientEnergy().Gaussian(2), (error, one, other) =>
                OneWhere(Above(error - MulAdd(Min(one, other), Lane.Of(FarthestSlip * FarthestSlip), usual), 0))
            )
            .BoxMean(2)
            .Map(share => OneWhere(Below(share, 0.1f)))
            .Scaled(Cell, first.Width, first.Height);
    }

    private static Plane SupportOf(FrameMatch[] compared, int reference)
    {
        const float Unseen = 0.05f;
        (Plane agreeing, Plane seeing) = (compared[0].Seen.Blank().Fill(Unseen), compared[0].Seen.Blank().Fill(Unseen));
        foreach (
            (_, (_, Plane seen, Plane agrees)) in compared
                .Index()
                .OrderBy(each => Math.Abs(each.Index - reference))
                .Skip(1)
                .Take(Nearest)
        )
        {
            agreeing.Set(seen, agrees, agreeing, MulAdd);
            seeing.Set(seeing, seen, (a, b) => a + b);
        }

        return agreeing.Map(seeing, (a, b) => Clamp((a / b * 3) - Lane.Of(0.4f), 0, 1));
    }

    // A place that was hidden for long may since have been taken by a like thing, as a tracked one may.
    private static void EndBrokenTracks(Plane[] masks, int reference)
    {
        foreach (int way in (int[])[-1, 1])
        {
            for (int i = reference + (way * (Tracker.MostHidden + 2)); i >= 0 && i < masks.Length; i += way)
            {
                using Recycling scope = Recycling.Open();
                Plane lately = masks[i].Blank();
                for (int back = 1; back <= Tracker.MostHidden + 1; back++)
                {
                    lately.Set(lately, masks[i - (way * back)], Max);
                }

                masks[i].Set(masks[i], lately, (own, before) => Min(own, before * 2));
            }
        }
    }
}
