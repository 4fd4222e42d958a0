using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Solves once for the scene that explains all rows, under the priors of a single picture.</summary>
internal static class JointSolver
{
    // A tile holds about ten planes for each row, so all its rows together get this many cells.
    private const double TileCells = 4e6;
    private const int LargestTile = 1100,
        SmallestTile = 300;

    private const int LinearSteps = 4;

    // A pixel gathers the light over its whole square, and a little from around it: this variance, in pixels squared.
    private const double Aperture = 0.12;

    /// <summary>The colours of a box of the still, on a grid that is this many times as fine.</summary>
    public static Plane[] Solve(
        Rows rows,
        Box area,
        FuseOptions options,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        var whole = new Lattice(area, 1.0 / options.Scale);
        (double X, double Y)[] reaches = [.. rows.All.Select(row => rows.BlurOf(row.Members, whole).Reach)];
        int side = Math.Clamp((int)Math.Sqrt(TileCells / rows.All.Length), SmallestTile, LargestTile);
        MaskedImage like = rows.Agreement.Own.Image.Like,
            shape = like.With([.. like.Colours.Select(_ => Plane.Unset(whole.Width, whole.Height))], null).Expendable();
        return Tiling.Solve(
            shape,
            (reaches.Max(each => each.X), reaches.Max(each => each.Y)),
            side,
            (_, tile) =>
            {
                // A tile may begin within one of the still's pixels.
                (int left, int top, int scale) = (tile.X / options.Scale, tile.Y / options.Scale, options.Scale);
                var box = new Box(
                    left,
                    top,
                    ((tile.Right + scale - 1) / scale) - left,
                    ((tile.Bottom + scale - 1) / scale) - top
                );
                Plane[] solved = Solve(rows, new Lattice(box.Moved(area.X, area.Y), whole.Cell), options, cancellation);
                return Array.ConvertAll(solved, plane => plane.Crop(tile.Moved(-left * scale, -top * scale)));
            },
            progress
        );
    }

    private static Plane[] Solve(Rows rows, Lattice grid, FuseOptions options, CancellationToken cancellation)
    {
        MaskedImage[] means = Work.Select(rows.All.Length, i => rows.On(rows.All[i].Members, grid));
        IConvolution[] blurs = [.. rows.All.Select(row => rows.BlurOf(row.Members, grid))];
        MaskedImage all = Mean(means, [.. rows.All.Select(row => (float)rows.ShareOf(row))]);
        if (rows.All.Length == 1 && options.Scale == 1)
        {
            return ((Blur)blurs[0]).ChangesNothing
                ? all.Colours
                : UniformSolver.Solve(
                    all,
                    blurs[0],
                    rows.Joint.Asked(options.Strength, options.Prior),
                    options.Quality,
                    cancellation
                );
        }

        Smear shared = blurs.Aggregate(default(Smear), (sum, blur) =>
            sum + ((Blur)blur).Typical.Like(((Blur)blurs[0]).Typical)
        );
        Statistics statistics = rows.Joint.Asked(options.Strength, options.Prior) with
        {
            Smear = shared * (1.0 / blurs.Length),
        };
        Box canvas = blurs.Select(blur => UniformSolver.Canvas(all.Bounds, blur)).Aggregate((a, b) => a.Joined(b));
        Spectrum[] responses = Work.Select(means.Length, i =>
            Response(blurs[i], rows.StepOf(rows.All[i], grid), canvas)
        );
        var step = new StackedStep(Work.Select(means.Length, i =>
            {
                using Recycling scope = Recycling.Open();
                (Observation seen, Row row) = (Observed(Filled(means[i], all)).KeptBeyond(scope), rows.All[i]);
                return new Equation(seen.Data, seen.Trust, responses[i], (float)rows.ShareOf(row));
            }));
        float smooth = (float)statistics.QuadraticWeight;
        Plane[] scene = Work.Select(all.Colours.Length, channel =>
            step.Linear(channel, smooth, LinearSteps, cancellation)
        );
        Observation observation = Observed(all);
        Solver.Refine(observation, step, scene, statistics, options.Quality, cancellation);
        return observation.CutToFrame(scene);

        Observation Observed(MaskedImage mean) => new(mean, mean.Bounds, canvas.Width, canvas.Height, rows.LinearLight);
    }

    private static Spectrum Response(IConvolution blur, double step, Box canvas)
    {
        float spread = (float)(-2 * Math.PI * Math.PI * Aperture * Math.Max(0, (1 / (step * step)) - 1));
        var response = Spectrum.Unset(canvas.Width, canvas.Height);
        using Recycling scope = Recycling.Open();
        return response.Set(blur.Response(canvas.Width, canvas.Height), (gain, fx, fy) =>
            gain * LaneMath.Exp((Square(fx) + Square(fy)) * spread)
        );
    }

    // What no row saw is filled in smoothly, or it would ring before the solver has found what lies there.
    private static MaskedImage Mean(MaskedImage[] rows, float[] shares)
    {
        Plane total = rows[0].Seen!.Blank();
        Plane[] sums = [.. rows[0].Colours.Select(_ => total.Blank())];
        foreach ((MaskedImage row, float share) in rows.Zip(shares))
        {
            total.Set(total, row.Seen!, (sofar, seen) => MulAdd(seen, Of(share), sofar));
            foreach ((Plane sum, Plane colour) in sums.Zip(row.Colours))
            {
                sum.Set(sum, colour, row.Seen!, (sofar, v, seen) => MulAdd(v * seen, Of(share), sofar));
            }
        }

        Plane known = Known(total);
        return rows[0]
            .With(
                [
                    .. sums.Select(sum => sum.Set(sum, total, (a, b) => a / b))
                        .Select(mean => known.Mean() is > 0 and < 1 ? Holes.Fill(mean, known) : mean),
                ],
                total
            );
    }

    private static MaskedImage Filled(MaskedImage row, MaskedImage all)
    {
        Plane known = Known(row.Seen!);
        return row.With(
            [
                .. row.Colours.Zip(all.Colours, (own, others) =>
                    own.Set(own, others, known, (a, b, w) => MulAdd(a - b, w, b))
                ),
            ],
            row.Seen
        );
    }

    private static Plane Known(Plane weights) => weights.BoxMean(1).Map(weight => OneWhere(Above(weight, 0.02f)));
}
