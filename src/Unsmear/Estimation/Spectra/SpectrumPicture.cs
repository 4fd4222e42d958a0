using Unsmear.Imaging;

namespace Unsmear.Estimation.Spectra;

/// <summary>Draws a power spectrum on a square, so that directions in it are true.</summary>
internal static class SpectrumPicture
{
    private const int Side = 512;

    public static Plane Of(MaskedImage image)
    {
        Spectrum power = new SpectrumSet(image, Gamma.None).Likeliest.Periodogram.Power;
        var levels = new Plane(Side, Side);
        Work.Rows(levels, y =>
        {
            for (int x = 0; x < Side; x++)
            {
                // The left half is the right half turned round.
                (int kx, int ky) = ((x - (Side / 2)) * power.Width / Side, (y - (Side / 2)) * power.Height / Side);
                levels[x, y] = (float)(power.At(Math.Abs(kx), kx < 0 ? -ky : ky).Real + 1e-11);
            }
        });
        levels = levels.Gaussian(0.8);
        (float dark, float bright) = (
            MathF.Log(Grain.Quantile(levels, 0.02)),
            MathF.Log(Grain.Quantile(levels, 0.997))
        );
        return levels.Map(level =>
            Lane.Sqrt(Lane.Clamp((LaneMath.Log(level) - Lane.Of(dark)) / Math.Max(bright - dark, 1e-3f), 0, 1))
        );
    }
}
