using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Takes that share a blur. Their mean says all that they do, and is one row of the equations.</summary>
/// <param name="Members">The takes' places.</param>
/// <param name="Conditions">The noise of their mean.</param>
/// <param name="Error">The deviation of what fills their blur's zeros: the codec's error, or the blur's own.</param>
internal sealed record Row(int[] Members, Conditions Conditions, double Error);

/// <summary>Sorts reconciled takes into rows, and lays a row on a grid.</summary>
internal sealed class Rows
{
    // Smears are the same if their ends lie within this many pixels plus this share of the length.
    private const double SameEnd = 0.3,
        SameShare = 0.03,
        SameScale = 0.06;

    // A codec drops the same faint detail from every frame, so this share of a row's error does not average out.
    private const double SharedError = 0.65;

    private const int MeasuredSide = 768;

    private readonly Reconciliation found;
    private readonly Plane[] trust;
    private readonly Take[] takes;

    /// <param name="found">The takes and their masks.</param>
    /// <param name="used">The places of those that are used.</param>
    /// <param name="reference">The place of the still's own.</param>
    /// <param name="region">The thing's box, if only a thing is fused.</param>
    public Rows(Reconciliation found, int[] used, int reference, Box? region)
    {
        (this.found, takes, LinearLight) = (found, found.Takes, IsLinear(found.Takes));

        // Where the takes show no one scene, as on a near thing that shifts against the rest, the still's own decides.
        trust =
        [
            .. found.Agreement.Masks.Select(
                (mask, i) =>
                    mask.Map(found.Agreement.Support, (own, shared) =>
                        (own * shared) + (i == reference && region is null ? Lanes.One - shared : Lanes.Zero)
                    )
            ),
        ];
        var whole = new Lattice(found.Lattice.Box, 1);
        var groups = new List<List<int>>();
        foreach (int take in used.OrderBy(take => Math.Abs(take - reference)))
        {
            (groups.Find(group => AreAlike(takes[group[0]], takes[take], whole)) ?? Added(groups)).Add(take);
        }

        Box measured = region ?? TexturedBoxes.Find(takes[reference].Survey.Grey, MeasuredSide, 1)[0];
        All = Work.Select(groups.Count, i =>
            Measured([.. groups[i]], new Lattice(measured, 1), region is not null, groups.Count == 1)
        );

        static List<int> Added(List<List<int>> groups)
        {
            groups.Add([]);
            return groups[^1];
        }
    }

    public Row[] All { get; }

    public bool LinearLight { get; }

    /// <summary>The conditions of all rows together.</summary>
    public Conditions Joint =>
        new(
            Math.Pow(All.Sum(row => Math.Pow(row.Conditions.Noise, -2)), -0.5),
            double.Hypot(Averaged, SharedError * Median(row => row.Error)),
            Median(row => row.Conditions.Detail),
            LinearLight
        );

    private double Averaged => Math.Pow(All.Sum(row => Math.Pow(row.Conditions.Misfit, -2)), -0.5);

    /// <summary>One camera has one curve, so the takes with a blur vote.</summary>
    public static bool IsLinear(Take[] takes) =>
        takes.Where(take => !take.Blur.ChangesNothing).Sum(take => take.Conditions.LinearLight ? 1 : -1) is var votes
        && (votes == 0 ? takes[0].Survey.IsColour : votes > 0);

    /// <summary>A row's share in the whole, from 0 to 1.</summary>
    public double ShareOf(Row row) => Math.Pow(Averaged / row.Conditions.Misfit, 2);

    /// <summary>How much of the fused area a take was trusted in, from 0 to 1.</summary>
    public double CoverOf(int take) =>
        trust[take]
            .MeanProduct(
                Warper.Inside(
                    found.Lattice.Outward.Then(takes[take].Map),
                    takes[take].Survey.Bounds,
                    found.Lattice.Width,
                    found.Lattice.Height
                )
            );

    /// <summary>A row's blur on a grid.</summary>
    public IConvolution BlurOf(int[] members, Lattice grid)
    {
        IConvolution first = takes[members[0]].BlurOn(grid);
        if (first is not LineBlur line)
        {
            return first;
        }

        Smear sum = members.Aggregate(default(Smear), (sofar, take) =>
            sofar + ((Blur)takes[take].BlurOn(grid)).Typical.Like(line.Smear)
        );
        LineBlur mean = (sum * (1.0 / members.Length)).ToBlur();
        return new LineBlur(mean.Length, mean.Angle, line.Defocus);
    }

