using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;

namespace Unsmear.Fusion;

/// <summary>Finds a free PSF for each frame, coarse to fine, on the part of the view that shows most.</summary>
/// <param name="agreement">The frames.</param>
/// <param name="area">The box of the still in which they share their blurs.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class BurstPsfs(Agreement agreement, Box area, CancellationToken cancellation)
{
    private const int Side = 400,
        CoarseRounds = 6,
        FineRounds = 3;

    // A PSF may reach this many pixels plus this share of the longest relative kernel, and about this many cells at the
    // coarsest scale.
    private const double LeastReach = 10,
        ReachShare = 0.6,
        CoarsestReach = 6;

    // A finer scale is not worth measuring if the scene explains less than this many times the noise in this one's
    // upper frequencies.
    private const double LeastSignal = 3;

    // Chosen on simulated bursts. Frames cannot tell a blur that they share from a soft scene, and with less pruning
    // faces came out with rings.
    private static readonly Strictness Thin = new(0.0005) { Ridge = 0.02f, Faint = 0.15f };

    // The last round is near, and lets in faint parts.
    private static readonly Strictness Lenient = new(0.0001)
    {
        Sparsity = 0.04f,
        Ridge = 0.02f,
        Faint = 0.03f,
    };

    private readonly int reach = (int)
        Math.Min(LeastReach + (ReachShare * agreement.LongestBlur), Math.Min(area.Width, area.Height) / 5.0);

    private readonly Dictionary<int, Lattice> grids = [];

    /// <summary>The frames with their PSFs, each moved so that its PSF lies about its origin.</summary>
    public (SourceFrame[] Sources, JointSpectra Fit) Find(Gamma gamma)
    {
        using Recycling scope = Recycling.Open();
        int level = Math.Max(0, (int)Math.Round(Math.Log2(reach / CoarsestReach)));
        bool linearLight = gamma == Gamma.Srgb;
        (Plane[] kernels, JointSpectra fit) = Improved(
            [.. agreement.Sources.Select(_ => KernelTidying.Point(1).Gaussian(0.5))],
            level,
            linearLight,
            CoarseRounds
        );
        while (level > 0 && fit.FineSignal > LeastSignal)
        {
            level--;
            (kernels, fit) = Improved(
                Array.ConvertAll(kernels, kernel => KernelTidying.Enlarged(kernel, 2)),
                level,
                linearLight,
                level == 0 ? FineRounds : CoarseRounds
            );
        }

        if (
            gamma == Gamma.Auto
            && Improved(kernels, level, linearLight: true, FineRounds - 1) is var linear
            && linear.Fit.Cost < fit.Cost
        )
        {
            (kernels, linearLight) = (linear.Kernels, true);
        }

        (kernels, fit) = Improved(kernels, level, linearLight, 1, Lenient);
        kernels = Array.ConvertAll(kernels, kernel =>
            level == 0 ? kernel : SampledKernel.Normalised(KernelTidying.Enlarged(kernel, 1 << level))
        );
        (Statistics statistics, Smear own) = (fit.Statistics(linearLight), Centre(kernels[agreement.Reference]));
        return (
            [
                .. agreement.Sources.Zip(kernels, (source, kernel) =>
                    (
                        source with
                        {
                            Statistics = statistics,
                            Confidence = fit.Confidence,
                            Map = Homography.Shift(Centre(kernel) - own).Then(source.Map),
                        }
                    ).WithBlurOn(new Lattice(area, 1), KernelTidying.ToBlur(kernel))
                ),
            ],
            fit
        );

        static Smear Centre(Plane kernel) => KernelShape.Centre(kernel) is var (x, y) ? new Smear(x, y) : default;
    }

    /// <summary>How well the same frames fit with other blurs, on the same cells as an earlier fit.</summary>
    public JointSpectra FitOf(SourceFrame[] sources, JointSpectra like)
    {
        using Recycling scope = Recycling.Open();
        int level = int.Log2(like.Cell);
        JointKernels joint = On(sources, level, Rows.IsLinear(sources));
        Plane[] kernels = [.. sources.Select(source => KernelShape.Of(source.BlurOn(grids[level])))];
        joint.Improved([.. kernels.Select(kernel => Squared(kernel, level))], Thin);
        return joint.Fit((i, canvas) => sources[i].BlurOn(grids[level]).Response(canvas.Width, canvas.Height));
    }

    private (Plane[] Kernels, JointSpectra Fit) Improved(
        Plane[] kernels,
        int level,
        bool linearLight,
        int rounds,
        Strictness? strictness = null
    )
    {
        using Recycling scope = Recycling.Open();
        JointKernels joint = On(agreement.Sources, level, linearLight);
        kernels = Array.ConvertAll(kernels, kernel => Squared(kernel, level));
        for (int round = 0; round < rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            kernels = joint.Improved(kernels, strictness ?? Thin);
        }

        JointSpectra fit = joint.Fit((i, canvas) => KernelShape.Response(kernels[i], canvas.Width, canvas.Height));
        return (Array.ConvertAll(kernels, scope.Keep), fit);
    }

    private int ReachAt(int level) => (reach + (1 << level) - 1) >> level;

    // Unlike one photo's kernel, it keeps its origin.
    private Plane Squared(Plane kernel, int level)
    {
        int own = ReachAt(level);
        Plane framed = new Plane(kernel.Width + 2, kernel.Height + 2)
            .Paste(kernel, 1, 1)
            .Window((kernel.Width / 2) + 1 - own, (kernel.Height / 2) + 1 - own, (2 * own) + 1, (2 * own) + 1);
        return framed.Mean() > 0 ? SampledKernel.Normalised(framed) : KernelTidying.Point(own);
    }

    private JointKernels On(SourceFrame[] sources, int level, bool linearLight)
    {
        Lattice grid = grids[level] = grids.GetValueOrDefault(level)
            ?? new Lattice(agreement.Own.Textured(area, Side << level), 1 << level);
        Plane[][] views = Work.Select(sources.Length, i => Recycling.Only(() =>
            {
                (Plane[] colours, Plane seen) = sources[i].On(grid);
                return (Plane[])
                    [
                        MaskedImage.Luma(
                            linearLight ? Array.ConvertAll(colours, colour => colour.Map(Srgb.ToLight)) : colours
                        ),
                        seen.Map(grid.Resampled(agreement.Masks[i], agreement.Lattice), Lane.Min),
                    ];
            }));
        Plane usable = grid.Resampled(agreement.Support, agreement.Lattice);
        Plane? unburnt = Lamps.Usable(agreement.Own.Image.Like.With(agreement.Own.On(grid).Colours, null));
        return new JointKernels(
            [.. views.Select(view => view[0])],
            [.. views.Select(view => view[1])],
            unburnt?.Map(usable, Lane.Min) ?? usable,
            ReachAt(level),
            1 << level
        );
    }
}
