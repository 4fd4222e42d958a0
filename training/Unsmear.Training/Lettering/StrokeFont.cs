using SkiaSharp;

namespace Unsmear.Training.Lettering;

/// <summary>Digits and capitals of one stroke width, as plates are stamped. It needs no font file.</summary>
internal static class StrokeFont
{
    // Centre lines in a box of 4 by 8, as SVG paths.
    private static readonly Dictionary<char, string> Lines = new()
    {
        ['0'] = "M0 2Q0 0 2 0T4 2V6Q4 8 2 8T0 6Z",
        ['1'] = "M2 0V8",
        ['2'] = "M0 1.8Q.2 0 2 0Q4 0 4 1.9Q4 2.7 3.4 3.5L0 8H4",
        ['3'] = "M.2 1.2Q.7 0 2 0Q3.8 0 3.8 1.9Q3.8 3.7 1.6 3.8Q4 3.8 4 5.9Q4 8 2 8Q.4 8 0 6.6",
        ['4'] = "M3.1 8V0L0 6H4",
        ['5'] = "M3.7 0H.5L.2 3.7Q1 2.9 2 2.9Q4 2.9 4 5.4Q4 8 2 8Q.4 8 0 6.7",
        ['6'] = "M2.8 0Q0 3.5 0 5.8Q0 8 2 8T4 5.7Q4 3.5 2.1 3.5Q.9 3.5 .3 4.5",
        ['7'] = "M0 0H4Q1.8 4 1.4 8",
        ['8'] = "M2 3.7Q.25 3.7 .25 1.85T2 0T3.75 1.85T2 3.7Q0 3.7 0 5.85T2 8T4 5.85T2 3.7",
        ['9'] = "M1.2 8Q4 4.5 4 2.2Q4 0 2 0T0 2.3Q0 4.5 1.9 4.5Q3.1 4.5 3.7 3.5",
        ['A'] = "M0 8L2 0L4 8M.55 5.8H3.45",
        ['B'] = "M0 3.8H2Q3.8 3.8 3.8 1.9T2 0H0V8H2Q4 8 4 5.9T2 3.8",
        ['C'] = "M4 1.8Q3.8 0 2 0Q0 0 0 2V6Q0 8 2 8Q3.8 8 4 6.2",
        ['D'] = "M0 0H1.6Q4 0 4 2.5V5.5Q4 8 1.6 8H0Z",
        ['E'] = "M4 0H0V8H4M0 3.9H3.3",
        ['F'] = "M4 0H0V8M0 3.9H3.3",
        ['G'] = "M4 1.8Q3.8 0 2 0Q0 0 0 2V6Q0 8 2 8T4 6V4.2H2.1",
        ['H'] = "M0 0V8M4 0V8M0 3.9H4",
        ['I'] = "M2 0V8M1 0H3M1 8H3",
        ['J'] = "M3.8 0V6Q3.8 8 1.9 8Q.3 8 .1 6.5",
        ['K'] = "M0 0V8M3.8 0L0 5.2M1.4 3.3L4 8",
        ['L'] = "M0 0V8H4",
        ['M'] = "M0 8V0L2 5.5L4 0V8",
        ['N'] = "M0 8V0L4 8V0",
        ['O'] = "M0 2.6Q0 0 2 0T4 2.6V5.4Q4 8 2 8T0 5.4Z",
        ['P'] = "M0 8V0H2Q4 0 4 2.2T2 4.4H0",
        ['Q'] = "M0 2Q0 0 2 0T4 2V6Q4 8 2 8T0 6ZM2.2 5.8L4.1 8",
        ['R'] = "M0 8V0H2Q4 0 4 2.1T2 4.2H0M2 4.2L4 8",
        ['S'] = "M3.8 1.4Q3.5 0 2 0Q.2 0 .2 1.8Q.2 3.2 2 3.9T4 6.1Q4 8 2 8Q.3 8 0 6.5",
        ['T'] = "M0 0H4M2 0V8",
        ['U'] = "M0 0V6Q0 8 2 8T4 6V0",
        ['V'] = "M0 0L2 8L4 0",
        ['W'] = "M0 0L.9 8L2 2L3.1 8L4 0",
        ['X'] = "M0 0L4 8M4 0L0 8",
        ['Y'] = "M0 0L2 4.3L4 0M2 4.3V8",
        ['Z'] = "M0 0H4L0 8H4",
    };

    /// <summary>The centre line of a sign, which fills a box.</summary>
    public static SKPath Line(char sign, SKRect box)
    {
        SKPath path = SKPath.ParseSvgPathData(Lines[sign]);
        path.Transform(SKMatrix.CreateScaleTranslation(box.Width / 4, box.Height / 8, box.Left, box.Top));
        return path;
    }
}
