using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>
/// The linear filter for a convolution: all of `fast`, and the start of every other quality. Frames share its plans.
/// </summary>
internal static class LinearSolver
{
    // Passes over the two bands of the margin; two more would add 0.06 dB. In a large frame the margin counts for less.
    private const int Sweeps = 2,
        LargeFrameSweeps = 1,
        LargeFrame = 1_500_000;

    private static readonly RecentlyUsed<DirectSolver> DirectSolvers = new(4);
    private static readonly RecentlyUsed<RowSolver> RowSolvers = new(16);

    /// <summary>The restored colours of a tile without lamps, as stored values.</summary>
    public static Plane[] Final(MaskedImage tile, IConvolution blur, Statistics statistics)
    {
        if (RowSolver.Suits(blur) || RowSolver.Suits(blur.Transposed))
        {
            return
            [
                .. tile.Colours.Select(colour =>
                    Recycling.Only(() => AlongAxis(colour, (LineBlur)blur, statistics, tile.IsExpendable))
                ),
            ];
        }

        (Box frame, Box canvas) = (tile.Bounds, UniformSolver.Canvas(tile.Bounds, blur));
        var observation = new Observation(tile, frame, canvas.Width, canvas.Height, statistics.LinearLight);
        DirectSolver direct = SharedSolver(blur, frame, statistics);
        return observation.StoreInPlace([
            .. observation.Data.Zip(tile.Colours, (data, colour) =>
                direct.Solve(
                    data,
                    SweepsFor(frame),
                    tile.IsExpendable ? colour : Plane.Unset(frame.Width, frame.Height)
                )
            ),
        ]);
    }

    /// <summary>The scene on the observation's whole canvas.</summary>
    public static Plane[] Start(Observation observation, IConvolution blur, Statistics statistics, Quality quality) =>
        Recycling.Only(() =>
        {
            (Box frame, Box canvas) = (observation.Frame, observation.Data[0].Bounds);
            DirectSolver direct =
                quality == Quality.Fast
                    ? SharedSolver(blur, frame, statistics)
                    : new(blur, frame, canvas, statistics.QuadraticWeight);
            int sweeps =
                quality != Quality.Fast && frame.Area > UniformSolver.LargeFrame ? LargeFrameSweeps : SweepsFor(frame);
            return Array.ConvertAll(observation.Data, data =>
                direct.Solve(data, sweeps, Plane.Unset(canvas.Width, canvas.Height))
            );
        });

    public static int SweepsFor(Box frame) => frame.Area > LargeFrame ? LargeFrameSweeps : Sweeps;

    private static DirectSolver SharedSolver(IConvolution blur, Box frame, Statistics statistics)
    {
        double alpha = SharedWeight(statistics);
        return DirectSolvers.Get(new Shared(blur, frame, alpha), () =>
            new(blur, frame, UniformSolver.Canvas(frame, blur), alpha)
        );
    }

    /// <summary>Rounded to half an octave, so that frames share a solver. That costs under 0.02 dB.</summary>
    public static double SharedWeight(Statistics statistics) =>
        Math.Pow(2, Math.Round(2 * Math.Log2(statistics.QuadraticWeight)) / 2);

    private static Plane AlongAxis(Plane colour, LineBlur line, Statistics statistics, bool expendable)
    {
        bool turned = !RowSolver.Suits(line);
        Plane rows = statistics.LinearLight ? colour.Map(Srgb.ToLight) : colour;
        rows = turned ? rows.Transposed() : rows;
        (int width, double alpha) = (rows.Width, SharedWeight(statistics));
        RowSolver solver = RowSolvers.Get(new Shared(line, rows.Bounds, alpha), () =>
            new(line.Length, width, UniformSolver.Canvas(rows.Bounds, new LineBlur(line.Length, 0)).Width, alpha)
        );
        Plane scene = solver.Solve(rows, expendable || rows != colour ? rows : Plane.Unset(width, rows.Height));
        scene = turned ? scene.Transposed() : scene;
        return statistics.LinearLight ? scene.Set(scene, Srgb.ToStored) : scene;
    }

    private sealed record Shared(IConvolution Blur, Box Frame, double Alpha);
}
