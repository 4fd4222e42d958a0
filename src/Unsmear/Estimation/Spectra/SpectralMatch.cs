using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>How well a uniform blur explains the spectrum of one view of the picture.</summary>
/// <param name="Blur">The blur.</param>
/// <param name="View">The view.</param>
/// <param name="Fit">The fit of the scene and the noise under this blur.</param>
internal sealed record SpectralMatch(Blur Blur, SpectralView View, SpectrumFit Fit)
{
    /// <summary>By how many nats the blur beats no blur, for one tile.</summary>
    public double Gain => View.GainOf(Fit) / View.Tiles.Count;

    /// <summary>
    /// The share of the blur's pattern of zeros that the picture lacks, and that the window does not account for.
    /// </summary>
    public double Fill => View.ExcessFill(Fit, Convolution);

    public IConvolution Convolution => (IConvolution)Blur;

    /// <summary>
    /// The gain that the zeros vouch for. A mere trend may be the scene's own: rails, a fence, a bar code.
    /// </summary>
    public double Merit => Math.Max(0, Gain) * Math.Pow(1 - ((Fill + Fit.Fill) / 2), 1.5);

    public static SpectralMatch Of(SpectralView view, Blur blur) => new(blur, view, view.FitOf((IConvolution)blur));
}
