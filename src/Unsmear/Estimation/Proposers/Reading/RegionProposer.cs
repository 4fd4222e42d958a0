using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers each patch of a map in which one smear is likely. Things that touch come apart where their smears differ.
/// </summary>
/// <remarks>
/// A cell's chance counts only as far as it has detail, or a car's patch would run on over the blank road around it.
/// </remarks>
internal static class RegionProposer
{
    // A patch starts where a smear has this chance, and takes in the cells in which it has this share of that.
    private const float SeedChance = 0.27f,
        RimShare = 0.55f;

    private const int MostProposals = 24,
        FewestCells = 6;

    /// <param name="map">The map.</param>
    /// <param name="allowed">Whether a place may be part of a proposal; null if all may.</param>
    /// <param name="picture">The whole picture.</param>
    public static List<(RegionProposal RegionProposal, double Strength)> In(
        SmearMap map,
        Func<Smear, bool>? allowed,
        Box picture
    )
    {
        Plane open = map.Still.Blank(),
            seeds = open.Blank();
        Work.Rows(open.Width * SmearClasses.Count, open.Height, y =>
        {
            for (int x = 0; x < open.Width; x++)
            {
                open[x, y] = allowed?.Invoke(map.PlaceOf(x, y)) == false ? 0 : map.Detail[x, y];
                (Smear smear, double chance) =
                    open[x, y] * (1 - map.Still[x, y]) > SeedChance / 2 ? map.Likeliest([(x, y)]) : default;
                seeds[x, y] = smear.Length > map.Shortest ? (float)chance * open[x, y] : 0;
            }
        });
        Plane around = seeds.BoxMean(1);
        var proposals = new List<(RegionProposal, double)>();
        foreach (
            (int X, int Y) seed in map.CellsIn(picture)
                .Where(cell => around[cell.X, cell.Y] > SeedChance)
                .OrderByDescending(cell => around[cell.X, cell.Y])
        )
        {
            if (
                proposals.Count < MostProposals
                && open[seed.X, seed.Y] > 0
                && Grown(map, seed, open, picture) is { } proposal
            )
            {
                proposals.Add(proposal);
            }
        }

        return proposals;
    }

    private static (RegionProposal, double)? Grown(SmearMap map, (int X, int Y) seed, Plane open, Box picture)
    {
        List<(int X, int Y)> cells = [seed];
        (Smear smear, float level, Plane chances) = (default, 0, open);
        for (int round = 0; round < 2; round++)
        {
            smear = map.Likeliest(cells).Smear;
            chances = map.ChanceOf(smear).Map(open, (chance, weight) => chance * weight);
            level = RimShare * chances[seed.X, seed.Y];
            cells = Islands.From(chances.Map(chance => OneWhere(Above(chance, level))), seed);
        }

        // The cells just around it that share its smear are its blurred rim, and start nothing of their own.
        Plane own = open.Blank();
        cells.ForEach(cell => own[cell.X, cell.Y] = 1);
        open.Set(open, own.BoxMean(1), chances, (weight, near, chance) =>
            weight & ~(Above(near, 0.05f) & Above(chance, level / 2))
        );
        if (cells.Count < FewestCells || smear.Length < map.Shortest)
        {
            return null;
        }

        Box held = Islands.BoxOf(cells);
        Smear corner = map.PlaceOf(held.X - 1, held.Y - 1);
        Box box = new Box(
            (int)corner.X,
            (int)corner.Y,
            (held.Width + 1) * map.Cell,
            (held.Height + 1) * map.Cell
        ).Within(picture);
        Plane hint = Islands.Filled(own, share: 1).Gaussian(0.6);
        return (
            new RegionProposal(box, map.InPixels(hint, box).Map(v => Clamp(v, 0, 1)), smear),
            map.Factor * cells.Sum(cell => Math.Pow(chances[cell.X, cell.Y], 2))
        );
    }
}
