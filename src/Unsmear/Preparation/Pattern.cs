using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// A sharp, periodic pattern over the whole picture, such as the moiré of a filmed screen, a mesh or a sensor's
/// stripes. It was never smeared, so it is taken out for the restoration, and then added again.
/// </summary>
internal sealed class Pattern : IWrapping
{
    // A wave's amplitude and phase may drift. They are measured on cells of this size, over this many of them.
    private const int Cell = 4,
        Border = 24;
    private const double Neighbourhood = 4;

    // Each round sees the scene's brightness better.
    private const int Rounds = 3;

    // Fainter waves are a codec's blocks, and do no harm.
    private const double LeastDeviation = 0.005;

    // Below this, noise hides how much the pattern dims a pixel.
    private const float Dark = 0.02f;

    private readonly Sheet outer;
    private readonly bool scales;

    private Pattern(Sheet outer, bool scales, Plane[] plain) =>
        (this.outer, this.scales, Inner) = (outer, scales, outer.With(plain, outer.Seen));

    public Noticed Name => Noticed.Pattern;

    public Sheet Inner { get; }

    public static Pattern? Find(Sheet sheet)
    {
        if (
            sheet.IsHasty
            || Math.Min(sheet.Bounds.Width, sheet.Bounds.Height) < SpectralPeaks.Side
            || SpectralPeaks.Of(sheet.Main) is not [_, ..] waves
        )
        {
            return null;
        }

        // A screen or a mesh dims the light, and a sensor adds to it.
        using Recycling scope = Recycling.Open();
        (bool scales, Plane main) = ((bool[])[true, false])
            .Select(each => (each, Plain: Without(sheet.Main, waves, each)))
            .MinBy(each => each.Plain.GradientEnergy().Mean());
        return main.Mean(sheet.Main, (a, b) => Square(a - b)) < LeastDeviation * LeastDeviation
            ? null
            : new Pattern(
                sheet,
                scales,
                Array.ConvertAll(sheet.Colours, colour =>
                    scope.Keep(colour == sheet.Main ? main : Without(colour, waves, scales))
                )
            );
    }

    public Plane[] PutBack(Func<Sheet, Plane[]> restore) =>
        [
            .. restore(Inner)
                .Select(
                    (restored, i) =>
                        outer
                            .Colours[i]
                            .Map(restored, Inner.Colours[i], (v, now, was) =>
                                MulAdd(
                                    now - was,
                                    scales ? Clamp((v + Of(Dark)) / (was + Of(Dark)), 0, 2) : Lanes.One,
                                    v
                                )
                            )
                ),
        ];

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
