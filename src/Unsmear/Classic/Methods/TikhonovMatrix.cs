using Unsmear.Blurs;

namespace Unsmear.Classic;

/// <summary>
/// Solves (αI + AᵀA)·w = Aᵀg on each row, where row i of A averages the Δ(i) + 1 samples about pixel i (Sizikov, Dovgan
/// and Lavrov, 2020, equations 12 to 14). One banded factorisation in double precision serves all rows. Higher orders
/// put differences in place of I. The rows share nothing, so noise leaves streaks.
/// </summary>
internal sealed class TikhonovMatrix : RowMethod
{
    private const int RowsAtOnce = 8;

    public override Takes Takes => Takes.Alpha | Takes.Order;

    public override string Needs => "a straight smear whose length is constant or changes only along the motion";

    public override bool Accepts(FramedBlur blur) =>
        blur.Blur switch
        {
            LineBlur line => line.Defocus == 0,
            SegmentBlur steps => !steps.AsLanes,
            LengthMapBlur { Angle: 0 or 90 } map => map.Lengths.SameAs(
                map.Lengths.Crop(0, 0, map.Angle == 0 ? map.Lengths.Width : 1, map.Angle == 0 ? 1 : map.Lengths.Height)
                    .Window(0, 0, map.Lengths.Width, map.Lengths.Height)
            ),
            _ => false,
        };

    protected override Plane SolveRows(Problem problem, NamedMethod parameters)
    {
        (Plane data, EdgeAxis axis) = (problem.Data, problem.Blur.Across);
        (int At, double Value)[][] matrix = Matrix(problem.Blur);
        var normal = new SkylineCholesky(
            axis.Scene,
            [
                .. matrix.Select(row => (row, 1.0)),
                .. Differences(axis.Scene, parameters.Order!.Value).Select(row => (row, parameters.Alpha!.Value)),
            ]
        );
        var scene = new Plane(axis.Scene, data.Height);
        Work.Each((data.Height + RowsAtOnce - 1) / RowsAtOnce, block =>
        {
            problem.Cancellation.ThrowIfCancellationRequested();
            int top = block * RowsAtOnce,
                rows = Math.Min(RowsAtOnce, data.Height - top);
            Span<Vector512<double>> values = Scratch<Vector512<double>>.Take(axis.Scene);
            Span<double> column = stackalloc double[RowsAtOnce];
            values.Clear();
            for (int x = 0; x < data.Width; x++)
            {
                for (int row = 0; row < rows; row++)
                {
                    column[row] = data[x, top + row];
                }

                var g = Vector512.Create<double>(column);
                foreach ((int at, double weight) in matrix[x])
                {
                    values[at] += g * weight;
                }
            }

            normal.Solve(values);
            for (int row = 0; row < rows; row++)
            {
                Span<float> to = scene.Row(top + row);
                for (int x = 0; x < to.Length; x++)
                {
                    to[x] = (float)values[x][row];
                }
            }
        });
        return scene;
    }

    private static (int At, double Value)[][] Matrix(FramedBlur blur)
    {
        EdgeAxis axis = blur.Across;
        Plane? lengths = blur.Kernel is null
            ? ((VaryingBlur)blur.Blur).Field(new Box(blur.Origin.X, 0, axis.Data, 1)).Lengths
            : null;
        return Work.Select(axis.Data, x =>
            Enumerable
                .Range(0, axis.Extent + 1)
                .Select(tap =>
                    (
                        At: axis.SourceOf(x + tap),
                        Value: (double)(
                            blur.Kernel?[axis.Extent - tap, 0]
                            ?? SampledKernel.Box(Lane.Of(lengths![x, 0]), tap - axis.Before)[0]
                        )
                    )
                )
                .Where(entry => entry.At >= 0 && entry.Value != 0)
                .ToArray()
        );
    }

    private static IEnumerable<(int At, double Value)[]> Differences(int size, int order)
    {
        double[] weights = [1];
        for (int step = 0; step < Math.Min(order, size - 1); step++)
        {
            weights = [.. weights.Append(0).Zip(weights.Prepend(0), (a, b) => a - b)];
        }

        return Enumerable
            .Range(0, size - weights.Length + 1)
            .Select(start => weights.Select((weight, i) => (start + i, weight)).ToArray());
    }
}
