using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Frames that share a blur. Their mean says all that they do, and is one row of the equations.</summary>
/// <param name="Members">The frames' places.</param>
/// <param name="Statistics">The noise of their mean.</param>
/// <param name="Error">The deviation of what fills their blur's zeros: the codec's error, or the blur's own.</param>
internal sealed record Row(int[] Members, Statistics Statistics, double Error);

/// <summary>Sorts reconciled frames into rows, and lays a row on a grid.</summary>
internal sealed class Rows
{
    // Smears are the same if their ends lie within this many pixels plus this share of the length.
    private const double SameEnd = 0.3,
        SameShare = 0.03,
        SameScale = 0.06;

    // A codec drops the same faint detail from every frame, so this share of a row's error does not average out.
    private const double SharedError = 0.65;

    private const int MeasuredSide = 768;

    private readonly JointRefinement found;
    private readonly Plane[] trust;
    private readonly SourceFrame[] sources;

    /// <param name="found">The frames and their masks.</param>
    /// <param name="region">The thing's box, if only a thing is fused.</param>
    public Rows(JointRefinement found, Box? region)
    {
        int reference = found.Agreement.Reference;
        (this.found, sources, LinearLight) = (found, found.Sources, IsLinear(found.Sources));

        // Where the frames show no one scene, as on a near thing that shifts against the rest, the still's own decides.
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
        foreach (int source in Enumerable.Range(0, sources.Length).OrderBy(source => Math.Abs(source - reference)))
        {
            (groups.Find(group => AreAlike(sources[group[0]], sources[source], whole)) ?? Added(groups)).Add(source);
        }

        Box measured = region ?? sources[reference].Textured(whole.Box, MeasuredSide);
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

    /// <summary>The frames, with their blurs, and their masks.</summary>
    public Agreement Agreement => found.Agreement;

    public bool LinearLight { get; }

    /// <summary>The conditions of all rows together.</summary>
    public Statistics Joint =>
        new(
            Math.Pow(All.Sum(row => Math.Pow(row.Statistics.Noise, -2)), -0.5),
            double.Hypot(Averaged, SharedError * Median(row => row.Error)),
            Median(row => row.Statistics.Detail),
            LinearLight
        );

    private double Averaged => Math.Pow(All.Sum(row => Math.Pow(row.Statistics.Misfit, -2)), -0.5);

    /// <summary>One camera has one curve, so the frames with a blur vote.</summary>
    public static bool IsLinear(SourceFrame[] sources) =>
        sources.Where(source => !source.Blur.ChangesNothing).Sum(source => source.Statistics.LinearLight ? 1 : -1)
            is var votes
        && (votes == 0 ? sources[0].Image.Like.IsColour : votes > 0);

    /// <summary>A row's share in the whole, from 0 to 1.</summary>
    public double ShareOf(Row row) => Math.Pow(Averaged / row.Statistics.Misfit, 2);

    /// <summary>A row's blur on a grid.</summary>
    public IConvolution BlurOf(int[] members, Lattice grid)
    {
        IConvolution first = sources[members[0]].BlurOn(grid);
        if (first is not LineBlur line)
        {
            return first;
        }

        Smear sum = members.Aggregate(default(Smear), (sofar, source) =>
            sofar + ((Blur)sources[source].BlurOn(grid)).Typical.Like(line.Smear)
        );
        LineBlur mean = (sum * (1.0 / members.Length)).ToBlur();
        return new LineBlur(mean.Length, mean.Angle, line.Defocus);
    }

    /// <summary>How many of a row's pixels lie from one cell of a grid to the next.</summary>
    public double StepOf(Row row, Lattice grid) => sources[row.Members[0]].StepOn(grid);

    /// <summary>
    /// The mean of a row's frames on a grid; its <see cref="MaskedImage.Seen"/> is 1 where each gave a cell one pixel.
    /// </summary>
    public MaskedImage On(int[] members, Lattice grid)
    {
        MaskedImage first = sources[members[0]].Image.Like;
        Plane total = new(grid.Width, grid.Height);
        Plane[] sums = [.. first.Colours.Select(_ => total.Blank())];
        foreach (int source in members)
        {
            using Recycling scope = Recycling.Open();
            (Plane[] colours, Plane weight) = sources[source].On(grid);
            weight.Set(
                weight,
                grid.Resampled(trust[source], found.Lattice),
                Nearness(sources[source], grid),
                (a, b, c) => MulAdd(a * b, c, a * 1e-5f) + Of(1e-9f)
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

    private static bool AreAlike(SourceFrame a, SourceFrame b, Lattice grid) =>
        Math.Abs((a.StepOn(grid) / b.StepOn(grid)) - 1) < SameScale
        && (a.BlurOn(grid), b.BlurOn(grid)) switch
        {
            (LineBlur one, LineBlur other) => Math.Abs(one.Defocus - other.Defocus) < SameEnd
                && one.Smear.DistanceTo(other.Smear) < SameEnd + (SameShare * one.Length),
            (DefocusBlur one, DefocusBlur other) => Math.Abs(one.Diameter - other.Diameter) < SameEnd,
            _ => a.Blur == b.Blur,
        };

    // On a finer grid a frame's pixel speaks for the cells nearest to it, and interpolation knows nothing of the
    // others.
    private static Plane Nearness(SourceFrame source, Lattice grid)
    {
        double step = source.StepOn(grid);
        (float density, float contrast) = ((float)(step * step), (float)Math.Clamp(2 * (1 - step), 0, 1));
        return Warper.Drawn(grid.Outward.Then(source.Map), grid.Width, grid.Height, (x, y) =>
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
        Statistics own = sources[members[0]].Statistics;
        if (members.Length > 1)
        {
            MaskedImage mean = On(members, grid);
            Plane? window = isThing ? mean.Seen!.Gaussian(6).Map(v => Square(Clamp((v * 2) - Of(0.7f), 0, 1))) : null;
            var spectra = new SpectrumSet(
                mean.With(mean.Colours, null),
                LinearLight ? Gamma.Srgb : Gamma.None,
                window?.Mean() > 0.05 ? window : null
            );
            own = Calibration.Measure(spectra, (Blur)BlurOf(members, grid));
        }

        double error = Math.Sqrt(members.Average(source => Math.Pow(found.Errors[source], 2)) / members.Length);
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
