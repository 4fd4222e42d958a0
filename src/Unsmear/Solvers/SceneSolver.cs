using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>Restores a whole picture with the solver for its kind of blur.</summary>
internal static class SceneSolver
{
    private static readonly int TileSide = (int)Tune.Get("tile", 1100);

    /// <summary>The restored colours, on the scale of the picture as it came.</summary>
    public static Plane[] Solve(Survey survey, Blur blur, Conditions conditions, Quality quality, Action<double>? progress, CancellationToken cancellation)
    {
        var uniform = (IConvolution)blur;
        Plane[] scene = Tiling.Solve(survey, uniform.Reach, TileSide, (tile, _) => UniformSolver.Solve(tile, uniform, conditions, quality, cancellation), progress);
        return survey.White == 1 ? scene : [.. scene.Select(plane => plane.Set(plane, v => v * survey.White))];
    }
}
