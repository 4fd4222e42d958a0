using Unsmear.Blurs;

namespace Unsmear.Estimation;

/// <summary>One periodogram with what every search derives from it, each part made when it is first needed.</summary>
internal sealed class SpectralView
{
    private readonly Lazy<FrequencySample> coarse, fine;
    private readonly Lazy<SpectrumFit> sharp;
    private readonly Lazy<Cepstrum> cepstrum;

    public SpectralView(IReadOnlyList<Plane> tiles)
    {
        Periodogram = new Periodogram(tiles);
        coarse = new(() => new FrequencySample(Periodogram, 1000));
        fine = new(() => new FrequencySample(Periodogram, 5000));
        sharp = new(() => Whittle.Sharp(Coarse));
        cepstrum = new(() => new Cepstrum(Periodogram, Math.Exp(Sharp.Rest[SpectrumFit.NoiseAt] + Math.Min(0, Sharp.Rest[SpectrumFit.TiltAt]))));
    }

    public Periodogram Periodogram { get; }

    /// <summary>Enough frequencies to tell candidates apart.</summary>
    public FrequencySample Coarse => coarse.Value;

    /// <summary>Enough frequencies to measure the winner.</summary>
    public FrequencySample Fine => fine.Value;

    /// <summary>The fit of no blur to <see cref="Coarse"/>.</summary>
    public SpectrumFit Sharp => sharp.Value;

    public Cepstrum Cepstrum => cepstrum.Value;

    /// <summary>The longest smear that the tiles can show in this direction.</summary>
    public double Longest(double angle)
    {
        var unit = Smear.Of(1, angle);
        return Math.Min(Limits.BlurSize, 0.4 / Math.Max(Math.Abs(unit.X) / Periodogram.TileWidth, Math.Abs(unit.Y) / Periodogram.TileHeight));
    }

    /// <summary>A first guess for a blur: an ordinary scene, at the level that the blur implies, with the noise found so far.</summary>
    public SpectrumFit Start(IBlurModel model, params double[] shape) => Whittle.Start(Coarse, Sharp, model, shape);
}
