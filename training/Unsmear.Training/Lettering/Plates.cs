using SkiaSharp;

namespace Unsmear.Training.Lettering;

/// <summary>Number plates of no country in particular, about the origin. Their characters are 8 units tall.</summary>
internal static class Plates
{
    private const string Signs = "012345678901234567890123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

    /// <summary>Draws a plate, which may be blank, and gives its size.</summary>
    public static SKRect Draw(Pen pen, FontFolder fonts, bool isBlank, Random random)
    {
        int rows = random.Chance(0.16) ? 2 : 1,
            count = rows == 2 ? random.Next(3, 6) : random.Pick((1, 5), (2, 6), (5, 7), (2, 8), (0.7, 9));
        float wide = (float)random.Pick((5, random.Between(3.1, 4.5)), (2, random.Between(4.2, 6.4))),
            pitch = wide * (float)random.Between(1.12, 1.42),
            gap = random.Chance(0.25) ? 0 : (float)random.Between(0.8, 5),
            band = random.Chance(0.2) ? (float)random.Between(3, 5) : 0,
            across = (count * pitch) + gap + band + (float)random.Between(1, 5),
            down = (rows * 9.6f) + (float)random.Pick((4, random.Between(1, 4.5)), (1, random.Between(4, 9)));
        var plate = SKRect.Create(-across / 2, -down / 2, across, down);
        Blank(pen, plate, band, random);
        if (isBlank)
        {
            return plate;
        }

        using SKFont? font = random.Chance(0.4) ? null : new SKFont(fonts.Plain(random), 64);
        using var ideographic = new SKFont(fonts.Ideographic ?? fonts.Any(random), 64);
        (double stroke, double spread) = (random.Scale(0.5, 1.2), random.Pick((2, 0), (3, random.Between(-0.2, 0.25))));
        float middle = (float)random.Between(-0.5, 0.5);
        for (int row = 0; row < rows; row++)
        {
            (int gapAt, int foreignAt) = (random.Next(1, count - 1), random.Pick((5, -1), (4, 0), (1, 2)));
            float left = (band - (count * pitch) - gap) / 2,
                top = middle + ((row - (rows / 2f)) * 9.6f) + 0.8f;
            if (gap > 1.2 && random.Chance(0.6))
            {
                pen.Canvas.DrawCircle(left + (gapAt * pitch) + (gap / 2), top + 4, 0.45f, pen.With(pen.Ink));
            }

            for (int place = 0; place < count; place++)
            {
                var box = SKRect.Create(
                    left + (place * pitch) + (place >= gapAt ? gap : 0) + ((pitch - wide) / 2),
                    top,
                    wide,
                    8
                );
                char sign = Signs[random.Next(Signs.Length)];
                if (place == foreignAt && fonts.Ideographic is not null)
                {
                    Fitted(pen, ideographic, (char)random.Next(0x4e00, 0x9fa0), box, 0);
                }
                else if (font is null)
                {
                    Stamped(pen, sign, box, stroke);
                }
                else
                {
                    Fitted(pen, font, sign, box, spread);
                }
            }
        }

        if (down > (rows * 9.6) + 4.5)
        {
            using var small = new SKFont(fonts.Any(random), 3);
            pen.Canvas.DrawText(
                Print.Words(14, random),
                0,
                plate.Top + 3,
                SKTextAlign.Center,
                small,
                pen.With(pen.Ink)
            );
        }

        return plate;
    }

    private static void Stamped(Pen pen, char sign, SKRect box, double stroke)
    {
        box.Inflate((float)-stroke / 2, (float)-stroke / 2);
        using SKPath line = StrokeFont.Line(sign, box);
        SKPaint paint = pen.With(pen.Ink, stroke);
        paint.StrokeCap = SKStrokeCap.Round;
        pen.Canvas.DrawPath(line, paint);
    }

    // Each sign fills the box's height. One that is narrower than a zero stays so.
    private static void Fitted(Pen pen, SKFont font, char sign, SKRect box, double spread)
    {
        using SKPath shape = font.GetGlyphPath(font.GetGlyph(sign)),
            zero = font.GetGlyphPath(font.GetGlyph('0'));
        SKRect own = shape.TightBounds;
        (float x, float y) = (
            box.Width / Math.Max(own.Width, zero.TightBounds.Width),
            box.Height / Math.Max(own.Height, 30)
        );
        shape.Transform(SKMatrix.CreateScaleTranslation(x, y, box.MidX - (own.MidX * x), box.MidY - (own.MidY * y)));
        pen.Print(shape, spread);
    }

    // The holder, the sheet, a coloured band, a border and bolts.
    private static void Blank(Pen pen, SKRect plate, float band, Random random)
    {
        float corner = (float)random.Between(0, 1.5);
        if (random.Chance(0.45))
        {
            pen.Canvas.DrawRoundRect(
                plate,
                corner,
                corner,
                pen.With(Pen.Grey(random.Scale(0.01, 1)), random.Between(0.6, 3.5))
            );
        }

        pen.Canvas.DrawRoundRect(plate, corner, corner, pen.With(pen.Paper));
        pen.Canvas.DrawRect(plate.Left, plate.Top, band, plate.Height, pen.With(Pen.AnyColour(random)));
        if (random.Chance(0.65))
        {
            float inset = (float)random.Between(0.1, 0.6);
            pen.Canvas.DrawRoundRect(
                SKRect.Inflate(plate, -inset, -inset),
                corner,
                corner,
                pen.With(pen.Ink, random.Between(0.15, 0.55))
            );
        }

        (float x, float y, float radius) = (
            plate.Right * (float)random.Between(0.35, 0.8),
            plate.Bottom - (float)random.Between(0.8, 1.5),
            (float)random.Between(0.3, 1)
        );
        SKColor metal = Pen.Grey(random.Chance(0.6) ? random.Between(0.4, 1) : random.Scale(0.01, 0.4));
        for (int bolt = random.Pick((3, 0), (2, 2), (4, 4)) - 1; bolt >= 0; bolt--)
        {
            pen.Canvas.DrawCircle(bolt % 2 == 0 ? x : -x, bolt < 2 ? -y : y, radius, pen.With(metal));
        }
    }
}
