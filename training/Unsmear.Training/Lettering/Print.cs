using SkiaSharp;

namespace Unsmear.Training.Lettering;

/// <summary>Pages and labels of made-up words, about the origin. Their capitals are about 7 units tall.</summary>
internal static class Print
{
    // Letters about as often as English has them.
    private const string Letters = "eeeeeeettttttaaaaaooooiiiinnnnssssrrrrhhhllldddccuummffppggwwyybbvkxjqz",
        Marks = ".,:-/#%()";

    /// <summary>Fills a sheet with lines of one font.</summary>
    public static void Draw(Pen pen, FontFolder fonts, SKRect sheet, Random random)
    {
        bool isIdeographic = fonts.Ideographic is not null && random.Chance(0.06);
        using var font = new SKFont(isIdeographic ? fonts.Ideographic : fonts.Any(random), isIdeographic ? 12 : 10)
        {
            ScaleX = (float)random.Between(0.85, 1.1),
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };
        (float pitch, bool isRagged, bool isCapital) = (
            font.Size * (float)random.Scale(1.05, 2),
            random.Chance(0.4),
            random.Chance(0.3)
        );
        pen.Canvas.DrawRect(sheet, pen.With(pen.Paper));
        for (float y = sheet.Top + (float)random.Between(9, 13); y < sheet.Bottom - 2; y += pitch)
        {
            string line = isIdeographic
                ? string.Concat(Enumerable.Range(0, 20).Select(_ => (char)random.Next(0x4e00, 0x9fa0)))
                : Words(50, random);
            line = isCapital ? line.ToUpperInvariant() : line;
            int fitting = font.BreakText(line, (sheet.Width - 4) * (isRagged ? (float)random.Between(0.6, 1) : 1));
            using SKPath shape = font.GetTextPath(line.AsSpan(0, fitting), new SKPoint(sheet.Left + 2, y));
            pen.Print(shape, 0);
            if (isRagged && random.Chance(0.1))
            {
                pen.Canvas.DrawLine(sheet.Left, y + 2.5f, sheet.Right, y + 2.5f, pen.With(pen.Ink, 0.5));
            }
        }
    }

    /// <summary>Words, numbers and part numbers, of this many signs in all.</summary>
    public static string Words(int length, Random random)
    {
        var line = new System.Text.StringBuilder();
        double numeric = random.Pick((2, 0.05), (1, 0.6));
        while (line.Length < length)
        {
            string word = random.GetString(
                random.Chance(numeric) ? "01234567890123456789ABCDEFHKLMNPRSTXZ" : Letters,
                random.Next(2, 9)
            );
            line.Append(random.Chance(0.2) ? char.ToUpperInvariant(word[0]) + word[1..] : word)
                .Append(random.Chance(0.12) ? random.GetString(Marks, 1) : "")
                .Append(' ');
        }

        return line.ToString(0, length);
    }
}
