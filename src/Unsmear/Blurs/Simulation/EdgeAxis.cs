namespace Unsmear.Blurs;

/// <summary>
/// How the scene and the blurred picture line up along one axis. Blurred pixel i reads the padded positions i to
/// i + Before + After, and each padded position is a pixel of the scene or black.
/// </summary>
/// <param name="Data">The blurred picture's length.</param>
/// <param name="Before">How far a pixel reads backwards.</param>
/// <param name="After">How far it reads forwards.</param>
/// <param name="Edges">What lies beyond the frame.</param>
internal readonly record struct EdgeAxis(int Data, int Before, int After, Edges Edges)
{
    public int Extent => Before + After;

    public int Padded => Data + Extent;

    /// <summary>The number of unknowns.</summary>
    public int Scene =>
        Edges switch
        {
            Edges.Truncated => Padded,
            Edges.Diffused => Data - Extent,
            _ => Data,
        };

    /// <summary>The padded position of the scene's first pixel.</summary>
    public int SceneStart =>
        Edges switch
        {
            Edges.Truncated => 0,
            Edges.Diffused => Extent,
            _ => Before,
        };

    /// <summary>The part of the scene that a restoration shows.</summary>
    public (int Start, int Length) Shown => Edges == Edges.Truncated ? (Before, Data) : (0, Scene);

    /// <summary>The length of the blurred picture of a scene of this length.</summary>
    public static int DataOf(int scene, int extent, Edges edges) =>
        scene
        + (
            edges switch
            {
                Edges.Truncated => -extent,
                Edges.Diffused => extent,
                _ => 0,
            }
        );

    /// <summary>The scene's pixel at a padded position; −1 for black.</summary>
    public int SourceOf(int padded)
    {
        int at = padded - SceneStart;
        return at >= 0 && at < Scene
            ? at
            : Edges switch
            {
                Edges.Periodic => PlaneLayout.Wrap(at, Scene),
                Edges.Replicate => Math.Clamp(at, 0, Scene - 1),
                Edges.Mirror => PlaneLayout.Reflect(at, Scene),
                _ => -1,
            };
    }
}
