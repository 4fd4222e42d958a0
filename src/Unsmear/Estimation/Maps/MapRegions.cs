using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Maps;

/// <summary>Reads from a smear map the regions in which one smear is likely.</summary>
internal static class MapRegions
{
    /// <summary>No more regions than this are worth refining.</summary>
    public const int MostThings = 12;

    // A patch starts where a smear has this chance, and takes in the cells in which it has this share of that.
    private const float SeedChance = 0.12f,
        RimShare = 0.45f;

    // A cell is part of an island if the gate's chance times the map's is above this.
    private const float LeastGated = 0.2f;

    private const int FewestCells = 6;

    /// <summary>The map's patches, the strongest first.</summary>
    /// <param name="map">The map.</param>
    /// <param name="allowed">Above a half in the cells that may be part of one; null if all may.</param>
    public static IEnumerable<RegionProposal> Patches(SmearMap map, Plane? allowed)
    {
        // A cell counts only as far as it has detail, or a car's patch would run on over the blank road around it.
        Plane open = Confined(map.Gate.Detail.Map(map.Moved, (detail, moved) => detail * Sqrt(moved)), allowed);
        var patches = new List<(RegionProposal Shape, double Strength)>();
        foreach (SmearSample seed in map.Samples.OrderByDescending(each => each.Weight))
        {
            (int x, int y) = map.Gate.CellAt(seed.Place);
            Box near = new Box(x, y, 0, 0).Grown(2, 2).Within(open.Bounds);
            (int X, int Y) cell = (
                from row in Enumerable.Range(near.Y, near.Height)
                from column in Enumerable.Range(near.X, near.Width)
                select (column, row)
            ).MaxBy(at => open[at.column, at.row]);
            if (
                patches.Count < 2 * MostThings
                && seed.Weight * open.Crop(near).Mean() > SeedChance
                && Grown(map, seed.Smear, cell, open) is { } patch
            )
            {
                patches.Add(patch);
            }
        }

        return patches.OrderByDescending(each => each.Strength).Select(each => each.Shape);
    }

    /// <summary>The gate's islands, and then the patches, the strongest of them with their cores.</summary>
    /// <inheritdoc cref="Patches"/>
    public static IEnumerable<RegionProposal> Of(SmearMap map, Plane? allowed) =>
        [
            .. Gated(map, allowed).Take(MostThings / 3),
            .. Patches(map, allowed)
                .SelectMany((patch, place) => place < MostThings / 3 ? WithCore(patch, map) : [patch]),
        ];

    // The gate sees a thing's extent better than the windows do, and keeps it whole where its smear varies.
    private static IEnumerable<RegionProposal> Gated(SmearMap map, Plane? allowed)
    {
        Plane likely = map.Gate.Moved.Map(map.Moved, map.Gate.Detail, (gate, both, detail) =>
            OneWhere(Above(gate * both * Sqrt(detail), LeastGated))
        );
        foreach (
            Island cells in Islands
                .Of(Confined(likely, allowed))
                .Where(cells => cells.Count >= FewestCells)
                .OrderByDescending(cells => cells.Count)
        )
        {
            Plane own = cells.Paint(likely.Blank(), 1);
            yield return InPixels(map, own, cells, SmearOver(map, own));
        }
    }

    private static Plane Confined(Plane cells, Plane? allowed) =>
        allowed is null ? cells : cells.Set(cells, allowed, (weight, share) => weight & Above(share, 0.5f));

    private static Smear SmearOver(SmearMap map, Plane own)
    {
        Plane around = own.BoxMean(2);
        return map.Likeliest(place => map.Gate.CellAt(place) is var (x, y) ? around[x, y] : 0).Smear;
    }

    private static RegionProposal InPixels(SmearMap map, Plane own, Island cells, Smear smear) =>
        map.Gate.InPixels(Islands.Filled(own, share: 1), cells.Box.Grown(1, 1), smear);

    // A window sees a thing from half a window away, so a small thing's patch may be much too large.
    private static RegionProposal[] WithCore(RegionProposal patch, SmearMap map)
    {
        int window = LagMap.Window * map.Gate.Factor;
        if (Math.Min(patch.Box.Width, patch.Box.Height) > 2 * window)
        {
            return [patch];
        }

        Box box = patch.Box.Grown(window / 2, window / 2);
        Plane depth = patch.HintOver(box).Gaussian(window / 3.0).Crop(patch.Box.Moved(-box.X, -box.Y));
        float level = 0.85f * depth.Range().Greatest;
        return [patch, new RegionProposal(patch.Box, depth.Map(v => OneWhere(Above(v, level))), patch.Smear)];
    }

    private static (RegionProposal, double)? Grown(SmearMap map, Smear smear, (int X, int Y) seed, Plane open)
    {
        using Recycling scope = Recycling.Open();
        (Island? cells, float level, Plane chances, Plane own) = (null, 0, open, open);
        for (int round = 0; round < 2; round++)
        {
            chances = map.ChanceOf(smear).Map(open, (chance, weight) => chance * weight);
            level = Math.Max(RimShare * chances[seed.X, seed.Y], 1e-4f);
            if (chances[seed.X, seed.Y] <= level)
            {
                return null;
            }

            cells = Islands.Of(chances.Map(chance => OneWhere(Above(chance, level)))).First(each => each.Holds(seed));
            own = cells.Paint(open.Blank(), 1);
            Smear likeliest = SmearOver(map, own);
            smear = likeliest.DistanceTo(smear) < smear.Length / 3 ? likeliest : smear;
        }

        // The cells just around it that share its smear are its blurred rim, and start nothing of their own.
        open.Set(open, own.BoxMean(2), chances, (weight, near, chance) =>
            weight & ~(Above(near, 0.02f) & Above(chance, level / 2))
        );
        if (cells!.Count < FewestCells)
        {
            return null;
        }

        RegionProposal shape = InPixels(map, own, cells, smear);
        return (shape with { Hint = scope.Keep(shape.Hint) }, cells.Sum(cell => Math.Pow(chances[cell.X, cell.Y], 2)));
    }
}
