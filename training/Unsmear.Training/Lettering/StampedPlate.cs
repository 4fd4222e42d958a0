using SkiaSharp;

namespace Unsmear.Training.Lettering;

/// <summary>A plate with a given text, for samples, tests and benchmarks.</summary>
internal static class StampedPlate
{
    /// <summary>A pale text on blue, a little aslant in the middle of a dark car, as stored values.</summary>
    /// <param name="text">Digits, capitals and spaces.</param>
    /// <param name="width">The picture's width.</param>
    /// <param name="height">Its height.</param>
    /// <param name="unit">An eighth of the characters' height, in pixels.</param>
    public static Picture Draw(string text, int width, int height, float unit)
    {
        SKMatrix view = SKMatrix
            .CreateScaleTranslation(unit, unit, width / 2f, height / 2f)
            .PreConcat(SKMatrix.CreateRotationDegrees(-3));
        return new Picture(TextScene.Painted(new Box(0, 0, width, height), view, 3, canvas => Draw(canvas, text)));
    }

    private static void Draw(SKCanvas canvas, string text)
    {
        using var paint = new SKPaint
        {
            IsAntialias = true,
            Color = new SKColor(30, 52, 128),
            StrokeCap = SKStrokeCap.Round,
            StrokeJoin = SKStrokeJoin.Round,
        };
        var plate = new SKRect(-15.5f, -6.4f, 15.5f, 6.4f);
        canvas.Clear(new SKColor(38, 36, 42));
        canvas.DrawRoundRect(plate, 1, 1, paint);
        (paint.Color, paint.IsStroke, paint.StrokeWidth) = (new SKColor(165, 172, 190), true, 0.3f);
        canvas.DrawRoundRect(SKRect.Inflate(plate, -0.4f, -0.4f), 1, 1, paint);
        paint.StrokeWidth = 0.7f;
        float left = -13.6f;
        foreach (char sign in text)
        {
            if (sign != ' ')
            {
                using SKPath line = StrokeFont.Line(sign, SKRect.Create(left, -3.65f, 2.5f, 7.3f));
                canvas.DrawPath(line, paint);
            }

            left += sign == ' ' ? 1.3f : 3.9f;
        }
    }
}
