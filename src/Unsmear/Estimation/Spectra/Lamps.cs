using Unsmear.Imaging;

namespace Unsmear.Estimation.Spectra;

/// <summary>A burnt-out streak is no blurred copy of anything, yet it is the strongest thing in a spectrum.</summary>
internal static class Lamps
{
    private const float BurntOut = 0.97f;

    // More than this share of white is sky or paper, whose edges are good evidence.
    private const double LargestShare = 0.1,
        SmallestShare = 1e-4;

    /// <summary>A weight that fades from 1 to 0 towards burnt-out pixels; null if there are no lamps.</summary>
    public static Plane? Usable(MaskedImage part) =>
        AreIn(part) ? Recycling.Only(() => Faded(Clear(part.Grey), 4)) : null;

    /// <summary>The picture with its lamps painted over.</summary>
    public static MaskedImage Removed(MaskedImage part) =>
        !AreIn(part)
            ? part
            : part.With(
                Recycling.Only(() =>
                {
                    Plane clear = Clear(part.Grey),
                        blend = Faded(clear, 2);
                    return Array.ConvertAll(part.Colours, colour =>
                        Holes
                            .Fill(colour, clear)
                            .Map(colour, blend, (fill, v, share) => Lane.MulAdd(v - fill, share, fill))
                    );
                }),
                part.Seen
            );

    private static bool AreIn(MaskedImage part) =>
        part.CanClip && 1 - part.Grey.ShareBelow(BurntOut) is > SmallestShare and < LargestShare;

    // 1 away from burnt-out pixels, and 0 near them.
    private static Plane Clear(Plane grey)
    {
        Plane near = Recycling.Only(() => grey.Map(Burnt).BoxMean(3));
        return near.Set(near, share => Lane.OneWhere(Lane.Below(share, 1e-3f)));
    }

    // A wider fade also begins further from the lamps.
    private static Plane Faded(Plane clear, float width)
    {
        Plane soft = clear.Gaussian(width);
        return soft.Set(soft, v => Lane.Max((v * width) - Lane.Of(width - 1), 0));
    }

    private static Lanes Burnt(Lanes value) => Lane.OneWhere(Lane.Above(value, BurntOut));
}
