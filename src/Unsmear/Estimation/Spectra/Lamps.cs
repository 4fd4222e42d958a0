using Unsmear.Imaging;

namespace Unsmear.Estimation.Spectra;

/// <summary>A burnt-out streak is no blurred copy of anything, yet it is the strongest thing in a spectrum.</summary>
internal static class Lamps
{
    private const float BurntOut = 0.97f;

    // More than this share of white is sky or paper, whose edges are good evidence.
    private const double LargestShare = 0.1,
        SmallestShare = 1e-4;

    /// <summary>1 away from burnt-out pixels and 0 near them; null if there are no lamps.</summary>
    private static Plane? Clear(MaskedImage part) =>
        part.CanClip && 1 - part.Grey.ShareBelow(BurntOut) is > SmallestShare and < LargestShare
            ? part.Grey.Map(Burnt).BoxMean(3).Map(near => Lane.OneWhere(Lane.Below(near, 1e-3f)))
            : null;

    /// <summary>A weight that fades from 1 to 0 towards burnt-out pixels; null if there are no lamps.</summary>
    public static Plane? Usable(MaskedImage part) =>
        Clear(part)?.Gaussian(4).Map(v => Lane.Max((v * 4) - Lane.Of(3), 0));

    /// <summary>The picture with its lamps painted over.</summary>
    public static MaskedImage Removed(MaskedImage part)
    {
        if (Clear(part) is not { } clear)
        {
            return part;
        }

        Plane blend = clear.Gaussian(2).Map(v => Lane.Max((v * 2) - Lanes.One, 0));
        return part.With(
            [
                .. part.Colours.Select(colour =>
                    Holes.Fill(colour, clear).Map(colour, blend, (fill, v, share) => Lane.MulAdd(v - fill, share, fill))
                ),
            ],
            part.Seen
        );
    }

    private static Lanes Burnt(Lanes value) => Lane.OneWhere(Lane.Above(value, BurntOut));
}
