using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training;

/// <summary>Scores a grey picture against its truth.</summary>
internal static class Gains
{
    // A kernel that lacks a faint tail moves the result a little, which nobody minds.
    private const int FarthestShift = 12;

    /// <summary>The PSNR in dB after clipping, where the weights say; everywhere if there are none.</summary>
    public static double Psnr(Plane picture, Plane truth, Plane? weights = null)
    {
        Plane errors = picture.Map(truth, (a, b) => Square(Clamp(a, 0, 1) - b));
        return -10
            * Math.Log10(
                (weights is null ? errors.Mean() : errors.MeanProduct(weights) / Math.Max(weights.Mean(), 1e-9)) + 1e-9
            );
    }

    /// <summary>The same with a small shift forgiven.</summary>
    public static double AlignedPsnr(Plane picture, Plane truth)
    {
        using Recycling scope = Recycling.Open();
        (double across, double down) = Shift(picture, truth);
        return Math.Max(Psnr(picture, truth), Psnr(picture.Map(v => Clamp(v, 0, 1)).Shifted(-across, -down), truth));
    }

    /// <summary>The truth moved to where a restoration shows it, if that then beats the input by 1 dB.</summary>
    public static Plane Aligned(Plane truth, Plane restored, Plane input)
    {
        (double across, double down) = Shift(restored, truth);
        Plane moved = truth.Shifted(across, down);
        return Psnr(restored, moved) > Math.Max(Psnr(restored, truth), Psnr(input, truth) + 1) ? moved : truth;
    }

    private static (double Across, double Down) Shift(Plane picture, Plane truth)
    {
        using Recycling scope = Recycling.Open();
        (int width, int height) = (FftSize.AtLeast(picture.Width, 2), FftSize.AtLeast(picture.Height, 2));
        Spectrum product = Detail(truth);
        product.Set(product, Detail(picture), (a, b) => a.TimesConjugate(b));
        return KernelShape.Peak(KernelShape.Unwrapped(Fft.Inverse(product), FarthestShift + 1, FarthestShift + 1));

        Spectrum Detail(Plane plane) =>
            Fft.Forward(
                new Plane(width, height).Paste(
                    plane.Map(plane.Gaussian(4), (v, around) => Clamp(v, 0, 1) - Clamp(around, 0, 1)),
                    0,
                    0
                )
            );
    }
}
