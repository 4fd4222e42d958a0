using Unsmear.Blurs;
using Unsmear.Estimation.Maps;

namespace Unsmear.Estimation.Proposers;

/// <summary>Where a user's box, a mask, the empty view or the neighbouring frames say that things moved.</summary>
/// <param name="Shapes">Those places, the largest first.</param>
/// <param name="Length">The length of their smears, if it is stated.</param>
/// <param name="Angle">The same for the angle.</param>
internal sealed record Hint(IReadOnlyList<RegionProposal> Shapes, double? Length = null, double? Angle = null)
{
    /// <summary>Whether each shape comes with its smear, so that only its outline is to be found.</summary>
    public bool HasSmears => Shapes[0].Smear.Length > 0;

    /// <summary>A smear with whatever was stated of it.</summary>
    public Smear Held(Smear smear) => Smear.Of(Length ?? smear.Length, Angle ?? smear.Angle);
}
