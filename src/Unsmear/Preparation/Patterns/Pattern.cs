using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation.Patterns;

/// <summary>How to take one kind of pattern off.</summary>
/// <param name="Without">Gives a colour without the pattern.</param>
/// <param name="Scales">Whether the pattern dims the light, as a screen or a mesh does, rather than add to it.</param>
internal sealed record Removal(Func<Plane, Plane> Without, bool Scales = false);

/// <summary>
/// A sharp pattern over the whole picture: moiré, a mesh, a sensor's stripes or a projector's dots. It was never
/// smeared, so it is taken out for the restoration, and then added again.
/// </summary>
internal sealed class Pattern : IWrapping
{
    // A fainter one is a codec's blocks, and does no harm.
    private const double LeastDeviation = 0.004;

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
        if (sheet.IsHasty || Math.Min(sheet.Bounds.Width, sheet.Bounds.Height) < SpectralPeaks.Side)
        {
            return null;
        }

        using Recycling scope = Recycling.Open();
        if ((Waves.Find(sheet.Main) ?? Stripes.Find(sheet.Main) ?? Dots.Find(sheet)) is not { } removal)
        {
            return null;
        }

        Plane main = removal.Without(sheet.Main);
        double deviation = Math.Sqrt(main.Mean(sheet.Main, (a, b) => Square(a - b)));
        return deviation > LeastDeviation && Beneath.IsScene(main, deviation)
            ? new Pattern(
                sheet,
                removal.Scales,
                Array.ConvertAll(sheet.Colours, colour =>
                    scope.Keep(colour == sheet.Main ? main : removal.Without(colour))
                )
            )
            : null;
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
}
