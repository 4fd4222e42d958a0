namespace Unsmear.Estimation;

/// <summary>A blur, the chance that it is right, and the runners-up.</summary>
internal sealed record Finding(Blur Blur, double Confidence, IReadOnlyList<Blur> Guesses);

/// <summary>Finds the simplest blur that explains a picture.</summary>
internal static class BlurSearch
{
    public static Finding Find(Evidence evidence, RestoreOptions options, CancellationToken cancellation)
    {
        if (evidence.IsTooSmall)
        {
            return new Finding(Blur.None, 0.5, []);
        }

        SpectralView view = evidence.View(options.Gamma == Gamma.Srgb);
        cancellation.ThrowIfCancellationRequested();
        Tune.Log("view");
        List<SpectrumFit> lines = LineSearch.Leading(view);
        Tune.Log("lines");
        SpectrumFit disc = DiscSearch.Best(view);
        Tune.Log("disc");
        bool isDisc = disc.Cost < lines[0].Cost;
        SpectrumFit best = Whittle.Fit(view.Fine, isDisc ? disc : lines[0], 8);
        SpectrumFit trend = LineSearch.Trend(view.Fine, best);
        double gain = Whittle.Fit(view.Fine, view.Sharp, 4).Cost - best.Cost, ripple = trend.Cost - best.Cost;
        Tune.Log($"FEAT {(isDisc ? "disc" : "line")} {(isDisc ? best.Shape[0] : best.Smear.Length):0.00} {(isDisc ? 0 : best.Smear.Angle):0.0} gain {gain:0} ripple {ripple:0} fill {best.Fill:0.000} spread {best.Spread:0.000} second {(lines.Count > 1 ? lines[1].Cost - lines[0].Cost : 0):0} disc {disc.Shape[0]:0.0} {disc.Cost - lines[0].Cost:0} rest {string.Join(' ', best.Rest.Skip(1).Take(8).Select(v => $"{v:0.0}"))}");
        return new Finding(isDisc ? new DefocusBlur(Math.Round(Math.Abs(best.Shape[0]), 3)) : best.Smear.ToBlur(), 1, []);
    }
}
