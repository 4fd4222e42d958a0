using Unsmear.Estimation.Spectra;

namespace Unsmear.Classic;

/// <summary>
/// Huang, Wu, Xiao and Peng's estimator (sections 3.1 and 3.2): the direction from the Radon transform of the log
/// spectrum, and the length from a second Fourier transform of that projection, whose ripples repeat every 1/L.
/// It always answers with a line, even for a sharp picture.
/// </summary>
internal static class RadonEstimator
{
    private const double Shortest = 3,
        Step = 0.05;

    public static LineBlur Find(SpectralView view, double? statedAngle)
    {
        var projection = new SpectrumProjection(view.Periodogram);
        double angle = statedAngle ?? projection.Direction();
        double[] profile = projection.Along(angle);

        // The slope is transformed, since the profile's own fall would bury short lengths. Zeros give a negative pulse.
        double[] lengths =
        [
            .. Enumerable
                .Range(0, Math.Max(1, (int)((Math.Min(view.Longest(angle), projection.Bins) - Shortest) / Step)))
                .Select(i => Shortest + (i * Step)),
        ];
        double[] pulses = Work.Select(lengths.Length, i =>
            Math.Pow(lengths[i], -0.4)
            * Enumerable
                .Range(1, profile.Length - 2)
                .Sum(bin =>
                    (profile[bin + 1] - profile[bin])
                    * double.SinPi(lengths[i] * (bin + 0.5) / profile.Length)
                    * double.CosPi(0.5 * bin / profile.Length)
                    * Math.Min(1, lengths[i] * bin / (1.5 * profile.Length))
                )
        );
        return new LineBlur(Math.Round(lengths[Array.IndexOf(pulses, pulses.Max())], 2), angle);
    }
}
