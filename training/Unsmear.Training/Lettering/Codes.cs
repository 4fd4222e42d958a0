using SkiaSharp;
using ZXing;
using ZXing.Common;

namespace Unsmear.Training.Lettering;

/// <summary>QR codes, Data Matrix codes and bars, about the origin. A module is 1 unit.</summary>
internal static class Codes
{
    public static SKRect Matrix(Pen pen, Random random)
    {
        BitMatrix modules = Encoded(
            random.Chance(0.75) ? BarcodeFormat.QR_CODE : BarcodeFormat.DATA_MATRIX,
            (int)random.Scale(8, 110),
            random
        );
        SKRect code = OnPaper(pen, modules.Width, modules.Height, random);
        float size = (float)random.Pick((4, 1), (2, random.Between(0.82, 1.15)));
        bool isDotted = random.Chance(0.06);
        using var shape = new SKPathBuilder();
        for (int i = 0; i < modules.Width * modules.Height; i++)
        {
            (int y, int x) = Math.DivRem(i, modules.Width);
            var module = SKRect.Create(code.Left + x, code.Top + y, 1, 1);
            if (modules[x, y] && isDotted)
            {
                shape.AddOval(module);
            }
            else if (modules[x, y])
            {
                // Thin ink leaves no seam between neighbours.
                shape.AddRect(
                    new SKRect(
                        module.Left + Inset(x - 1, y),
                        module.Top + Inset(x, y - 1),
                        module.Right - Inset(x + 1, y),
                        module.Bottom - Inset(x, y + 1)
                    )
                );
            }
        }

        using SKPath path = shape.Detach();
        pen.Print(path, 0);
        return code;

        float Inset(int x, int y) =>
            x >= 0 && y >= 0 && x < modules.Width && y < modules.Height && modules[x, y] ? 0 : (1 - size) / 2;
    }

    public static SKRect Bars(Pen pen, FontFolder fonts, Random random)
    {
        const float Narrow = 0.75f;
        BitMatrix modules = Encoded(
            random.Chance(0.7) ? BarcodeFormat.CODE_128 : BarcodeFormat.CODE_39,
            random.Next(4, 10),
            random
        );
        SKRect code = OnPaper(pen, modules.Width * Narrow, (float)random.Between(14, 45), random);
        bool hasDigits = random.Chance(0.6);
        using var shape = new SKPathBuilder();
        foreach (int x in Enumerable.Range(0, modules.Width).Where(x => modules[x, 0]))
        {
            shape.AddRect(SKRect.Create(code.Left + (x * Narrow), code.Top, Narrow, code.Height - (hasDigits ? 8 : 0)));
        }

        using SKPath path = shape.Detach();
        pen.Print(path, 0);
        using var font = new SKFont(fonts.Any(random), 8.5f);
        pen.Canvas.DrawText(
            random.GetString("0123456789", hasDigits ? 12 : 0),
            0,
            code.Bottom,
            SKTextAlign.Center,
            font,
            pen.With(pen.Ink)
        );
        return code;
    }

    private static BitMatrix Encoded(BarcodeFormat format, int length, Random random) =>
        new MultiFormatWriter().encode(
            random.GetString("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", length),
            format,
            0,
            0,
            new Dictionary<EncodeHintType, object>
            {
                [EncodeHintType.MARGIN] = 0,
                [EncodeHintType.QR_MASK_PATTERN] = random.Next(8),
            }
        );

    private static SKRect OnPaper(Pen pen, float width, float height, Random random)
    {
        var code = SKRect.Create(-width / 2, -height / 2, width, height);
        float quiet = (float)random.Scale(1, 14);
        pen.Canvas.DrawRect(SKRect.Inflate(code, quiet, quiet), pen.With(pen.Paper));
        return code;
    }
}
