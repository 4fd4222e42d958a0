using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// Finds the places that are sharp in every direction at once, which nothing smeared is. Gradients are taken over two
/// pixels and smoothed sideways (Sobel's), so they are blind to a comb and to a mosaic.
/// </summary>
internal sealed class Ink
{
    public const int BlockWidth = Count,
        BlockHeight = 8;

    // The step between neighbours for which a block is looked at, and its gradient in the calmest direction to be
    // marked.
    private const float LeastStep = 0.1f,
        LeastGradient = 0.03f;

    // Of a drawn edge's energy a fifth is in the finest detail, of a lens's under a tenth, and of a smear of 5 px a
    // thirtieth.
    private const float FineShare = 0.115f;

    // The steps along a slanted edge give its calmest direction up to this share of the other's energy.
    private const float Jaggedness = 0.12f;

    private readonly Plane fine,
        across,
        all;

    public Ink(Plane grey)
    {
        Plane[] finest = Recycling.Only(() =>
            Energies(Recycling.Only(() => grey.Map(grey.Gaussian(1), (v, around) => v - around)))
        );
        (fine, across, all) = (finest[0], finest[1], Recycling.Only(() => Energies(grey)[0]));
        Strength = fine.Map(across, all, (least, most, whole) =>
            Sqrt(Max(least, 0)) & Above(least - (whole * FineShare), 0) & Above(least - (most * Jaggedness), 0)
        );
    }

    /// <summary>
    /// For each pixel the size of its finest detail in the calmest direction, where that is as a drawn corner's; else
    /// 0.
    /// </summary>
    public Plane Strength { get; }

    /// <summary>One pixel for each block: 1 where it has strong edges in all directions. Null if none has.</summary>
    public static Plane? Blocks(Sheet sheet) =>
        (sheet.IsHasty ? [sheet.Main] : sheet.Colours)
            .Select(colour => Blocks(sheet, colour))
            .Aggregate((a, b) => a.Set(a, b, Max))
            is var marks
        && marks.Range().Greatest > 0
            ? marks
            : null;

    private static Plane Blocks(Sheet sheet, Plane plane)
    {
        var marks = new Plane(plane.Width / BlockWidth, (plane.Height - 2) / BlockHeight);
        Work.Rows(plane.Width * (sheet.IsHasty ? 1 : BlockHeight), marks.Height, band =>
        {
            int top = 1 + (band * BlockHeight),
                other = sheet.IsHasty ? 2 : 6;
            Span<Lanes> upper = plane.Vectors(top + 2),
                upperNext = plane.Vectors(top + 2, 2),
                lower = plane.Vectors(top + other),
                lowerNext = plane.Vectors(top + other, 2);
            for (int group = 0; group < marks.Width; group++)
            {
                Lanes step = Max(Abs(upperNext[group] - upper[group]), Abs(lowerNext[group] - lower[group]));
                if (
                    Vector512.GreaterThanAny(step, Of((sheet.IsHasty ? 4 : 1.5f) * LeastStep))
                    && Calmest(plane, group, top) > LeastGradient * LeastGradient
                )
                {
                    marks[group, band] = 1;
                }
            }
        });
        return marks;
    }

    /// <summary>The direction in which the picture changes least, which is the smear's if there is one.</summary>
    public static (double X, double Y) CalmestWay(Plane plane)
    {
        (double xx, double xy, double yy) = (0, 0, 0);
        for (int top = 1; top + BlockHeight < plane.Height; top += Math.Max(BlockHeight, plane.Height / 48))
        {
            for (int group = 0; group < plane.Width / BlockWidth; group++)
            {
                // Each block has the same say.
                (float a, float b, float c) = Covariance(plane, group, top);
                double weight = 1 / (a + c + 1e-4);
                (xx, xy, yy) = (xx + (a * weight), xy + (b * weight), yy + (c * weight));
            }
        }

        double steepest = Math.Atan2(2 * xy, xx - yy) / 2;
        return (-Math.Sin(steepest), Math.Cos(steepest));
    }

