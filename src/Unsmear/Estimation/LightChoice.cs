using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation;

/// <summary>
/// Tells in which light a rough blur happened. Its spectrum says little, but in the wrong light no scene without
/// negative light blurs into the picture, so a restoration that stays positive leaves more unexplained.
/// </summary>
internal static class LightChoice
{
    private const int Side = 400,
        Steps = 14;

    // Fitted on simulated and real shake: how much the spectrum's word counts beside the trial's, and the most it may
    // say.
    private const double SpectrumWeight = 0.7,
        LoudestSpectrum = 0.3;

    // The trial leans a little towards linear light, and grey pictures are seldom blurred in it. Fitted on
    // simulated shake in both lights.
    private const double GreyHandicap = 0.05;

    /// <param name="spectra">The picture.</param>
    /// <param name="blur">A uniform blur.</param>
    /// <param name="fill">How far its zeros are missing, and so how little the spectrum is worth.</param>
    public static bool IsLinear(SpectrumSet spectra, Blur blur, double fill)
    {
        double[] gains =
        [
            .. ((bool[])[false, true]).Select(linear =>
                Math.Max(1, SpectralMatch.Of(spectra.View(linear, withoutLamps: true), blur).Gain)
            ),
        ];
        Plane grey = spectra.FirstPart.Grey;
        using Recycling scope = Recycling.Open();
        MaskedImage part = spectra.Image.With([grey.Crop(TexturedBoxes.Find(grey, Side, 1)[0])], null);
        double[] left = Work.Select(2, light =>
            new RichardsonLucySolver(part, (IConvolution)blur, light == 1)
                .Try(Steps)
                .Reblurred.Mean(part.Colours[0], (guess, g) => Abs(Min(guess, Max(g, 1)) - g)) + 1e-9
        );
        double spectrum = Math.Clamp(Math.Log(gains[1] / gains[0]), -LoudestSpectrum, LoudestSpectrum);
        double lead = Math.Log(left[0] / left[1]) + (SpectrumWeight * (1 - fill) * spectrum);
        return lead > (spectra.LikelyLinear ? 0 : GreyHandicap);
    }
}
