using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation.Patterns;

/// <summary>How to take one kind of pattern off.</summary>
/// <param name="Without">Gives a colour without the pattern.</param>
/// <param name="Scales">Whether the pattern dims the light, as a screen or a mesh does, rather than add to it.</param>
internal sealed record Removal(Func<Plane, Plane> Without, bool Scales = false)
{
    /// <inheritdoc cref="Sheet.Known"/>
    public Plane? Known { get; init; }
}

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

    private Pattern(Sheet outer, bool scales, Sheet inner) => (this.outer, this.scales, Inner) = (outer, scales, inner);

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
        if (deviation <= LeastDeviation || !Beneath.IsScene(main, deviation))
        {
            return null;
        }

        Plane[] plain = Array.ConvertAll(sheet.Colours, colour =>
            scope.Keep(colour == sheet.Main ? main : removal.Without(colour))
        );
        return new Pattern(
            sheet,
            removal.Scales,
            sheet.With(plain, sheet.Seen) with
            {
                Known = removal.Known is { } known ? scope.Keep(known) : sheet.Known,
            }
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
}
