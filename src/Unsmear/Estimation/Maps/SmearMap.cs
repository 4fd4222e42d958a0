using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Maps;

/// <summary>The windows of one scale.</summary>
/// <param name="Map">Their chances.</param>
/// <param name="Grey">The picture at that scale.</param>
/// <param name="Factor">By how much that is reduced.</param>
internal sealed record MapLevel(LagMap Map, Plane Grey, int Factor);

/// <summary>
/// The chance of every straight smear at every place of a picture. The lag estimator reads it at up to three scales,
/// wherever the gate lets it. Its planes have the gate's cells.
/// </summary>
internal sealed class SmearMap
{
    /// <summary>A picture with a shorter side than this cannot be read.</summary>
    public const int SmallestSide = 32;

    // The third scale is read if any place may outreach the second.
    private const double LeastBeyond = 0.3;

    // A smear is read at the finest scale at which it is shorter than this share of the longest lag.
    private const double Comfortable = 0.8;

    private readonly List<MapLevel> levels = [];

    /// <param name="gate">The picture, and where it may have moved.</param>
    /// <param name="isDense">Whether windows may lie close enough to filter by, and not only to propose from.</param>
    /// <param name="suspects">Boxes in which something may have moved, which are read whatever the gate says.</param>
    /// <param name="cancellation">Stops the work.</param>
    public SmearMap(SmearGate gate, bool isDense, IEnumerable<Box> suspects, CancellationToken cancellation)
    {
        (Gate, Plane grey, Plane open) = (gate, gate.Grey, gate.Open(suspects));
        while (true)
        {
            var map = new LagMap(
                grey,
                open,
                gate.Readings.WindowsAt(levels.Count),
                isDense,
                isDense && levels.Count == 0,
                cancellation
            );
            levels.Add(new MapLevel(map, grey, gate.Factor << levels.Count));
            if (
                Math.Min(grey.Width, grey.Height) < 2 * SmallestSide
                || levels.Count == 3
                || (levels.Count == 2 && map.All.All(node => node.Chances.Beyond < LeastBeyond))
            )
            {
                break;
            }

            (grey, open) = (grey.Pooled(2), open.Window(0, 0, open.Width + 1, open.Height + 1).Pooled(2));
        }

        Moved = Spread(levels[0], node => 1 - node.Chances.None).Map(gate.Moved, (a, b) => (a + b) / 2);
    }

    public SmearGate Gate { get; }

    /// <summary>The scales, the finest first.</summary>
    public IReadOnlyList<MapLevel> Levels => levels;

    /// <summary>The chance that each cell moved. The windows know better whether, and the gate where.</summary>
    public Plane Moved { get; }

    /// <summary>The share of the picture's detail that moved.</summary>
    public double MovingShare => Moved.MeanProduct(Gate.Detail) / Gate.Detail.Mean();

    /// <summary>Whether so little of the detail moved that the camera must have stood still.</summary>
    public bool IsMostlyStill => MovingShare < 0.35;

    /// <summary>Each window's likeliest smear, at the scales that show it, with its chance as the weight.</summary>
    public IReadOnlyList<SmearSample> Samples =>
        field ??= [
            .. from level in levels
            from node in level.Map.All
            where node.Chances != SmearChances.Still
            let mode = node.Chances.Mode
            where Shows(level, mode.Smear)
            select new SmearSample(
                level.Map.WindowAt(node.X, node.Y).Middle * level.Factor,
                mode.Smear * level.Factor,
                mode.Chance
            ),
        ];

    /// <summary>The share of the detail that moved which lies within a shape.</summary>
    public double ShareOfMoved(RegionProposal shape)
    {
        using Recycling scope = Recycling.Open();
        Plane moved = Moved.Map(Gate.Detail, (chance, detail) => chance * chance * detail);
        return moved.MeanProduct(Gate.InCells(shape)) / (moved.Mean() + 1e-9);
    }

    /// <summary>Each cell's chance of a smear like this one.</summary>
    public Plane ChanceOf(Smear smear) => ChanceOf(smear.Length, _ => smear);

    /// <summary>The same for a smear that differs from place to place, and is about so long.</summary>
    public Plane ChanceOf(double length, Func<Smear, Smear> smearAt)
    {
        MapLevel level = levels.Find(each => length < Comfortable * Lags.Longest * each.Factor) ?? levels[^1];
        Plane chances = Spread(level, node =>
            node.Chances.Like(smearAt(new Smear(node.X, node.Y) * level.Factor) * (1.0 / level.Factor))
        );
        return chances.Set(chances, Moved, Min);
    }

    /// <summary>The likeliest smear of some places, each with a weight, at the scale that shows it best.</summary>
    public (Smear Smear, double Chance) Likeliest(Func<Smear, double> weight) =>
        levels
            .Select(level =>
            {
                (Smear smear, double chance) = SmearChances
                    .Mean(
                        level
                            .Map.All.Select(node => (node.Chances, weight(new Smear(node.X, node.Y) * level.Factor)))
                            .Where(each => each.Item2 > 0)
                    )
                    .Mode;
                return (Smear: smear * level.Factor, Chance: Shows(level, smear) ? chance : 0);
            })
            .MaxBy(each => each.Chance);

    /// <summary>The likeliest smear about the middle of a box.</summary>
    public Smear Likeliest(Box box) =>
        Likeliest(place =>
            double.Hypot((place.X - box.Middle.X) / box.Width, (place.Y - box.Middle.Y) / box.Height) is < 2 and var off
                ? Math.Exp(-6 * off * off)
                : 0
        ).Smear;

    // What is short at a reduced scale was better seen at the one before.
    private bool Shows(MapLevel level, Smear lag) => level == levels[0] || lag.Length >= Lags.Longest / 3;

    private Plane Spread(MapLevel level, Func<LagNode, double> value)
    {
        Plane own = level.Map.Spread(value);
        return level == levels[0] ? own : own.Scaled(level.Factor / Gate.Factor, Gate.Moved.Width, Gate.Moved.Height);
    }
}
