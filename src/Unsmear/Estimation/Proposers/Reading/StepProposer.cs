using Unsmear.Blurs;
using Unsmear.Estimation.Maps;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers segments or lanes along an axis of the picture: the run of lengths that a map finds likeliest, with a price
/// on each cut.
/// </summary>
internal static class StepProposer
{
    // In degrees: how far the map's main direction may lie from an axis.
    private const double Slant = 6;

    // In cells of the map.
    private const int Narrowest = 3;

    // A cut costs as much as one line of cells that is this many nats less likely.
    private const double CutPrice = 0.5;

    private const double Growth = 1.12;

    public static SegmentBlur? In(SmearMap map, Box whole)
    {
        double main = map.Likeliest(map.CellsIn(whole)).Smear.Angle,
            angle = 90 * Math.Round(main / 90) % 180;
        if (Math.Abs(main - (90 * Math.Round(main / 90))) > Slant)
        {
            return null;
        }

        double[] lengths = [.. Enumerable.Range(0, 22).Select(i => map.Factor * 4 * Math.Pow(Growth, i))];
        Plane[] costs = Array.ConvertAll(lengths, length =>
            map.ChanceOf(Smear.Of(length, angle), reach: 1.5f)
                .Map(map.Detail, (chance, detail) => -LaneMath.Log(chance + Lane.Of(0.01f)) * detail)
        );
        (List<(int Start, int Length)> Runs, double Cost, bool InRows) best = ((bool[])[false, true])
            .Select(inRows =>
                Cheapest(
                    Array.ConvertAll(costs, cost => Sums(inRows ? cost : cost.Transposed())),
                    Sums(inRows ? map.Detail : map.Detail.Transposed()).Average(),
                    inRows
                )
            )
            .MinBy(each => each.Cost);
        int?[] cuts = [0, .. best.Runs.Skip(1).Select(run => (int?)((run.Start * map.Cell) - (map.Cell / 2))), null];
        return best.Runs.Count < 2
            ? null
            : new SegmentBlur(
                best.Runs.Select((run, i) => new Segment(cuts[i]!.Value, cuts[i + 1], lengths[run.Length])),
                angle,
                asLanes: best.InRows == (angle == 0)
            );
    }

    /// <summary>
    /// Things side by side on a plain ground may each have a speed of their own: a field cut at the blank gaps between
    /// them.
    /// </summary>
    public static SegmentBlur? AtGaps(Plane grey, FieldBlur field)
    {
        const int Reach = 15;
        const double Blank = 0.4;
        double angle = 90 * Math.Round(field.Angle / 90);
        Plane lines = (angle == 90 ? grey : grey.Transposed()).Gaussian(1.5);
        double[] detail = Sums(lines.GradientEnergy());
        int[] starts = [0, .. Enumerable.Range(Reach, Math.Max(0, detail.Length - (2 * Reach))).Where(IsGap)];
        return Math.Abs(field.Angle - angle) > Slant || starts.Length < 2
            ? null
            : new SegmentBlur(
                starts.Zip([.. starts[1..], detail.Length], (start, end) =>
                    new Segment(
                        start,
                        end,
                        (
                            angle == 90
                                ? field.At(grey.Width / 2, (start + end) / 2)
                                : field.At((start + end) / 2, grey.Height / 2)
                        ).Length
                    )
                ),
                angle
            );

        bool IsGap(int at) =>
            detail[(at - Reach)..at].Min() > detail[at]
            && detail[at..(at + Reach)].Min() >= detail[at]
            && detail[at]
                < Blank
                    * Math.Min(
                        detail[Math.Max(0, at - (2 * Reach))..at].Max(),
                        detail[at..Math.Min(detail.Length, at + (2 * Reach))].Max()
                    );
    }

    private static double[] Sums(Plane plane) =>
        [.. Enumerable.Range(0, plane.Height).Select(y => (double)plane.Row(y).ToArray().Sum())];

    // Dynamic programming over the place of the last cut.
    private static (List<(int Start, int Length)> Runs, double Cost, bool InRows) Cheapest(
        double[][] costs,
        double line,
        bool inRows
    )
    {
        int count = costs[0].Length;
        var best = new (double Cost, int Start, int Length)[count + 1];
        for (int end = 1; end <= count; end++)
        {
            var totals = new double[costs.Length];
            best[end].Cost = double.MaxValue;
            for (int start = end - 1; start >= 0; start--)
            {
                for (int length = 0; length < costs.Length; length++)
                {
                    totals[length] += costs[length][start];
                    bool isAllowed = start == 0 || Math.Min(start, end - start) >= Narrowest;
                    double cost = best[start].Cost + totals[length] + (CutPrice * line);
                    best[end] = isAllowed && cost < best[end].Cost ? (cost, start, length) : best[end];
                }
            }
        }

        var runs = new List<(int, int)>();
        for (int end = count; end > 0; end = best[end].Start)
        {
            runs.Insert(0, (best[end].Start, best[end].Length));
        }

        return (runs, best[count].Cost, inRows);
    }
}
