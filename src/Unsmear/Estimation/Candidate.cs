using Unsmear.Blurs;

namespace Unsmear.Estimation;

/// <summary>A uniform blur that has been tried against one view of the picture.</summary>
/// <param name="Blur">The blur.</param>
/// <param name="View">The view.</param>
/// <param name="Fit">The fit of the scene and the noise under this blur.</param>
internal sealed record Candidate(Blur Blur, SpectralView View, SpectrumFit Fit)
{
    // The lens and the sensor blur every photograph this much, and the scene's own spectrum can pass for it.
    private const double SmallestSize = 2.8, SmallestPath = 5;

    // The merit at which a blur is as likely as not. Sharp photographs reach about 40 with a line and 120 with a path,
    // which has more freedom; the faintest true smears reach about 200.
    private const double EvenMerit = 90, EvenPathMerit = 130;

    // True blurs overshoot by up to 0.2, and chessboards and brick walls by 2 or more.
    private const double EvenOvershoot = 0.42;

    /// <summary>By how many nats the blur beats no blur, for one tile.</summary>
    public double Gain => View.GainOf(Fit) / View.Tiles.Count;

    /// <summary>The share of the blur's pattern of zeros that the picture lacks, and that the window does not account for.</summary>
    public double Fill => View.ExcessFill(Fit, Convolution);

    /// <summary>The chance that the blur is the right one of its kind, given that there is one.</summary>
    public double Precision { get; init; } = 1;

    /// <summary>The trial restoration's <see cref="Verdict.Overshoot"/>; 0 until there has been one.</summary>
    public double Overshoot { get; init; }

    /// <summary>1 unless the picture's edges speak against the blur.</summary>
    public double Support { get; init; } = 1;

    public IConvolution Convolution => (IConvolution)Blur;

    public double Size => Blur switch { LineBlur line => line.Length, PathBlur path => path.Length, _ => ((DefocusBlur)Blur).Diameter };

    /// <summary>The gain that the zeros vouch for. A mere trend may be the scene's own: rails, a fence, a bar code.</summary>
    public double Merit => Size < (Blur is PathBlur ? SmallestPath : SmallestSize) ? 0 : Math.Max(0, Gain) * Math.Pow(1 - ((Fill + Fit.Fill) / 2), 1.5);

    /// <summary>The chance that the picture has this blur.</summary>
    public double Belief => Support / (1 + Math.Pow((Blur is PathBlur ? EvenPathMerit : EvenMerit) / Math.Max(Merit, 1e-3), 4)) / (1 + Math.Pow(Overshoot / EvenOvershoot, 6));

    public static Candidate Of(SpectralView view, Blur blur) => new(blur, view, view.FitOf((IConvolution)blur));
}
