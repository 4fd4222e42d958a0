using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Classic;

/// <summary>Runs a published estimator. None of them rates its answer, so the product's own judge does.</summary>
internal static class PublishedEstimate
{
    public static BlurEstimate Find(SpectrumSet spectra, RestoreOptions options, CancellationToken cancellation)
    {
        if (spectra.IsTooSmall)
        {
            throw SpectrumSet.TooSmall();
        }

        SpectralView view = spectra.View(linearLight: false, withoutLamps: false);
        (Blur blur, double? spread) = options.Estimator switch
        {
            Estimator.Spectral => SpectralEstimator.Find(view, options.Angle),
            Estimator.Radon => (RadonEstimator.Find(view, options.Angle), null),
            _ => (WaveEstimator.Find(view.Tiles[0], options.Angle), null),
        };
        return new BlurEstimate(blur, blur.ChangesNothing ? 0.5 : BlurSearch.ChanceOf(spectra, blur, cancellation), [])
        {
            Uncertainty = spread,
        };
    }
}
