using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers kernels cut from the trails of lamps and glints (after Hu, Cho, Wang and Yang, 2014). Every point of light
/// leaves the same trail, so the best one is thin and has many likenesses.
/// </summary>
internal sealed class TrailProposer : IProposer
{
    private const int Shortest = 6,
        Longest = 150,
        Rim = 7,
        MostCompared = 36,
        PartSide = 1400;

    // How far a trail rises above its surroundings, in stored values, and how many times the noise at least.
    private const float Rise = 0.07f,
        NoiseMultiple = 5;

    // Trails that correlate this well are the same trail.
    private const double Alike = 0.8;

    public BlurKind Kind => BlurKind.Path;

    public double Cost => 0.4;

    /// <summary>The trail in a box that the user drew, as it is and fitted to the picture's edges.</summary>
    /// <exception cref="UnsmearException">The box holds no trail.</exception>
    public static IReadOnlyList<Candidate> InBox(SearchContext context, Box box)
    {
        Plane? kernel = LampTrail.Cut(context.SpectrumSet.Image.Crop(box));
        return kernel is null || KernelTidying.Span(kernel) < 3
            ? throw new UnsmearException(
                ErrorCode.NothingFound,
                $"The box {box} holds no trail; draw it around one streak of light, with a little dark all round."
            )
            : Forms(context, kernel, Alike);
    }

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        Streak[] streaks = [.. Kernels(context.SpectrumSet.Image).Select(kernel => new Streak(kernel))];
        double[] support = Work.Select(streaks.Length, i =>
            streaks.Where(other => other != streaks[i]).Select(streaks[i].Likeness).OrderDescending().Take(3).Sum() / 3
        );
        var ranked = streaks
            .Zip(support)
            .OrderByDescending(each => (each.Second + 0.1) * (each.Second + 0.1) * Math.Sqrt(each.First.Slenderness))
            .ToList();
        if (ranked is not [var (best, bestSupport), ..])
        {
            return [];
        }

        var unlike = ranked.Where(each => best.Likeness(each.First) < Alike).Take(1);
        return
        [
            .. Forms(context, best.Kernel, bestSupport),
            .. unlike.Select(each => Offer(Thinned(each.First.Kernel), each.Second, 1)),
        ];
    }

    private static Plane[] Kernels(MaskedImage image)
    {
        Box textured = TexturedBoxes.Find(image.Grey, PartSide, 1)[0];
        return Recycling.Only(() =>
        {
            MaskedImage part = image.Crop(textured);
            return
            [
                .. BrightStreaks(part.Grey).Select(box => LampTrail.Cut(part.Crop(box))).OfType<Plane>().Where(IsWhole),
            ];
        });
    }

    private static Candidate Offer(Plane kernel, double support, int form) =>
        new(KernelTidying.ToBlur(kernel), Origin.Trail)
        {
            Diagnostics = [("trail's support", support), ("trail's form", form)],
        };

    // A lamp has a size of its own, and burns its trail flat. What stands above its own surroundings is the trail's
    // spine.
    private static Plane Thinned(Plane kernel)
    {
        double width = Math.Max(1, 1 / (kernel.MeanProduct(kernel) * kernel.Area * KernelTidying.Span(kernel)));
        Plane soft = kernel.Gaussian(0.3 + (width / 5));
        return SampledKernel.Normalised(
            soft.Map(soft.Gaussian(0.5 + (width / 2.5)), (own, around) => Max(own - around, 0))
        );
    }

    private static Candidate[] Forms(SearchContext context, Plane kernel, double support)
    {
        Plane thin = Thinned(kernel);
        var strictness = new Strictness(KernelPyramid.LastPrice) { Sparsity = 0.2f };
        Plane fitted = context
            .Pyramid(linearLight: false)
            .Improved(
                thin,
                0,
                (KernelTidying.Span(thin) / 2) + 2,
                Enumerable.Repeat(strictness, 2),
                context.Cancellation
            );
        return [Offer(kernel, support, 0), Offer(fitted, support, 2)];
    }

    // What runs out of its box is part of something larger.
    private static bool IsWhole(Plane kernel) =>
        kernel.Bounds.Grown(-1, -1).Contains(KernelTidying.Extent(kernel)) && KernelTidying.Span(kernel) >= Shortest;

    private static Box[] BrightStreaks(Plane grey)
    {
        using Recycling scope = Recycling.Open();
        float least = Math.Max(Rise, NoiseMultiple * Grain.Noise(grey));
        Plane surroundings = grey.Pooled(4).Gaussian(2.5).Scaled(4, grey.Width, grey.Height);
        Plane rise = grey.Gaussian(1).Map(surroundings, (v, around) => (v - around) & Above(v - around, least));
        return
        [
            .. Islands
                .Of(rise)
                .Select(island => (island.Box, Level: island.SumOf(rise) / Math.Pow(island.Count, 0.8)))
                .Where(each =>
                    Math.Max(each.Box.Width, each.Box.Height) is >= Shortest and <= Longest
                    && grey.Bounds.Contains(each.Box.Grown(Rim, Rim))
                )
                .OrderByDescending(each => each.Level)
                .Take(MostCompared)
                .Select(each => each.Box.Grown(Rim, Rim)),
        ];
    }

    private sealed class Streak
    {
        private readonly Plane shape;
        private readonly int left,
            top;

        public Streak(Plane kernel)
        {
            // The root evens out the brightness, since some trails are burnt flat and some are not.
            Plane soft = kernel.Map(Sqrt).Gaussian(1.5);
            float norm = (float)Math.Sqrt(soft.MeanProduct(soft) * soft.Area);
            (double x, double y) = KernelShape.Centre(soft);
            (Kernel, shape) = (kernel, soft.Map(v => v / norm));
            (left, top) = ((int)Math.Round(-x - (soft.Width / 2)), (int)Math.Round(-y - (soft.Height / 2)));
            Slenderness = Math.Pow(KernelTidying.Span(kernel), 2) * kernel.MeanProduct(kernel) * kernel.Area;
        }

        public Plane Kernel { get; }

        /// <summary>About its length over its width.</summary>
        public double Slenderness { get; }

        /// <summary>The correlation of two trails that are laid on each other.</summary>
        public double Likeness(Streak other)
        {
            Box shared = shape.Bounds.Moved(left, top).Within(other.shape.Bounds.Moved(other.left, other.top));
            return shape
                    .Crop(shared.Moved(-left, -top))
                    .MeanProduct(other.shape.Crop(shared.Moved(-other.left, -other.top))) * shared.Area;
        }
    }
}
