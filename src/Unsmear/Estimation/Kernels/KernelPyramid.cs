using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Estimation.Kernels;

/// <summary>
/// Measures a kernel of any shape, coarse to fine (Cho and Lee, 2009): predict the sharp edges under the kernel so far,
/// then solve for the kernel that blurs them into the picture. It needs edges, and says nothing of its own worth.
/// </summary>
/// <remarks>Each level is the most textured part at its scale, so the cost does not grow with the picture.</remarks>
internal sealed class KernelPyramid
{
    /// <summary>
    /// The price of an edge at the end of a search. Lower prices let in texture, which thickens the kernel.
    /// </summary>
    public const double LastPrice = 0.001;

    /// <summary>The ratio between the sizes of two levels.</summary>
    public const double Step = 1.41421356;

    // From the finest level up. Coarse rounds are cheap, and it is there that a search finds its way or loses it.
    private static readonly int[] Rounds = [2, 3, 5, 10];

    private const int Levels = 12;

    // The kernel's reach at the coarsest level, how far it may outgrow what was asked, and how much from level to
    // level.
    private const double SmallestReach = 1.5,
        Overreach = 1.3,
        Room = 1.4;

    private readonly Lazy<(Plane Picture, Plane? Usable)>[] levels;

    /// <param name="image">The picture.</param>
    /// <param name="linearLight">Whether to undo the sRGB curve.</param>
    /// <param name="side">About how large a part to use at each level.</param>
    public KernelPyramid(MaskedImage image, bool linearLight, int side)
    {
        (Plane blurred, Plane? usable) = (linearLight ? SpectrumSet.LightOf(image) : image.Grey, Lamps.Usable(image));
        float gain = (float)(SharpEdges.Contrast / Math.Max(1e-3, blurred.Deviation()));
        levels =
        [
            .. Enumerable
                .Range(0, Levels)
                .Select(level => new Lazy<(Plane, Plane?)>(() =>
                {
                    using Recycling scope = Recycling.Open();
                    (Plane part, Box box) = Textured(level);
                    return (part, usable is null ? null : Shrunk(usable, level).Crop(box).Lasting());
                })),
        ];

        (Plane, Box) Textured(int level)
        {
            using Recycling scope = Recycling.Open();
            Plane scaled = Shrunk(blurred, level);
            Box box = TexturedBoxes.Find(scaled, side, 1)[0];
            return (scaled.Crop(box).Map(v => v * gain).Lasting(), box);
        }

        static Plane Shrunk(Plane plane, int level) => level == 0 ? plane : plane.Scaled(Math.Pow(Step, -level));
    }

    /// <summary>
    /// The kernel that grows from a point, while the price of an edge falls to <see cref="LastPrice"/>.
    /// </summary>
    public Plane Search(int reach, Strictness first, CancellationToken cancellation)
    {
        int coarsest = Math.Clamp((int)Math.Log(reach / SmallestReach, Step), 0, Levels - 1);
        return Descend(KernelTidying.Point(1).Gaussian(0.5), coarsest, reach * Overreach, first, cancellation);
    }

    /// <summary>
    /// The kernel that grows from this one, which is given at the size of the level where the search begins.
    /// </summary>
    public Plane Descend(Plane kernel, int from, double reach, Strictness first, CancellationToken cancellation)
    {
        for (int level = from; level >= 0; level--)
        {
            kernel = level == from ? kernel : KernelTidying.Enlarged(kernel, Step);
            int within = (int)
                Math.Min(Math.Ceiling(reach * Math.Pow(Step, -level)), (KernelTidying.Span(kernel) * Room / 2) + 3);
            int rounds = Rounds[Math.Min(level, Rounds.Length - 1)];
            kernel = Improved(
                kernel,
                level,
                within,
                Enumerable
                    .Range(1, rounds)
                    .Select(round =>
                        first with
                        {
                            Price =
                                first.Price
                                * Math.Pow(
                                    LastPrice / first.Price,
                                    (from - level + ((double)round / rounds)) / (from + 1)
                                ),
                        }
                    ),
                cancellation
            );
        }

        return kernel;
    }

    /// <summary>The kernel after these rounds at one level.</summary>
    public Plane Improved(
        Plane kernel,
        int level,
        int reach,
        IEnumerable<Strictness> rounds,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();
        var edges = new SharpEdges(levels[level].Value.Picture, levels[level].Value.Usable, reach);
        foreach (Strictness round in rounds)
        {
            cancellation.ThrowIfCancellationRequested();
            Plane start = KernelTidying.Framed(kernel, reach);
            kernel = Recycling.Only(() =>
                KernelTidying.Pruned(edges.Equations(start, round).Solve(start, round), round.Faint, round.LightIsland)
            );
        }

        return scope.Keep(kernel);
    }
}
