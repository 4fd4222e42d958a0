using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// Finds lamps that burnt out below white, as in video levels or a darkened copy: many pixels at one top level, and few
/// just under it.
/// </summary>
internal static class Levels
{
    // The top level has this many times the pixels of each level in the band below, which starts past JPEG's ripples.
    private const int Ripple = 3,
        BandStart = 9,
        BandEnd = 24,
        Pile = 5;

    // JPEG overshoots a lamp's edge by at most this many levels.
    private const int Overshoot = 24;

    // More than this share of the picture is sky or paper, and darker than this is no lamp.
    private const double MostShare = 0.06,
        Darkest = 0.3,
        White = 0.97;
    private const int LeastPixels = 30;

    /// <summary>The level at which the picture clips; null if that is white, or if it does not.</summary>
    public static float? Find(Sheet sheet)
    {
        Plane plane = sheet.Main;
        int step = Math.Max(1, plane.Height / (sheet.IsHasty ? 16 : 400));
        using Recycling scope = Recycling.Open();
        var rows = Plane.Unset(plane.Width, (plane.Height + step - 1) / step);
        for (int y = 0; y < rows.Height; y++)
        {
            plane.Row(y * step).CopyTo(rows.Row(y));
            for (int i = 0; sheet.Seen is not null && i < rows.Groups; i++)
            {
                rows.Vectors(y)[i] *= sheet.Seen.Vectors(y * step)[i];
            }
        }

        float greatest = rows.Range().Greatest;
        if (greatest is < (float)Darkest or > 1 - Sheet.Level)
        {
            return null;
        }

        int[] counts = CountsBelow(rows, greatest);
        int top = Enumerable.Range(0, Overshoot).MaxBy(depth => counts[depth] - (Pile * Band(depth)));
        int piled = counts[Math.Max(0, top - Ripple)..(top + Ripple + 1)].Sum(),
            above = counts[..Math.Max(0, top - Ripple)].Sum();
        float level = greatest - (top * Sheet.Level);

        // Clipping cuts the noise off. Compression spreads the pile again, which must then be so much the higher, but
        // it takes the grain too.
        bool isCut = counts[..top].Sum() < 0.02 * counts[top] && counts[top] > Pile * Band(top);
        bool isSpread =
            sheet.Noise < 0.75f * Sheet.Level && counts[top] > Ripple * Pile * Band(top) && above < 0.35 * piled;
        return
            (isCut || isSpread)
            && counts[top] >= LeastPixels
            && piled < MostShare * rows.Area
            && level < White
            && AreLamps(sheet, step, level)
            ? level
            : null;

        double Band(int depth) => counts[(depth + BandStart)..(depth + BandEnd)].Average();
    }

    // By how many levels each is below the greatest.
    private static int[] CountsBelow(Plane rows, float greatest)
    {
        var counts = new int[Overshoot + BandEnd];
        for (int y = 0; y < rows.Height; y++)
        {
            Span<Lanes> row = rows.Vectors(y);
            for (int i = 0; i < row.Length; i++)
            {
                Lanes depths = MulAdd(Of(greatest) - row[i], Of(1 / Sheet.Level), Of(0.5f));
                for (
                    ulong near = (Below(depths, counts.Length) & rows.Inside(i)).ExtractMostSignificantBits();
                    near != 0;
                    near &= near - 1
                )
                {
                    counts[(int)depths[(int)ulong.TrailingZeroCount(near)]]++;
                }
            }
        }

        return counts;
    }

    // A burnt-out lamp is as bright in every colour, and its trail ends at once. A painted thing fades over the whole
    // smear.
    private static bool AreLamps(Sheet sheet, int step, float level)
    {
        const int Reach = 4;
        (double X, double Y) way = Ink.CalmestWay(sheet.Main);
        (int piled, int neutral, int fading, int ending) = (0, 0, 0, 0);
        for (int y = 0; y < sheet.Bounds.Height; y += step)
        {
            for (int x = 0; x < sheet.Bounds.Width; x++)
            {
                if (Math.Abs(sheet.Main[x, y] - level) < Ripple * Sheet.Level)
                {
                    float beyond =
                        Math.Min(
                            sheet.Main.Sample(x + (Reach * way.X), y + (Reach * way.Y)),
                            sheet.Main.Sample(x - (Reach * way.X), y - (Reach * way.Y))
                        ) / level;
                    bool isNeutral =
                        Math.Max(Math.Abs(sheet.Colours[0][x, y] - level), Math.Abs(sheet.Colours[^1][x, y] - level))
                        < 2 * Ripple * Sheet.Level;
                    (piled, neutral) = (piled + 1, neutral + (isNeutral ? 1 : 0));
                    (fading, ending) = (fading + (beyond < 0.93f ? 1 : 0), ending + (beyond < 0.7f ? 1 : 0));
                }
            }
        }

        return neutral > 0.4 * piled && ending > 0.3 * fading;
    }
}
