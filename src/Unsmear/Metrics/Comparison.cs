using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear;

/// <summary>
/// How far a picture is from the truth, over every pixel and colour. White is 1, and alpha is left out.
/// </summary>
/// <param name="RelativeError">|picture − truth| / |truth|, in the Euclidean norm.</param>
/// <param name="Rms">The root mean square of the difference.</param>
/// <param name="Snr">−20·log₁₀ of the relative error, in dB; infinite for equal pictures.</param>
/// <param name="Psnr">−20·log₁₀ of the RMS, in dB; infinite for equal pictures.</param>
/// <param name="Ssim">
/// The mean structural similarity (Wang and others, 2004), with a Gaussian window of 1.5 px; 1 at best.
/// </param>
public sealed record Comparison(double RelativeError, double Rms, double Snr, double Psnr, double Ssim)
{
    /// <summary>Compares two pictures of one size. If only one is in colour, its luma is used.</summary>
    /// <exception cref="UnsmearException">The sizes differ.</exception>
    public static Comparison Of(Picture truth, Picture picture)
    {
        ArgumentNullException.ThrowIfNull(truth);
        ArgumentNullException.ThrowIfNull(picture);
        CheckSizes(truth.Bounds, picture.Bounds);
        (Plane Truth, Plane Picture)[] pairs =
            truth.Colours.Length == picture.Colours.Length
                ? [.. truth.Colours.Zip(picture.Colours)]
                : [(MaskedImage.Luma(truth.Colours), MaskedImage.Luma(picture.Colours))];
        double rms = Math.Sqrt(pairs.Average(pair => pair.Truth.Mean(pair.Picture, (a, b) => Square(a - b))));
        double relative = rms == 0 ? 0 : rms / Math.Sqrt(pairs.Average(pair => pair.Truth.Mean(Square)));
        return new Comparison(
            relative,
            rms,
            -20 * Math.Log10(relative),
            -20 * Math.Log10(rms),
            pairs.Average(pair => Similarity(pair.Truth, pair.Picture))
        );
    }

    internal static double RelativeErrorOf(Plane truth, Plane picture)
    {
        CheckSizes(truth.Bounds, picture.Bounds);
        return Math.Sqrt(truth.Mean(picture, (a, b) => Square(a - b)) / Math.Max(truth.Mean(Square), 1e-30));
    }

    private static void CheckSizes(Box truth, Box picture)
    {
        if (truth != picture)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The picture is {picture.Width}x{picture.Height}, but the truth is {truth.Width}x{truth.Height}."
            );
        }
    }

    private static double Similarity(Plane a, Plane b)
    {
        const double Window = 1.5;
        const float MeanFloor = 0.01f * 0.01f,
            SpreadFloor = 0.03f * 0.03f;
        Plane meanA = a.Gaussian(Window),
            meanB = b.Gaussian(Window);
        Plane covariance = a.Map(b, (p, q) => p * q)
            .Gaussian(Window)
            .Map(meanA, meanB, (product, p, q) => product - (p * q));
        Plane variances = a.Map(b, (p, q) => (p * p) + (q * q))
            .Gaussian(Window)
            .Map(meanA, meanB, (squares, p, q) => squares - (p * p) - (q * q));
        Plane brightness = meanA.Map(meanB, (p, q) =>
            ((p * q * 2) + Lane.Of(MeanFloor)) / ((p * p) + (q * q) + Lane.Of(MeanFloor))
        );
        return brightness
            .Map(covariance, variances, (level, shared, total) =>
                level * ((shared * 2) + Lane.Of(SpreadFloor)) / (total + Lane.Of(SpreadFloor))
            )
            .Mean();
    }
}
