using Unsmear.Estimation;

namespace Unsmear.Classic;

/// <summary>Runs a published estimator. None of them rates its answer, so the product's own test of the spectrum does.</summary>
internal static class PublishedEstimate
{
    public static Finding Find(Evidence evidence, RestoreOptions options)
    {
        if (evidence.IsTooSmall)
        {
            throw new UnsmearException($"The picture is too small to measure a blur in; it needs {Evidence.SmallestSide} pixels a side, or the whole blur stated.");
        }

        SpectralView view = evidence.View(linearLight: false, withoutLamps: false);
        (Blur blur, double? spread) = options.Estimator switch
        {
            Estimator.Spectral => SpectralEstimator.Find(view, options.Angle),
            Estimator.Radon => (RadonEstimator.Find(view, options.Angle), null),
            _ => (WaveEstimator.Find(view.Tiles[0], options.Angle), null),
        };
        return new Finding(blur, blur.ChangesNothing ? 0.5 : Math.Min(0.99, Candidate.Of(view, blur).Belief), []) { Uncertainty = spread };
    }
}
