using Unsmear.Imaging;

namespace Unsmear;

/// <summary>Measures of a restoration that need no truth. Both are taken on the luma, and lower is better.</summary>
public static class Scores
{
    /// <summary>
    /// Huang, Wu, Xiao and Peng's column consistency measure, which ringing raises. Blur lowers it too, so compare like
    /// with like.
    /// </summary>
    public static double ColumnConsistency(Picture picture)
    {
        ArgumentNullException.ThrowIfNull(picture);
        return Metrics.ColumnConsistency.Of(MaskedImage.Luma(picture.Colours));
    }

    /// <summary>
    /// The root mean square residual of Cai's wave equation. It is 0 for the true scene of a clean picture, and also
    /// for one that fits the noise.
    /// </summary>
    /// <exception cref="UnsmearException">The sizes or the smear do not fit.</exception>
    public static double WaveResidual(Picture restored, Picture blurred, LineBlur smear)
    {
        ArgumentNullException.ThrowIfNull(restored);
        ArgumentNullException.ThrowIfNull(blurred);
        ArgumentNullException.ThrowIfNull(smear);
        return Metrics.WaveResidual.Of(
            MaskedImage.Luma(restored.Colours),
            MaskedImage.Luma(blurred.Colours),
            smear.Smear
        );
    }
}
