using Unsmear.Estimation.Maps;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Makes a panned shot of a thing that spans the picture: it is the background, and the sharp gaps in it are subjects
/// before it.
/// </summary>
internal static class PanRefinement
{
    private const double LeastSpan = 0.6,
        LeastStill = 0.5;
    private const int SmallestSubject = 600,
        MostSubjects = 32;

    public static bool Spans(RegionProposal proposal, Box whole) => proposal.Box.Area >= LeastSpan * whole.Area;

    /// <summary>The shot; null if the thing is too small, or leaves nothing sharp.</summary>
    public static Region? Of(Region thing, SmearMap finest, Box whole)
    {
        if (thing.Shape is not { } shape || !Spans(shape, whole))
        {
            return null;
        }

        // A blank wall is no subject, though it may be read as still.
        Plane sharp = finest.InPixels(
            finest.Still.Map(finest.Detail, (still, detail) => still * detail).Gaussian(1),
            whole
        );
        Plane gaps = shape
            .HintOver(whole)
            .Map(sharp, (moved, still) => OneWhere(Below(moved, 0.5f) | Above(still, 0.5f)));

        // A sharp edge that is left in the background would ring across it.
        gaps = gaps.Gaussian(2.5).Map(near => OneWhere(Above(near, 0.15f)));
        MovingObject[] subjects =
        [
            .. Islands
                .Of(gaps)
                .Select(island => island.Pixels)
                .Where(pixels =>
                    pixels.Count > SmallestSubject && pixels.Max(pixel => sharp[pixel.X, pixel.Y]) > LeastStill
                )
                .OrderByDescending(pixels => pixels.Count)
                .Take(MostSubjects)
                .Select(pixels => RegionProposal.Of(pixels, default).ToObject()),
        ];
        return subjects.Length == 0
            ? null
            : thing with
            {
                Kind = RegionKind.Pan,
                Blur = new ObjectsBlur([
                    new MovingObject(whole, shape.Smear.ToBlur()) { Outline = Frame(whole) },
                    .. subjects,
                ]),
            };
    }

    private static IReadOnlyList<IReadOnlyList<(int X, int Y)>> Frame(Box box) =>
        [
            [(box.X, box.Y), (box.Right, box.Y), (box.Right, box.Bottom), (box.X, box.Bottom)],
        ];
}
