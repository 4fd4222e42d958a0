using SkiaSharp;

namespace Unsmear.Training.Lettering;

/// <summary>Draws on one sign in its two colours, which are shares of the light. Lengths are in units.</summary>
internal sealed class Pen(SKCanvas canvas, Random random) : IDisposable
{
    private readonly SKPaint paint = new() { IsAntialias = true, StrokeJoin = SKStrokeJoin.Round };
    private readonly (SKColor Paper, SKColor Ink) colours = Colours(random);

    public SKCanvas Canvas => canvas;

    public SKColor Paper => colours.Paper;

    public SKColor Ink => colours.Ink;

    public static SKColor Grey(double share) => Colour(share, share, share);

    public static SKColor AnyColour(Random random) =>
        Colour(random.Scale(0.02, 0.9), random.Scale(0.02, 0.9), random.Scale(0.02, 0.9));

    /// <summary>The paint, set to fill, or to draw lines of a width.</summary>
    public SKPaint With(SKColor colour, double width = 0)
    {
        (paint.Color, paint.StrokeWidth, paint.IsStroke) = (colour, (float)width, width > 0);
        paint.StrokeCap = SKStrokeCap.Square;
        return paint;
    }

    /// <summary>Fills a shape with ink, which has spread by a width, or shrunk if that is negative.</summary>
    public void Print(SKPath shape, double spread)
    {
        canvas.DrawPath(shape, With(Ink));
        if (spread != 0)
        {
            canvas.DrawPath(shape, With(spread > 0 ? Ink : Paper, Math.Abs(spread)));
        }
    }

    public void Dispose() => paint.Dispose();

    private static (SKColor Paper, SKColor Ink) Colours(Random random)
    {
        SKColor light = random.Pick(
                (7, Grey(random.Between(0.55, 1))),
                (1.5, Colour(0.9, random.Between(0.45, 0.8), random.Scale(0.02, 0.2))),
                (1.5, Colour(random.Between(0.3, 1), random.Between(0.5, 1), random.Between(0.3, 1)))
            ),
            dark = random.Pick(
                (5, Grey(random.Scale(0.015, 0.25))),
                (3, Colour(random.Scale(0.01, 0.15), random.Scale(0.04, 0.35), random.Between(0.25, 0.9))),
                (2, Colour(random.Scale(0.01, 0.5), random.Scale(0.01, 0.25), random.Scale(0.01, 0.3)))
            );
        return random.Chance(0.55) ? (light, dark) : (dark, light);
    }

    private static SKColor Colour(double red, double green, double blue) =>
        new((byte)(255 * red), (byte)(255 * green), (byte)(255 * blue));
}
