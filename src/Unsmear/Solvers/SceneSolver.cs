using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>Restores a whole picture with the solver for its kind of blur.</summary>
internal static class SceneSolver
{
    // The linear filter needs few planes, so it can take a whole video frame at once.
    private const int TileSide = 1100, LinearTileSide = 2200;

    /// <summary>The restored colours, on the scale of the picture as it came.</summary>
    public static Plane[] Solve(Survey survey, Blur blur, Conditions conditions, RestoreOptions options, Action<double>? progress, CancellationToken cancellation)
    {
        Quality quality = options.Quality;
        Box shown = survey.Bounds;
        if (options.Edges == Edges.Diffused)
        {
            (blur, shown) = DiffusedEdges.Frame(blur, survey.Bounds);
        }

        Plane[] scene = blur switch
        {
            IConvolution uniform => Tiling.Solve(survey, uniform.Reach, quality == Quality.Fast ? LinearTileSide : TileSide, (tile, _) => UniformSolver.Solve(tile, uniform, conditions, quality, cancellation), progress),
            VaryingBlur varying => Tiling.Solve(
                survey, varying.Reach, TileSide, (tile, box) => VaryingSolver.Solve(WithoutCuts(tile, box, varying), varying.Field(box), varying.Typical, conditions, quality, cancellation), progress),
            _ => ObjectSolver.Solve(survey, (ObjectsBlur)blur, options.Guidance?.Behind, conditions, quality, progress, cancellation),
        };
        scene = shown == survey.Bounds ? scene : [.. scene.Select(plane => plane.Crop(shown))];
        return survey.White == 1 ? scene : [.. scene.Select(plane => plane.Set(plane, v => v * survey.White))];
    }

    // A cut along the motion may be a pixel or two off. The pixels beside it are left out; their neighbours saw the same scene.
    private static Survey WithoutCuts(Survey tile, Box box, VaryingBlur blur)
    {
        const float Doubt = 2;
        if (blur is not SegmentBlur { AsLanes: false } steps)
        {
            return tile;
        }

        Plane positions = steps.Positions(box), seen = tile.Seen?.Clone() ?? positions.Blank().Fill(1);
        foreach (Segment segment in steps.Segments.Skip(1).Where(segment => segment.Length > 3 * Doubt))
        {
            seen.Set(seen, positions, (known, position) => known & Lane.Above(Lane.Abs(position - Lane.Of(segment.Start)), Doubt));
        }

        return tile.With(tile.Colours, seen);
    }
}