    /// <summary>1 where a colour jumps along that direction, as at the outline of a logo.</summary>
    public static Plane Jumps(Plane[] colours, (double X, double Y) way)
    {
        Plane jumps = colours[0].Blank();
        foreach (Plane colour in colours)
        {
            using Recycling scope = Recycling.Open();
            Plane step = Recycling.Only(() =>
            {
                Plane even = colour.Separable([0.25f, 0.5f, 0.25f]);
                return even.Set(Along(even, 1.5), Along(even, -1.5), (a, b) => Abs(a - b));
            });
            step.Set(step, Along(step, 3), Along(step, -3), (own, after, before) =>
                OneWhere(Above(own - ((after + before) * 2), LeastStep))
            );
            jumps.Set(jumps, step, Max);
        }

        return jumps;

        Plane Along(Plane plane, double distance) => plane.Shifted(way.X * distance, way.Y * distance);
    }

    /// <summary>
    /// Within a box, the finest detail of the calmest direction as a share of all its detail, and of the other
    /// direction's finest.
    /// </summary>
    public (double FineShare, double Evenness) Within(Box box)
    {
        double least = fine.Crop(box).Mean();
        return (least / (all.Crop(box).Mean() + 1e-12), least / (across.Crop(box).Mean() + 1e-12));
    }

    private static float Calmest(Plane plane, int group, int top)
    {
        (float a, float b, float c) = Covariance(plane, group, top);
        return ((a + c) / 2) - float.Hypot((a - c) / 2, b);
    }

    private static (float XX, float XY, float YY) Covariance(Plane plane, int group, int top)
    {
        const float Scale = 64 * BlockWidth * BlockHeight;
        Lanes xx = Lanes.Zero,
            xy = Lanes.Zero,
            yy = Lanes.Zero;
        Lanes inside = Above(Ramp(group * Count), 0) & Below(Ramp(group * Count), plane.Width - 1);
        Span<float> values = plane.Floats;
        Lanes slopeAbove = default,
            slope = default,
            meanAbove = default,
            mean = default;
        for (int y = top - 1; y <= top + BlockHeight; y++)
        {
            (Lanes left, Lanes right) = (plane.Vectors(y, -1)[group], plane.Vectors(y, 1)[group]);
            (Lanes slopeBelow, Lanes meanBelow) = (
                right - left,
                MulAdd(Load(values, (y * plane.Stride) + (group * Count)), Of(2), left + right)
            );
            if (y > top)
            {
                (Lanes across, Lanes down) = (
                    MulAdd(slope, Of(2), slopeAbove + slopeBelow) & inside,
                    (meanBelow - meanAbove) & inside
                );
                (xx, xy, yy) = (MulAdd(across, across, xx), MulAdd(across, down, xy), MulAdd(down, down, yy));
            }

            (slopeAbove, slope, meanAbove, mean) = (slope, slopeBelow, mean, meanBelow);
        }

        return (Vector512.Sum(xx) / Scale, Vector512.Sum(xy) / Scale, Vector512.Sum(yy) / Scale);
    }

    // The least and the greatest eigenvalue of the gradient's local covariance.
    private static Plane[] Energies(Plane grey)
    {
        const double Neighbourhood = 2;
        Plane across = Slope(1, 0),
            down = Slope(0, 1),
            xy = Recycling.Only(() => across.Map(down, (a, b) => a * b).Gaussian(Neighbourhood));
        Plane xx = across.Set(across, Square).Gaussian(Neighbourhood),
            yy = down.Set(down, Square).Gaussian(Neighbourhood),
            spread = xy.Set(xx, yy, xy, (a, c, b) => Sqrt(Square((a - c) * 0.5f) + (b * b)));
        return
        [
            across.Set(xx, yy, spread, (a, c, half) => ((a + c) * 0.5f) - half),
            down.Set(xx, yy, spread, (a, c, half) => ((a + c) * 0.5f) + half),
        ];

        Plane Slope(int x, int y) =>
            Recycling.Only(() =>
            {
                Plane slope = Recycling.Only(() =>
                    Moved(grey, x, y).Map(Moved(grey, -x, -y), (after, before) => after - before)
                );
                return slope.Set(slope, Moved(slope, y, x), Moved(slope, -y, -x), (own, one, other) =>
                    (own + own + one + other) / 8
                );
            });

        static Plane Moved(Plane plane, int x, int y) => plane.Window(x, y, plane.Width, plane.Height);
    }
}
