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
    private static readonly RecentlyUsed<LinearFilter> AxisFilters = new(16),
        OtherFilters = new(4);

    /// <summary>The restored colours of a tile without lamps, as stored values.</summary>
    public static Plane[] Final(MaskedImage tile, IConvolution blur, Statistics statistics)
    {
        LinearFilter filter = SharedFilter(blur, tile.Bounds, statistics);
        return Array.ConvertAll(tile.Colours, colour => Recycling.Only(() =>
            {
                Plane light = statistics.LinearLight ? colour.Map(Srgb.ToLight) : colour,
                    scene = tile.IsExpendable || light != colour ? light : Plane.Unset(colour.Width, colour.Height);
                LinearFilter.Room room = filter.RoomFor(1, [], scene);
                Work.Rows(light, y => filter.Put(room, 0, y, light.Row(y)));
                filter.Solve(room, 0);
                Work.Rows(scene, y => filter.Get(room, 0, y, scene.Row(y)));
                return statistics.LinearLight ? scene.Set(scene, Srgb.ToStored) : scene;
            }));
    }

    /// <summary>The filter that the latest frames had, if they were like this one.</summary>
    public static LinearFilter SharedFilter(IConvolution blur, Box frame, Statistics statistics)
    {
        double alpha = SharedWeight(statistics);
        return (RowSolver.Suits(blur) || RowSolver.Suits(blur.Transposed) ? AxisFilters : OtherFilters).Get(
            new Shared(blur, frame, alpha),
            () => new LinearFilter(blur, frame, alpha)
        );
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

    private sealed record Shared(IConvolution Blur, Box Frame, double Alpha);
}
