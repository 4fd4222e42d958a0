using Unsmear.Imaging;

namespace Unsmear;

/// <summary>
/// Flattens a plain background after restoring (Sizikov and Dovgan, section 4.4): every pixel on the background's side
/// of a threshold is set to one level. It suits dark things on a light ground or the reverse, and erases all else
/// there.
/// </summary>
public sealed record BackgroundAlignment
{
    private const int Levels = 256;

    /// <summary>
    /// The brightness that parts the things from the background, with white as 1; null for Otsu's threshold.
    /// </summary>
    public double? Threshold
    {
        get;
        init => field = Checked(value, "threshold");
    }

    /// <summary>The background's brightness, with white as 1; null for the mean colour of its side.</summary>
    public double? Level
    {
        get;
        init => field = Checked(value, "level");
    }

    internal Plane[] Apply(Plane[] colours, float white)
    {
        Plane grey = MaskedImage.Luma(colours).Map(v => v / white);
        float threshold = (float)(Threshold ?? Otsu(grey));
        Plane above = grey.Map(v => Lane.OneWhere(Lane.Above(v, threshold)));
        Plane ground =
            (Level is { } level ? level > threshold : above.Mean() > 0.5) ? above : above.Map(v => Lanes.One - v);
        return
        [
            .. colours.Select(colour =>
            {
                var flat = Lane.Of(
                    (float)(
                        (Level * white)
                        ?? (colour.Mean(ground, (v, inside) => v * inside) / Math.Max(ground.Mean(), 1e-12))
                    )
                );
                return colour.Map(ground, (v, inside) => Lane.Choose(Lane.Above(inside, 0), flat, v));
            }),
        ];
    }

    private static double? Checked(double? value, string what) =>
        value is null or (>= 0 and <= 1)
            ? value
            : throw new UnsmearException($"The background's {what} must be from 0 to 1, with white as 1.");

    // The split with the greatest variance between its two sides (Otsu, 1979).
    private static double Otsu(Plane grey)
    {
        var counts = new double[Levels];
        for (int y = 0; y < grey.Height; y++)
        {
            foreach (float value in grey.Row(y))
            {
                counts[Math.Clamp((int)(value * Levels), 0, Levels - 1)]++;
            }
        }

        double total = counts.Select((count, level) => count * level).Sum();
        return (double)
                Enumerable
                    .Range(1, Levels - 1)
                    .MaxBy(split =>
                    {
                        (double below, double sum) = (
                            counts[..split].Sum(),
                            counts[..split].Select((count, level) => count * level).Sum()
                        );
                        return below == 0 || below == grey.Area
                            ? 0
                            : below
                                * (grey.Area - below)
                                * Math.Pow((sum / below) - ((total - sum) / (grey.Area - below)), 2);
                    }) / Levels;
    }
}
