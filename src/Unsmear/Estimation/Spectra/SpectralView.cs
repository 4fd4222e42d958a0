using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>One periodogram with what every search derives from it, each part made when it is first needed.</summary>
internal sealed class SpectralView
{
    /// <summary>How many vectors of frequencies a search keeps.</summary>
    public const int FullBudget = 1000;

    private readonly Lazy<FrequencySample> coarse,
        fine,
        low;
    private readonly Lazy<SpectrumFit> sharp,
        sharpLow;
    private readonly Lazy<Cepstrum> cepstrum;

    public SpectralView(IReadOnlyList<Plane> tiles, Plane? mask = null, int budget = FullBudget)
    {
        (Tiles, Periodogram) = (tiles, new Periodogram(tiles, mask));
        coarse = new(() => new FrequencySample(Periodogram, budget));
        fine = new(() => new FrequencySample(Periodogram, budget < FullBudget / 4 ? 2 * budget : 5 * budget));
        low = new(() => new FrequencySample(Periodogram, budget * 6 / 5, CurveModel.Highest));
        sharp = new(() => Whittle.Sharp(Coarse));
        sharpLow = new(() => Whittle.Fit(Low, Sharp, 12));
        cepstrum = new(() =>
            new Cepstrum(
                Periodogram,
                Math.Exp(Sharp.Rest[SpectrumFit.NoiseAt] + Math.Min(0, Sharp.Rest[SpectrumFit.TiltAt]))
            )
        );
    }

    /// <summary>The parts of the picture, the most textured first.</summary>
    public IReadOnlyList<Plane> Tiles { get; }

    public bool LinearLight { get; init; }

    public bool WithoutLamps { get; init; }

    public Periodogram Periodogram { get; }

    /// <summary>Enough frequencies to tell candidates apart.</summary>
    public FrequencySample Coarse => coarse.Value;

    /// <summary>Enough frequencies to measure the winner.</summary>
    public FrequencySample Fine => fine.Value;

    /// <summary>The lower frequencies, on which curves are fitted.</summary>
    public FrequencySample Low => low.Value;

    /// <summary>The fit of no blur to <see cref="Coarse"/>.</summary>
    public SpectrumFit Sharp => sharp.Value;

    public Cepstrum Cepstrum => cepstrum.Value;

    /// <summary>By how many nats a fit to <see cref="Low"/> beats that of no blur.</summary>
    public double GainOf(SpectrumFit fit) => sharpLow.Value.Cost - fit.Cost;

    /// <summary>The fit of a known blur to <see cref="Low"/>, on which all kinds are compared.</summary>
    public SpectrumFit FitOf(IConvolution blur) => Whittle.Fit(Low, Start(blur), 12, holdShape: true);

    public SpectrumFit Start(IConvolution blur) =>
        blur switch
        {
            LineBlur { Defocus: > 0 } line => Start(new LineModel(), line.Smear.X, line.Smear.Y, line.Defocus),
            LineBlur line => Start(new LineModel(), line.Smear.X, line.Smear.Y),
            DefocusBlur disc => Start(new DiscModel(), disc.Diameter),
            _ => Start(KnownModel.For((PathBlur)blur, Periodogram)),
        };

    /// <summary>How far a fit's zeros are filled beyond what the window explains: the blur's own error.</summary>
    public double ExcessFill(SpectrumFit fit, IConvolution blur) =>
        Math.Max(0, fit.Fill - (1.3 * Periodogram.WindowFill(((Blur)blur).Typical)));

    /// <summary>The longest smear that the tiles can show in this direction.</summary>
    public double Longest(double angle)
    {
        var unit = Smear.Of(1, angle);
        return Math.Min(
            Limits.BlurSize,
            0.4 / Math.Max(Math.Abs(unit.X) / Periodogram.TileWidth, Math.Abs(unit.Y) / Periodogram.TileHeight)
        );
    }

    /// <summary>
    /// A first guess for a blur: an ordinary scene, at the level that the blur implies, with the noise found so far.
    /// </summary>
    public SpectrumFit Start(IBlurModel model, params double[] shape) => Whittle.Start(Coarse, Sharp, model, shape);
}
