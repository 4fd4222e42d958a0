using Unsmear.Blurs;
using Unsmear.Fidelity;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// How unlikely each small cell of a picture is under a blur, as in stereo matching. The picture is whitened as if it
/// had that blur; a cell's cost is the log of what is left there, plus the log of what the whitening took out.
/// </summary>
internal sealed class PixelCosts
{
    // The radius, in cells, over which a cell's energy is averaged.
    private const double Pooling = 0.9;

    public const int Cell = 4;

    private const int Rim = 32;

    private readonly Spectrum spectrum,
        sceneShape;
    private readonly Box frame;
    private readonly float noise;
    private readonly float[] contrasts;

    /// <param name="grey">The picture.</param>
    /// <param name="noise">The deviation of its noise.</param>
    /// <param name="contrasts">Deviations of the sharp scene's gradient; each cell takes the one that suits it.</param>
    public PixelCosts(Plane grey, double noise, params float[] contrasts)
    {
        (frame, this.noise, this.contrasts) = (grey.Bounds, (float)(noise * noise), contrasts);
        (int width, int height) = (
            FftSize.AtLeast(grey.Width + (3 * Rim), Count),
            FftSize.AtLeast(grey.Height + (3 * Rim), 2)
        );
        Plane mirrored = grey.MirroredWindow(-Rim, -Rim, grey.Width + (2 * Rim), grey.Height + (2 * Rim));
        spectrum = Fft.Forward(Observation.Bridged(mirrored, mirrored.Bounds, width, height));
        sceneShape = Spectrum.OfGain(width, height, (fx, fy) =>
            LaneMath.Pow((Laplacian.At(fx, fy) + Of(1e-5f)) / 0.4f, -1.2f) / 0.4f
        );
    }

    /// <summary>Each cell's cost under a straight smear, in nats a pixel.</summary>
    public Plane Under(Smear smear, float fill = 0.03f) =>
        Under(
            (fx, fy) =>
            {
                Lanes cycles = (fx * (float)smear.X) + (fy * (float)smear.Y);
                return (Square(LaneMath.Sinc(cycles)) * (1 - fill)) + (LineBlur.Envelope(cycles) * fill);
            }
        );

    /// <summary>Each cell's cost under a blur that lets through this share of the power at each frequency.</summary>
    public Plane Under(Func<Lanes, Lanes, Lanes> power)
    {
        using Recycling scope = Recycling.Open();
        Spectrum signal = sceneShape.Map((shape, fx, fy) => new ComplexLanes(shape.Re * power(fx, fy), Lanes.Zero)),
            white = Spectrum.Unset(spectrum.Width, spectrum.Height);
        var whitened = Plane.Unset(spectrum.Width, spectrum.Height);
        return scope.Keep(
            contrasts
                .Select(contrast =>
                {
                    var logs = new double[spectrum.Strips];
                    white.EachStrip(strip => logs[strip] = Whiten(strip, signal, contrast * contrast, white));
                    var offset = Of((float)(logs.Sum() / (((spectrum.Width / 2) + 1) * spectrum.Height)));
                    Plane energy = Fft.Inverse(white, whitened).Crop(frame.Moved(Rim, Rim));
                    return energy
                        .Set(energy, Square)
                        .Pooled(Cell)
                        .Gaussian(Pooling)
                        .Map(left => (LaneMath.Log(left + Of(0.05f)) + offset) * 0.5f);
                })
                .Aggregate((a, b) => a.Set(a, b, Min))
        );
    }

    private float Whiten(int strip, Spectrum signal, float variance, Spectrum white)
    {
        Span<ComplexLanes> from = spectrum.Strip(strip),
            power = signal.Strip(strip),
            to = white.Strip(strip);
        Lanes logs = Lanes.Zero;
        for (int i = 0; i < to.Length; i++)
        {
            Lanes expected = MulAdd(power[i].Re, Of(variance), Of(noise));
            to[i] = from[i] * (Lanes.One / Sqrt(expected));
            logs += LaneMath.Log(expected / noise);
        }

        return Vector512.Sum(logs & Below(spectrum.FrequenciesOf(strip), 0.5001f));
    }
}
