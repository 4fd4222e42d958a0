using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation.Patterns;

/// <summary>A periodic pattern, such as the moiré of a filmed screen or a mesh.</summary>
internal static class Waves
{
    // A wave's amplitude and phase may drift. They are measured on cells of this size, over this many of them.
    private const int Cell = 4,
        Border = 24;
    private const double Neighbourhood = 4;

    // A wave is weaker than the first share of its usual strength in at most the second share of the picture.
    private const float Weak = 0.25f;
    private const double MostWeak = 0.15;

    private const int MostFaint = 6;

    // Each round sees the scene's brightness better.
    private const int Rounds = 3;

    // The removal that leaves the calmer picture shows whether the pattern dims the light or adds to it.
    public static Removal? Find(Plane main)
    {
        if (SpectralPeaks.Of(main) is not [_, ..] waves)
        {
            return null;
        }

        using Recycling scope = Recycling.Open();
        Plane shading = main.Gaussian(6);
        if (!IsEverywhere(main, shading, waves[0]))
        {
            return null;
        }

        // A busy scene hides the fainter ones from small tiles.
        if (Math.Min(main.Width, main.Height) >= 2 * SpectralPeaks.Side)
        {
            waves =
            [
                .. waves,
                .. SpectralPeaks
                    .Of(main, 2 * SpectralPeaks.Side)
                    .Take(MostFaint)
                    .Where(wave => IsNew(wave) && IsEverywhere(main, shading, wave)),
            ];
        }

        Plane part = main.Crop(new Box(main.Width / 2, main.Height / 2, 0, 0).Grown(256, 256).Within(main.Bounds));
        bool scales = ((bool[])[true, false]).MinBy(each => Without(part, waves, each).GradientEnergy().Mean());
        return new Removal(colour => Without(colour, waves, scales), scales);

        bool IsNew((double X, double Y) wave) =>
            waves.All(other =>
                new Smear(wave.X, wave.Y).DistanceTo(new Smear(other.X, other.Y)) > 2.0 / SpectralPeaks.Side
            );
    }

    // Blinds or a wall may reach into every tile, and still leave much of the picture free.
    private static bool IsEverywhere(Plane main, Plane shading, (double X, double Y) wave)
    {
        using Recycling scope = Recycling.Open();
        Plane amplitude = Part(0).Map(Part(0.5f), (a, b) => Sqrt((a * a) + (b * b)));
        return IsEven(amplitude)
            || IsEven(amplitude.Map(shading.Pooled(Cell), (own, light) => own / Max(light, 0.02f)));

        Plane Part(float phase) =>
            main.Blank()
                .Draw((x, y) => LaneMath.SinPi((x * (float)(2 * wave.X)) + (y * (float)(2 * wave.Y)) + Of(phase)))
                .Map(main, shading, (sine, v, mean) => sine * (v - mean))
                .Pooled(Cell)
                .Gaussian(Neighbourhood / 2);

        static bool IsEven(Plane sizes) => sizes.ShareBelow(Weak * Grain.Quantile(sizes, 0.7)) < MostWeak;
    }

    private static Plane Without(Plane colour, (double X, double Y)[] waves, bool scales) =>
        Recycling.Only(() =>
        {
            // Waves keep apart only under a smooth window, so the border counts less.
            Plane plain = colour.Clone(),
                taper = colour
                    .Blank()
                    .Draw(
                        (x, y) => Ramp(x) * Ramp(y) * Ramp(Of(colour.Width - 1) - x) * Ramp(Of(colour.Height - 1) - y)
                    );
            for (int round = 0; round < Rounds; round++)
            {
                using Recycling scope = Recycling.Open();
                Plane guide = !scales ? plain.Blank().Fill(1)
                    : round == 0 ? plain.Gaussian(3)
                    : plain.Clone(),
                    shading = plain.Gaussian(6);
                colour.CopyTo(plain);
                foreach ((double x, double y) in waves)
                {
                    Subtract(plain, shading, guide, taper, (x, y, 0));
                    Subtract(plain, shading, guide, taper, (x, y, 0.5));
                }
            }

            return plain;
        });

    private static Lanes Ramp(Lanes inward) => Square(LaneMath.SinPi(Min(inward / (2 * Border), 0.5f)));

    // Fits one phase of a wave by local least squares.
    private static void Subtract(
        Plane plain,
        Plane shading,
        Plane guide,
        Plane taper,
        (double X, double Y, double Phase) sine
    )
    {
        using Recycling scope = Recycling.Open();
        (float across, float down, float phase) = ((float)(2 * sine.X), (float)(2 * sine.Y), (float)sine.Phase);
        Plane wave = guide.Blank().Draw((x, y) => LaneMath.SinPi((x * across) + (y * down) + Of(phase)));
        wave.Set(wave, guide, (a, b) => a * b);
        Plane amplitude = Around(plain.Map(shading, wave, (v, mean, own) => (v - mean) * own))
            .Map(Around(wave.Map(Square)), (sum, weight) => sum / (weight + Of(1e-6f)))
            .Scaled(Cell, plain.Width, plain.Height);
        plain.Set(plain, amplitude, wave, (v, by, own) => v - (by * own));

        Plane Around(Plane plane) =>
            plane.Set(plane, taper, (v, weight) => v * weight).Pooled(Cell).Gaussian(Neighbourhood);
    }
}
