using Unsmear.Blurs;

namespace Unsmear.Solvers;

/// <summary>
/// Fits a picture with diffused edges to the product's own solvers. Every other kind of edge is a special case of an
/// unknown scene beyond the frame, and needs nothing.
/// </summary>
internal static class DiffusedEdges
{
    /// <summary>
    /// The blur in the blurred picture's own pixels, and the part of a restoration that holds the scene.
    /// </summary>
    public static (Blur Blur, Box Scene) Frame(Blur blur, Box data)
    {
        var framed = FramedBlur.OfData(blur, Edges.Diffused, data);
        var scene = new Box(framed.Across.After, framed.Down.After, framed.Across.Scene, framed.Down.Scene);
        return blur switch
        {
            FieldBlur => throw new UnsmearException(
                "A smooth field takes no diffused edges; state the smear with `SegmentBlur` or `LengthMapBlur`."
            ),
            VaryingBlur varying => (new LengthMapBlur(new Picture(framed.Field.Lengths), varying.Angle), scene),
            _ => (new PathBlur(framed.Kernel!), scene),
        };
    }
}
