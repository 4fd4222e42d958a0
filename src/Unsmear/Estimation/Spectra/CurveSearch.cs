using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// Finds the smooth path that explains a spectrum best. Its two ends still leave a dip in the cepstrum.
/// </summary>
internal static class CurveSearch
{
    private const int HighestOrder = 4;

    // Each further polynomial must earn this many nats, and this share of what the path has earned over a sharp scene.
    private const double LeastGain = 15,
        LeastShare = 0.03;

    // Accelerations to start from, along and across the path, as shares of its length.
    private static readonly (double Along, double Across)[] Starts =
    [
        (0.16, 0),
        (0, 0.1),
        (0, 0.22),
        (0.12, 0.15),
        (-0.12, 0.15),
    ];

    /// <summary>
    /// The best fit to <see cref="SpectralView.Low"/>, from these guesses at the vector between the path's ends.
    /// </summary>
    public static SpectrumFit? Best(SpectralView view, IEnumerable<Smear> ends)
    {
        var few = new FrequencySample(view.Periodogram, 250, 0.2f);
        double[][] shapes =
        [
            .. from d in ends
            where d.Length is > 4 and < 180
            from a in Starts
            select new[] { d.X, d.Y, (a.Along * d.X) - (a.Across * d.Y), (a.Along * d.Y) + (a.Across * d.X) },
        ];
        SpectrumFit[] leading =
        [
            .. Work.Select(shapes.Length, i =>
                    Whittle.Fit(few, view.Start(ModelFor(shapes[i]), shapes[i]), 6, holdFill: true)
                )
                .Where(IsSane)
                .OrderBy(fit => fit.Cost)
                .Take(4),
        ];
        if (
            Work.Select(leading.Length, i =>
                    Refit(view, Whittle.Fit(view.Low, leading[i].WithFill(0.05), 4, holdFill: true), null)
                )
                .Where(IsSane)
                .MinBy(fit => fit.Cost)
            is not { } best
        )
        {
            return null;
        }

        double least = Math.Max(LeastGain, LeastShare * view.GainOf(best));
        for (int order = 3; order <= HighestOrder; order++)
        {
            SpectrumFit richer = Refit(view, best, [.. best.Shape, 0.1, 0.1]);
            if (richer.Cost > best.Cost - least || !IsSane(richer))
            {
                break;
            }

            best = richer;
        }

        return best;
    }

    private static bool IsSane(SpectrumFit fit) => fit.Shape.Sum(Math.Abs) < 400;

    private static CurveModel ModelFor(double[] shape) =>
        new(shape.Length / 2, shape.Chunk(2).Sum(pair => double.Hypot(pair[0], pair[1])));

    private static SpectrumFit Refit(SpectralView view, SpectrumFit fit, double[]? shape) =>
        Whittle.Fit(view.Low, fit.With(ModelFor(shape ?? fit.Shape), shape ?? fit.Shape), 14);
}
