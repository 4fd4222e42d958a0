using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Classic;

/// <summary>Runs a published estimator. None of them rates its answer, so the product's own judge does.</summary>
internal static class PublishedEstimate
{
    public static Finding Find(Evidence evidence, RestoreOptions options, CancellationToken cancellation)
    {
        if (evidence.IsTooSmall)
        {
            throw Evidence.TooSmall();
        }

        SpectralView view = evidence.View(linearLight: false, withoutLamps: false);
        (Blur blur, double? spread) = options.Estimator switch
        {
            Estimator.Spectral => SpectralEstimator.Find(view, options.Angle),
            Estimator.Radon => (RadonEstimator.Find(view, options.Angle), null),
            _ => (WaveEstimator.Find(view.Tiles[0], options.Angle), null),
        };
        return new Finding(blur, blur.ChangesNothing ? 0.5 : BlurSearch.ChanceOf(evidence, blur, cancellation), [])
        {
            Uncertainty = spread,
        };
    }
}
