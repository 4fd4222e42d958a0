using Unsmear.Blurs;
using Unsmear.Estimation.Maps;

namespace Unsmear.Estimation.Proposers;

/// <summary>Where a user's box, a mask, the empty view or the neighbouring frames say that things moved.</summary>
/// <param name="Shapes">Those places, the largest first.</param>
/// <param name="Length">The length of their smears, if it is stated.</param>
/// <param name="Angle">The same for the angle.</param>
internal sealed record Hint(IReadOnlyList<RegionProposal> Shapes, double? Length = null, double? Angle = null)
{
    // The map needs some of a thing's surroundings.
    private const int Surroundings = 48;

    /// <summary>Whether each shape comes with its smear, so that only its outline is to be found.</summary>
    public bool HasSmears => Shapes[0].Smear.Length > 0;

    /// <summary>A smear with whatever was stated of it.</summary>
    public Smear Held(Smear smear) => Smear.Of(Length ?? smear.Length, Angle ?? smear.Angle);

    /// <summary>The part of a picture that is worth searching, and the same hint in that part's pixels.</summary>
    public (Box Area, Hint Hint) In(Box picture)
    {
        Box area = Shapes
            .Select(shape => shape.Box)
            .Aggregate((a, b) => a.Joined(b))
            .Grown(Surroundings, Surroundings)
            .Within(picture);
        return (
            area,
            this with
            {
                Shapes = [.. Shapes.Select(shape => shape with { Box = shape.Box.Moved(-area.X, -area.Y) })],
            }
        );
    }

    /// <summary>What the scorer is told of how a thing's support fits the hint, if there is one.</summary>
    public static (string, double)[] Facts(Hint? hint, RegionProposal support) =>
        hint?.Shapes.MaxBy(support.Overlap) is { } shape && support.Overlap(shape) is var shared
            ?
            [
                ("pointed out", 1),
                ("smear was given", hint.HasSmears ? 1 : 0),
                ("support's share in the hint", shared / support.Area),
                ("hint's share in the support", shared / shape.Area),
            ]
            : [("pointed out", 0)];
}