    /// <summary>How many of a row's pixels lie from one cell of a grid to the next.</summary>
    public double StepOf(Row row, Lattice grid) => takes[row.Members[0]].StepOn(grid);

    /// <summary>
    /// The mean of a row's takes on a grid; its <see cref="Survey.Seen"/> is 1 where each gave a cell one pixel.
    /// </summary>
    public Survey On(int[] members, Lattice grid)
    {
        Survey first = takes[members[0]].Survey;
        Plane total = new(grid.Width, grid.Height);
        Plane[] sums = [.. first.Colours.Select(_ => total.Blank())];
        foreach (int take in members)
        {
            using Recycling scope = Recycling.Open();
            (Plane[] colours, Plane weight) = takes[take].On(grid);
            weight.Set(weight, grid.Resampled(trust[take], found.Lattice), Nearness(takes[take], grid), (a, b, c) =>
                MulAdd(a * b, c, a * 1e-5f) + Of(1e-9f)
            );
            total.Set(total, weight, (a, b) => a + b);
            foreach ((Plane sum, Plane colour) in sums.Zip(colours))
            {
                sum.Set(sum, colour, weight, (sofar, v, w) => MulAdd(v, w, sofar));
            }
        }

        return first.With(
            [.. sums.Select(sum => sum.Set(sum, total, (a, b) => a / b))],
            total.Map(v => v / members.Length)
        );
    }

    private double Median(Func<Row, double> value) => All.Select(value).Order().ElementAt(All.Length / 2);

    private static bool AreAlike(Take a, Take b, Lattice grid) =>
        Math.Abs((a.StepOn(grid) / b.StepOn(grid)) - 1) < SameScale
        && (a.BlurOn(grid), b.BlurOn(grid)) switch
        {
            (LineBlur one, LineBlur other) => Math.Abs(one.Defocus - other.Defocus) < SameEnd
                && one.Smear.DistanceTo(other.Smear) < SameEnd + (SameShare * one.Length),
            (DefocusBlur one, DefocusBlur other) => Math.Abs(one.Diameter - other.Diameter) < SameEnd,
            _ => a.Blur == b.Blur,
        };

    // On a finer grid a take's pixel speaks for the cells nearest to it, and interpolation knows nothing of the others.
    private static Plane Nearness(Take take, Lattice grid)
    {
        double step = take.StepOn(grid);
        (float density, float contrast) = ((float)(step * step), (float)Math.Clamp(2 * (1 - step), 0, 1));
        return Warper.Drawn(grid.Outward.Then(take.Map), grid.Width, grid.Height, (x, y) =>
            MulAdd(LaneMath.CosPi(x * 2), Of(contrast), Lanes.One)
            * MulAdd(LaneMath.CosPi(y * 2), Of(contrast), Lanes.One)
            * density
        );
    }

    // The noise is measured on the mean itself. What a codec copied from frame to frame does not average out, and
    // shows.
    private Row Measured(int[] members, Lattice grid, bool isThing, bool isOnly)
    {
        using Recycling scope = Recycling.Open();
        Conditions own = takes[members[0]].Conditions;
        if (members.Length > 1)
        {
            Survey mean = On(members, grid);
            Plane? window = isThing ? mean.Seen!.Gaussian(6).Map(v => Square(Clamp((v * 2) - Of(0.7f), 0, 1))) : null;
            var evidence = new Evidence(
                mean.With(mean.Colours, null),
                LinearLight ? Gamma.Srgb : Gamma.None,
                window?.Mean() > 0.05 ? window : null
            );
            own = Calibration.Measure(evidence, (Blur)BlurOf(members, grid));
        }

        double error = Math.Sqrt(members.Average(take => Math.Pow(found.Agreement.Errors[take], 2)) / members.Length);
        return new Row(
            members,
            own with
            {
                Misfit = Math.Max(isOnly ? own.Misfit : own.Noise, error),
                LinearLight = LinearLight,
            },
            Math.Sqrt(Math.Max(0, (own.Misfit * own.Misfit) - (own.Noise * own.Noise)))
        );
    }
}
