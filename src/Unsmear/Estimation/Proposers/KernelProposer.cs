using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers free kernels from a few starts. No start wins always: one that keeps only strong edges suits dense texture.
/// </summary>
internal sealed class KernelProposer(params KernelProposer.Start[] starts) : IProposer
{
    private static readonly Strictness OnePiece = new(0.012)
    {
        Sparsity = 0.1f,
        Evenness = 0,
        LightIsland = 0.3f,
    };

    public static KernelProposer Gentle { get; } =
        new(new(16, new(0.004) { Sparsity = 0.1f, Ridge = 0.05f }), new(38, new(0.007)));

    public static KernelProposer Bold { get; } =
        new(new(46, OnePiece), new(30, new(0.014), InLight: true), new(75, new(0.002), FromLine: true));

    public static KernelProposer Long { get; } =
        new(new(75, new(0.008) { Sparsity = 0.2f, Ridge = 0.15f }), new(75, OnePiece with { Price = 0.006 }));

    public BlurKind Kind => BlurKind.Path;

    public double Cost => starts.Length / 3.0;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        // A kernel that is more than half as wide as the picture leaves too few edges whole.
        Box bounds = context.SpectrumSet.Image.Bounds;
        int widest = Math.Max(2, Math.Min(bounds.Width, bounds.Height) / 4);
        Start[] fitting =
        [
            .. starts
                .Where(start => this != Long || start.Reach < 1.3 * widest)
                .Select(start =>
                    start with
                    {
                        Reach = Math.Min(start.Reach, widest),
                        InLight = LightOf(start, context.SpectrumSet.Gamma),
                    }
                )
                .Distinct(),
        ];
        KernelPyramid[] pyramids = Array.ConvertAll(fitting, start => context.Pyramid(start.InLight));
        Smear line = context.Line.Blur.Typical;
        return Work.Select(fitting.Length, i =>
        {
            using Recycling scope = Recycling.Open();
            Start start = fitting[i];
            Plane kernel = start.FromLine
                ? FromLine(pyramids[i], line, start, context.Cancellation)
                : pyramids[i].Search(start.Reach, start.First, context.Cancellation);
            return new Candidate(KernelTidying.ToBlur(kernel), Origin.Kernel)
            {
                LinearLight = start.InLight,
                Diagnostics =
                [
                    ("kernel's span over its reach", (double)KernelTidying.Span(kernel) / start.Reach),
                    ("kernel's strictness", start.First.LightIsland * 3),
                    ("kernel began as the line", start.FromLine ? 1 : 0),
                ],
            };
        });
    }

    private static bool LightOf(Start start, Gamma gamma) => gamma == Gamma.Auto ? start.InLight : gamma == Gamma.Srgb;

    // The search begins where the line is about this long, so that its errors are within a pixel or two.
    private static Plane FromLine(KernelPyramid pyramid, Smear line, Start start, CancellationToken cancellation)
    {
        const double CoarseLength = 12;
        line *= Math.Min(1, 2 * start.Reach / Math.Max(line.Length, 1));
        int level = Math.Max(1, (int)Math.Log(Math.Max(line.Length, 1) / CoarseLength, KernelPyramid.Step));
        Plane kernel = SampledKernel.Of((line * Math.Pow(KernelPyramid.Step, -level)).ToBlur(), centred: true);
        return pyramid.Descend(kernel, level, start.Reach, start.First, cancellation);
    }

    /// <summary>Where a search begins.</summary>
    /// <param name="Reach">How far the kernel may reach from its middle.</param>
    /// <param name="First">The prices at the coarsest level.</param>
    /// <param name="InLight">Whether to search in linear light.</param>
    /// <param name="FromLine">Whether to start from the best straight smear, and not from a point.</param>
    internal sealed record Start(int Reach, Strictness First, bool InLight = false, bool FromLine = false);
}
