using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>Restores a whole picture with the solver for its kind of blur.</summary>
internal static class SceneSolver
{
    // The linear filter needs few planes, so it can take a whole video frame at once.
    private const int LinearTileSide = 2200;

    // Small tiles spend more on their rims. They are for colour, and for a picture that takes much memory itself.
    private const int UsualTileSide = 1100,
        ColourTileSide = 720,
        LargeGreyTileSide = 640,
        LargeArea = 5_000_000;

    /// <summary>The restored colours, on the scale of the picture as it came.</summary>
    public static Plane[] Solve(
        MaskedImage image,
        Blur blur,
        Statistics statistics,
        RestoreOptions options,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        Quality quality = options.Quality;
        (Box shown, int side) = (image.Bounds, TileSide(image));
        if (options.Edges == Edges.Diffused)
        {
            (blur, shown) = DiffusedEdges.Frame(blur, image.Bounds);
        }

        statistics = blur is IConvolution ? statistics : statistics.ForUnevenBlur();
        Plane[] scene = blur switch
        {
            IConvolution uniform => Tiling.Solve(
                image,
                uniform.Reach,
                quality == Quality.Fast ? LinearTileSide : side,
                (tile, _) => UniformSolver.Solve(tile, uniform, statistics, quality, cancellation),
                progress
            ),
            VaryingBlur varying => Tiling.Solve(
                image,
                varying.Reach,
                side,
                (tile, box) =>
                    VaryingSolver.Solve(
                        WithoutCuts(tile, box, varying),
                        varying.Field(box),
                        varying.Typical,
                        statistics,
                        quality,
                        cancellation
                    ),
                progress
            ),
            _ => ObjectSolver.Solve(
                image,
                (ObjectsBlur)blur,
                options.Guidance?.Behind,
                statistics,
                quality,
                progress,
                cancellation
            ),
        };
        scene = shown == image.Bounds ? scene : [.. scene.Select(plane => plane.Crop(shown))];
        return image.White == 1 ? scene : [.. scene.Select(plane => plane.Set(plane, v => v * image.White))];
    }

    private static int TileSide(MaskedImage image) =>
        image switch
        {
            { Bounds: { Width: <= UsualTileSide, Height: <= UsualTileSide } } => UsualTileSide,
            { IsColour: true } => ColourTileSide,
            { Bounds.Area: > LargeArea } => LargeGreyTileSide,
            _ => UsualTileSide,
        };

    // A cut along the motion may be a pixel or two off. The pixels beside it are left out; their neighbours saw the
    // same scene.
    private static MaskedImage WithoutCuts(MaskedImage tile, Box box, VaryingBlur blur)
    {
        const float Doubt = 2;
        if (blur is not SegmentBlur { AsLanes: false } steps)
        {
            return tile;
        }

        Plane positions = steps.Positions(box),
            seen = tile.Seen?.Clone() ?? positions.Blank().Fill(1);
        foreach (Segment segment in steps.Segments.Skip(1).Where(segment => segment.Length > 3 * Doubt))
        {
            seen.Set(seen, positions, (known, position) =>
                known & Lane.Above(Lane.Abs(position - Lane.Of(segment.Start)), Doubt)
            );
        }

        return tile.With(tile.Colours, seen);
    }
}
