using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Imaging;
using Unsmear.Mixing;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Weighs the solver's still against the accumulated one, place by place. Several frames can check a restoration as
/// one photo cannot: where the PSFs are wrong, no scene explains them all.
/// </summary>
internal static class Handover
{
    private const double Neighbourhood = 6;

    // On simulated bursts, the solver's error was about this many times what it left unexplained.
    private const float Amplification = 4;

    // Measured PSFs are never exact, and there the accumulation's share of the rest gained. Below this confidence in
    // them, its share grows to all.
    private const float MostShare = 0.9f,
        Doubtful = 0.35f;

    // Beyond the variance that any lens has, this share of the softness that all PSFs have in common is left in.
    private const double LensVariance = 0.7,
        KeptSoftness = 0.4;

    /// <summary>Writes the blend over the solver's colours, and returns their mean share in it.</summary>
    public static double Blend(Plane[] solved, Plane[] accumulated, Rows rows, Lattice grid, FuseOptions options)
    {
        using Recycling scope = Recycling.Open();
        (SourceFrame[] sources, _, Lattice cells, Plane[] masks) = rows.Agreement;
        Plane[] scene = [.. solved.Select(colour => cells.Shrunk(colour, grid))];
        Plane everywhere = masks[0].Blank().Fill(1);
        Plane[] misfits = Work.Select(sources.Length, i => Recycling.Only(() =>
            {
                Plane luma = MaskedImage.Luma(Blurring.Of(scene, sources[i].BlurOn(cells), rows.LinearLight));
                return luma.Map(MaskedImage.Luma(sources[i].On(cells).Colours), (a, b) => Min(a, 1) - b)
                    .Gaussian(1)
                    .Map(masks[i], Blurring.Whole(everywhere, sources[i].BlurOn(cells)), (v, trust, whole) =>
                        v * v * trust * whole
                    );
            }));
        Plane left = Sum(misfits)
                .Map(Sum(masks), rows.Agreement.Support, (sum, count, shared) => sum / count * shared)
                .Gaussian(Neighbourhood),
            change = cells
                .Shrunk(MaskedImage.Luma(solved).Map(MaskedImage.Luma(accumulated), (a, b) => Square(a - b)), grid)
                .Gaussian(Neighbourhood);
        var usual = Of(Robust.Typical(left, rows.Agreement.Support, 0.3));
        bool areMeasured = options.Blur is null && Array.TrueForAll(sources, source => source.Blur is PathBlur);
        float most = areMeasured ? MostShare * (float)Math.Min(1, rows.Agreement.Own.Confidence / Doubtful) : 1;
        Plane share = left.Map(change, rows.Agreement.Determined(), (error, size, known) =>
                known
                * Clamp(Lanes.One - (Max(error - usual, 0) * Amplification / (size + usual + Of(1e-9f))), 0, 1)
                * most
            )
            .Gaussian(2);

        // Frames cannot tell a blur that they share from a soft scene, so only the prior speaks for removing it.
        double kept = areMeasured
            ? KeptSoftness * (sources.Min(source => Softness(((PathBlur)source.Blur).Weights)) - LensVariance)
            : 0;
        Plane fine = grid.Resampled(share, cells);
        foreach ((Plane colour, Plane floor) in solved.Zip(accumulated))
        {
            colour.Set(
                kept > 0.05 ? colour.Gaussian(options.Scale * Math.Sqrt(kept)) : colour,
                floor,
                fine,
                (v, was, by) => MulAdd(v - was, by, was)
            );
        }

        return share.MeanProduct(rows.Agreement.Support) / (rows.Agreement.Support.Mean() + 1e-9);

        static Plane Sum(Plane[] planes) =>
            planes.Aggregate(planes[0].Blank(), (sum, own) => sum.Set(sum, own, (a, b) => a + b));
    }

    /// <summary>What the mixer makes of the solver's colours for one picture; null if it declines them.</summary>
    public static Plane[]? Mixed(
        MaskedImage image,
        Plane[] solved,
        Blur blur,
        MixSettings settings,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        if (Math.Min(image.Bounds.Width, image.Bounds.Height) < SmearMap.SmallestSide || options.Strength > 1)
        {
            return solved;
        }

        // The solver's results have white at 1, and the mixer's are on the picture's own scale.
        Array.ForEach(solved, colour => colour.Set(colour, v => v * image.White));
        Mix mix = Mix.Of(image, solved, blur, settings, options.Prior == Prior.Classic, cancellation);
        return mix.Blur.ChangesNothing
            ? null
            : Array.ConvertAll(solved, colour => colour.Set(colour, v => v / image.White));
    }

    // The variance of the Gaussian that falls to a half where the PSF has, in every direction. A thin trail has none.
    private static double Softness(Plane psf)
    {
        int side = FftSize.AtLeast(Math.Max(128, Math.Max(psf.Width, psf.Height)), Count);
        Spectrum passed = KernelShape
            .Response(psf, side, side)
            .Map((gain, fx, fy) => new ComplexLanes((Square(fx) + Square(fy)) & Above(gain.Power, 0.25f), Lanes.Zero));
        return Math.Log(2) / (2 * Math.PI * Math.PI * Math.Max(passed.Greatest(), 1e-4));
    }
}
