namespace Unsmear.Estimation.Spectra;

/// <summary>Finds the defocus disc that explains a spectrum best.</summary>
internal static class DiscSearch
{
    private const double Smallest = 3,
        Largest = 120;

    // A fit is drawn in from about a tenth of the diameter away, where the first few rings still overlap.
    private const double Ratio = 1.14;

    public static DefocusBlur BlurOf(SpectrumFit fit) => new(Rounded(fit.Shape[0]));

    /// <summary>A fitted diameter as it is reported.</summary>
    public static double Rounded(double diameter) => Math.Round(Math.Min(Math.Abs(diameter), Limits.BlurSize), 3);

    /// <summary>The best fit to the coarse sample.</summary>
    public static SpectrumFit Best(SpectralView view)
    {
        var model = new DiscModel();
        var few = new FrequencySample(view.Periodogram, 300);
        double largest = Math.Min(Largest, 0.3 * Math.Min(view.Periodogram.TileWidth, view.Periodogram.TileHeight));
        int count = 1 + Math.Max(0, (int)Math.Log(largest / Smallest, Ratio));
        SpectrumFit[] leading =
        [
            .. Work.Select(count, i => Whittle.Fit(few, view.Start(model, Smallest * Math.Pow(Ratio, i)), 4))
                .OrderBy(fit => fit.Cost)
                .Take(4),
        ];
        return Work.Select(leading.Length, i => Whittle.Fit(view.Coarse, leading[i], 12)).MinBy(fit => fit.Cost)!;
    }
}
