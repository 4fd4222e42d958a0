using Unsmear.Blurs;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// A part of a picture read at full, half and quarter size, or from the first size that is quick to read.
/// </summary>
internal sealed class MapSet
{
    private const int MostScales = 3,
        SmallestSide = 40;
    private const double LargestArea = 2.4e6;

    private readonly List<SmearMap> maps = [];

    public MapSet(Plane grey, Box part)
    {
        Part = part;
        int first = Math.Min((int)Math.Ceiling(Math.Sqrt(part.Area / LargestArea)), Math.Min(part.Width, part.Height));
        for (
            Plane? level = null;
            maps.Count < MostScales && (level is null || Math.Min(level.Width, level.Height) >= 2 * SmallestSide);

        )
        {
            level = level?.Pooled(2) ?? (part == grey.Bounds ? grey : grey.Crop(part)).Pooled(first);
            maps.Add(new SmearMap(level, part, first << maps.Count, maps.LastOrDefault()));
        }

        MovingShare = maps.Max(map => 1 - (map.Still.MeanProduct(map.Detail) / map.Detail.Mean()));
        MovingArea = maps.Max(map => map.Detail.Mean() - map.Still.MeanProduct(map.Detail));
    }

    public Box Part { get; }

    /// <summary>The maps, the finest first.</summary>
    public IReadOnlyList<SmearMap> All => maps;

    /// <summary>The share of the part's detail that moved, at the scale that says most.</summary>
    public double MovingShare { get; }

    /// <summary>
    /// The share of the whole part that has detail and moved. A lone car on a blank road is all of the detail, but
    /// little of this.
    /// </summary>
    public double MovingArea { get; }

    public SmearMap this[int scale] => maps[scale];

    /// <summary>
    /// The map that reads such a smear best: the finest in which it is well short of the longest class.
    /// </summary>
    public SmearMap For(Smear smear) =>
        maps.Find(map => smear.Length < 0.55 * SmearClasses.Longest * map.Factor) ?? maps[^1];

    /// <summary>
    /// The share of the detail that moved where a blur says that it did, at the scale that says most.
    /// </summary>
    public double Support(VaryingBlur blur)
    {
        const int Across = 12;
        int side = Math.Max(1, Math.Min(Part.Width, Part.Height) / Across);
        Box[] claimed = Array.FindAll(Spectra.TexturedBoxes.Grid(Part, side, side, side, side), box =>
            blur.Field(new Box((int)box.Middle.X, (int)box.Middle.Y, 1, 1))[0, 0].Length > SmearClasses.Shortest
        );
        return maps.Max(map =>
        {
            (int X, int Y)[] cells = [.. claimed.SelectMany(map.CellsIn)];
            double still = cells.Sum(cell => map.Still[cell.X, cell.Y] * map.Detail[cell.X, cell.Y]);
            return 1 - (still / (cells.Sum(cell => map.Detail[cell.X, cell.Y]) + 1e-9));
        });
    }

    /// <summary>The likeliest smear in a box at any scale, with its chance as the weight.</summary>
    public SmearSample Likeliest(Box box)
    {
        (Smear smear, double chance) = maps.Select(map =>
                map.Likeliest(map.CellsIn(box)) is var (own, odds) && own.Length > map.Shortest ? (own, odds) : default
            )
            .MaxBy(each => each.Item2);
        return new SmearSample(box.Middle, smear, chance);
    }
}
