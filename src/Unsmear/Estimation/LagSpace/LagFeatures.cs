using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.LagSpace;

/// <summary>
/// Autocorrelations and cepstra of a window's gradients. A straight smear leaves a mark in them at its own lag.
/// </summary>
internal static class LagFeatures
{
    public const int Count = 16;

    // Zeros beside the window keep long lags from wrapping round.
    private const int Padding = 32;

    /// <summary>The features of a window, each as large as the grid of <see cref="Lags"/>.</summary>
    public static Plane[] Of(Plane window) =>
        Recycling.Only(() =>
        {
            (int width, int height) = (window.Width - 1, window.Height - 1);
            Plane taper = new Plane(width, height).Draw(
                    (x, y) =>
                        LaneMath.SinPi((x + Lanes.One) / (width + 1)) * LaneMath.SinPi((y + Lanes.One) / (height + 1))
                ),
                own = window.Crop(0, 0, width, height),
                across = window.Crop(1, 0, width, height).Map(own, (a, b) => a - b),
                down = window.Crop(0, 1, width, height).Map(own, (a, b) => a - b);
            float contrast = (float)Math.Sqrt(across.Map(down, (a, b) => (a * a) + (b * b)).MeanProduct(taper)) + 3e-4f;

            // Squashed gradients let faint edges count beside strong ones.
            Spectrum plain = Powers(across, down, taper, v => v / contrast),
                squashed = Powers(across, down, taper, v => v / Sqrt(MulAdd(v, v, Lane.Of(contrast * contrast))));
            Plane grid = new(Lags.Width, Lags.Height),
                lagX = grid.Blank().Draw((x, _) => (x - Lane.Of(Lags.Left)) / Lags.Left),
                lagY = grid.Blank().Draw((_, y) => (y - Lane.Of(Lags.Above)) / Lags.Left);
            return
            [
                Lagged(plain, (power, _) => power.Re),
                Lagged(plain, (power, _) => power.Im),
                Lagged(squashed, (power, _) => power.Re),
                Lagged(squashed, (power, _) => power.Im),
                Lagged(plain, (power, rough) => (power.Re + power.Im) * rough),
                Lagged(squashed, (power, rough) => (power.Re + power.Im) * rough),
                Lagged(plain, (power, _) => Sqrt(power.Re + power.Im)),
                Lagged(plain, (power, _) => LaneMath.Log(power.Re + power.Im + Lane.Of(0.02f))),
                Lagged(plain, (power, _) => LaneMath.Log(power.Re + power.Im + Lane.Of(0.3f))),
                Lagged(plain, (power, _) => LaneMath.Log(power.Re + power.Im + Lane.Of(4)) * 4),
                Lagged(squashed, (power, _) => LaneMath.Log(power.Re + power.Im + Lane.Of(0.1f))),
                lagX,
                lagY,
                lagX.Map(lagY, (x, y) => Sqrt((x * x) + (y * y))),
                grid.Blank().Fill((MathF.Log(contrast) / 2) + 2),
                // The taper weakens a long lag more in a small window.
                lagX.Map(lagY, (x, y) => Min((Abs(x) * Lags.Left / width) + (Abs(y) * Lags.Left / height), 2)),
            ];
        });

    // The power across as the real part and the power down as the imaginary one, with a joint mean of 1.
    private static Spectrum Powers(Plane across, Plane down, Plane taper, Func<Lanes, Lanes> shaped)
    {
        Plane[] tapered = [.. new[] { across, down }.Select(slope => slope.Map(taper, (v, by) => shaped(v) * by))];
        float scale = (float)(1 / ((tapered.Sum(plane => plane.MeanProduct(plane)) * taper.Area) + 1e-3));
        Spectrum[] spectra = Array.ConvertAll(tapered, plane =>
            Fft.Forward(new Plane(Side(taper.Width), Side(taper.Height)).Paste(plane, 0, 0))
        );
        return spectra[0].Set(spectra[0], spectra[1], (a, b) => new(a.Power * scale, b.Power * scale));

        static int Side(int side) => FftSize.AtLeast(Math.Max(side, Padding) + Padding, 2);
    }

    private static Plane Lagged(Spectrum powers, Func<ComplexLanes, Lanes, Lanes> formula) =>
        Recycling.Only(() =>
            Fft.Inverse(
                    powers.MapWithLaplacian((power, rough) => new(formula(power, rough), Lanes.Zero)),
                    Plane.Unset(powers.Width, powers.Height),
                    new EndRows(Lags.Height - Lags.Above, Lags.Above)
                )
                .WrappedWindow(-Lags.Left, -Lags.Above, Lags.Width, Lags.Height)
                .Map(v => Asinh(v * 25))
        );

    private static Lanes Asinh(Lanes v) => Vector512.CopySign(LaneMath.Log(Abs(v) + Sqrt(MulAdd(v, v, Lanes.One))), v);
}
