using Unsmear.Estimation.Spectra;

namespace Unsmear.Classic;

/// <summary>
/// Sizikov's spectral method (2020, equation 16). Dark stripes in the spectrum mean a smear, and dark rings a defocus.
/// The k-th stripe lies at k/L, so each gives a length, and their scatter gives its spread. It needs zeros that stand
/// clear of the noise.
/// </summary>
internal static class SpectralEstimator
{
    // A dip counts as a zero if the log power rises by this much on both sides of it.
    private const double LeastDepth = 0.16;

    // The chance dips of most sharp pictures add up to less than this.
    private const double LeastTotalDepth = 0.9;

    public static (Blur Blur, double? Spread) Find(SpectralView view, double? statedAngle)
    {
        var projection = new SpectrumProjection(view.Periodogram);
        double angle = statedAngle ?? projection.Direction();
        var stripes = Zeros(projection.Along(angle), k => k);

        // The zeros of J₁(πx), by McMahon's expansion.
        var rings = Zeros([.. projection.Rings], k => k + 0.25 - (0.375 / (Math.PI * Math.PI * (k + 0.25))));
        var chosen = statedAngle is null && rings.Depth > stripes.Depth ? rings : stripes;
        if (chosen.Depth < LeastTotalDepth)
        {
            return (Blur.None, null);
        }

        // The k-th zero places the size k times as finely.
        double total = chosen.Sizes.Select((_, k) => k + 1.0).Sum(),
            size = chosen.Sizes.Select((each, k) => each * (k + 1)).Sum() / total;
        double spread = Math.Sqrt(chosen.Sizes.Select((each, k) => (k + 1) * Math.Pow(each - size, 2)).Sum() / total);
        size = Math.Round(Math.Min(size, Limits.BlurSize), 2);
        return (chosen == rings ? new DefocusBlur(size) : new LineBlur(size, angle), Math.Round(spread, 3));
    }

    // Each dip is tried as the first zero, and the run of evenly spaced dips that stands out most wins. By the sum
    // of depths alone, a multiple of the true length would: its run holds the true zeros and chance dips between them.
    private static (List<double> Sizes, double Depth) Zeros(double[] profile, Func<int, double> zeroAt)
    {
        (List<double> Sizes, double Depth) best = ([], 0);
        foreach (
            int first in Enumerable
                .Range(3, Math.Max(0, (profile.Length / 2) - 3))
                .Where(bin => profile[bin] <= Math.Min(profile[bin - 1], profile[bin + 1]))
        )
        {
            (List<double> sizes, double depth, double spacing) = ([], 0, first / zeroAt(1));
            for (int k = 1; Dip(profile, zeroAt(k) * spacing, spacing) is var (place, drop) && drop > LeastDepth; k++)
            {
                (depth, spacing) = (depth + drop, place / zeroAt(k));
                sizes.Add(2 * profile.Length / spacing);
            }

            best =
                sizes.Count > 1
                && depth / Math.Sqrt(sizes.Count) > best.Depth / Math.Sqrt(Math.Max(1, best.Sizes.Count))
                    ? (sizes, depth)
                    : best;
        }

        return best;
    }

    private static (double Place, double Depth)? Dip(double[] profile, double expected, double spacing)
    {
        int near = Math.Max(1, (int)(spacing / 6)),
            half = Math.Max(1, (int)Math.Round(spacing / 2)),
            centre = (int)Math.Round(expected);
        if (centre + near + half >= profile.Length || centre - near - half < 0)
        {
            return null;
        }

        int at = Enumerable.Range(centre - near, (2 * near) + 1).MinBy(bin => profile[bin]);
        double bend = profile[at - 1] - (2 * profile[at]) + profile[at + 1];
        return (
            at + (bend > 0 ? Math.Clamp((profile[at - 1] - profile[at + 1]) / (2 * bend), -0.5, 0.5) : 0),
            Math.Min(profile[(at - half)..at].Max(), profile[(at + 1)..(at + half + 1)].Max()) - profile[at]
        );
    }
}
