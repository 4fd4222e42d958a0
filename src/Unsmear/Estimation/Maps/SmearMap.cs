using System.Runtime.InteropServices;
using Unsmear.Blurs;
using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// What <see cref="SmearReader"/> reads in a part of a picture at one scale: for each cell, the chance of every smear.
/// </summary>
internal sealed class SmearMap
{
    // In a reduced picture, shorter smears than this are better read at the finer scale.
    private const double ShortestReduced = 7;

    // A cell's vectors are one length each, with an angle in each lane.
    private readonly Features chances;
    private readonly Box part;

    /// <param name="grey">The part, already reduced.</param>
    /// <param name="part">Where it lies in the picture.</param>
    /// <param name="factor">By how much it was reduced.</param>
    /// <param name="finer">The map of twice the size, if there is one.</param>
    public SmearMap(Plane grey, Box part, int factor, SmearMap? finer)
    {
        (this.part, Factor, Shortest) = (part, factor, finer is null ? 0 : ShortestReduced * factor);
        using (Recycling.Open())
        {
            Features odds = SmearReader.Trained.Run(SmearReader.Inputs(grey));
            using Recycling lasting = Recycling.Suspend();
            chances = new Features(odds.Width, odds.Height, odds.Channels);
            Work.Rows(odds.Width * odds.Channels, odds.Height, y =>
            {
                for (int x = 0; x < odds.Width; x++)
                {
                    Softmax(odds.Cell(x, y), chances.Cell(x, y));
                }
            });
        }

        if (finer is not null)
        {
            Heed(finer.Still.Window(-1, -1, 2 * chances.Width, 2 * chances.Height).Pooled(2));
        }

        Still = chances.Channel(SmearClasses.Still);
        Detail = SmearReader.Detail(grey).Window(-1, -1, 2 * Still.Width, 2 * Still.Height).Pooled(2);
    }

    public int Factor { get; }

    /// <summary>The shortest smear, in the picture's pixels, for which this scale should be asked.</summary>
    public double Shortest { get; }

    /// <summary>The picture's pixels from one cell to the next.</summary>
    public int Cell => SmearReader.Cell * Factor;

    /// <summary>For each cell, the chance that nothing moved there.</summary>
    public Plane Still { get; }

    /// <summary>For each cell, up to 1: how much there is to read.</summary>
    public Plane Detail { get; }

    /// <summary>Where a cell lies in the picture.</summary>
    public Smear PlaceOf(int x, int y) =>
        new(part.X + (x * Cell) + ((Factor - 1) / 2.0), part.Y + (y * Cell) + ((Factor - 1) / 2.0));

    /// <summary>The cells whose places lie in a box of the picture, or else the nearest.</summary>
    public IEnumerable<(int X, int Y)> CellsIn(Box box) =>
        from y in Between(box.Y - part.Y, box.Bottom - part.Y, Still.Height)
        from x in Between(box.X - part.X, box.Right - part.X, Still.Width)
        select (x, y);

    /// <summary>A plane of cells, over a box of the picture.</summary>
    public Plane InPixels(Plane cells, Box box)
    {
        Smear first = (new Smear(box.X, box.Y) - PlaceOf(0, 0)) * (1.0 / Cell);
        return cells.Warped(
            new System.Numerics.Matrix3x2(1f / Cell, 0, 0, 1f / Cell, (float)first.X, (float)first.Y),
            box.Width,
            box.Height
        );
    }

    /// <summary>The likeliest smear over some cells, and their mean chance of one like it.</summary>
    public (Smear Smear, double Chance) Likeliest(IEnumerable<(int X, int Y)> cells)
    {
        Span<Lanes> sums = stackalloc Lanes[SmearClasses.Lengths];
        int count = 0;
        foreach ((int x, int y) in cells)
        {
            Span<Lanes> own = MemoryMarshal.Cast<float, Lanes>(chances.Cell(x, y));
            for (int length = 0; length < sums.Length; length++)
            {
                sums[length] += own[length];
            }

            count++;
        }

        (Smear smear, double mass) = SmearClasses.Peak(MemoryMarshal.Cast<Lanes, float>(sums));
        return (smear * Factor, mass / Math.Max(1, count));
    }

    /// <summary>A cell's chance of a smear like this one.</summary>
    public float ChanceOf(Smear smear, int x, int y)
    {
        Span<Lanes> likeness = stackalloc Lanes[SmearClasses.Lengths + 1];
        SmearClasses.Likeness(smear * (1.0 / Factor), SmearClasses.Alike, likeness);
        return ChanceOf(likeness, x, y);
    }

    /// <summary>Each cell's chance of a smear like this one.</summary>
    public Plane ChanceOf(Smear smear, float reach = SmearClasses.Alike)
    {
        var likeness = new Lanes[SmearClasses.Lengths + 1];
        SmearClasses.Likeness(smear * (1.0 / Factor), reach, likeness);
        Plane plane = Still.Blank();
        Work.Rows(plane.Width * chances.Channels, plane.Height, y =>
        {
            for (int x = 0; x < plane.Width; x++)
            {
                plane[x, y] = ChanceOf(likeness, x, y);
            }
        });
        return plane;
    }

    private static void Softmax(Span<float> odds, Span<float> chances)
    {
        // Only the classes were trained; the channels after them are padding.
        odds[SmearClasses.Count..].Fill(-60);
        Span<Lanes> from = MemoryMarshal.Cast<float, Lanes>(odds),
            to = MemoryMarshal.Cast<float, Lanes>(chances);
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < from.Length; i++)
        {
            sum += to[i] = LaneMath.Exp(Clamp(from[i], -60, 60));
        }

        float scale = 1 / Vector512.Sum(sum);
        foreach (ref Lanes chance in to)
        {
            chance = Max(chance * scale, 1e-12f);
        }
    }

    // Reducing hides the fine grain that shows a road or a wall to be still, so a cell can have moved no more surely
    // than it did up close.
    private void Heed(Plane stillUpClose) => Work.Rows(chances.Width * chances.Channels, chances.Height, y =>
        {
            for (int x = 0; x < chances.Width; x++)
            {
                Span<float> own = chances.Cell(x, y);
                float moved = 1 - own[SmearClasses.Still],
                    allowed = Math.Min(moved, 1 - stillUpClose[x, y]);
                foreach (ref Lanes chance in MemoryMarshal.Cast<float, Lanes>(own))
                {
                    chance *= allowed / Math.Max(moved, 1e-6f);
                }

                own[SmearClasses.Still] = 1 - allowed;
            }
        });

    private float ChanceOf(ReadOnlySpan<Lanes> likeness, int x, int y)
    {
        Span<Lanes> own = MemoryMarshal.Cast<float, Lanes>(chances.Cell(x, y));
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < own.Length; i++)
        {
            sum = MulAdd(own[i], likeness[i], sum);
        }

        return Vector512.Sum(sum);
    }

    private IEnumerable<int> Between(int from, int to, int count)
    {
        int first = Math.Clamp((from + Cell - 1) / Cell, 0, count - 1);
        return Enumerable.Range(first, Math.Clamp(((to + Cell - 1) / Cell) - first, 1, count - first));
    }
}
