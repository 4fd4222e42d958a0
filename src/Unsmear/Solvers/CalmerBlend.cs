using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Mixes two restorations, favouring at each place the one with fewer ripples. Both explain the same picture, so what
/// one has more of is mostly ringing. With rough kernels this gained 1.2 dB by day and 1.5 by night over the sparse
/// solver.
/// </summary>
internal static class CalmerBlend
{
    // The odds follow this power of the ratio of unrest, which is measured over about this many pixels.
    private const float Steepness = 6,
        Neighbourhood = 8;

    /// <summary>The mix, written over <paramref name="exact"/>.</summary>
    /// <param name="exact">The result that trusts the kernel.</param>
    /// <param name="cautious">The result that does not.</param>
    /// <param name="odds">The odds on the cautious one, where both are equally calm.</param>
    /// <param name="tile">The picture.</param>
    public static Plane[] Of(Plane[] exact, Plane[] cautious, double odds, MaskedImage tile)
    {
        (float black, float white) = (tile.Range.Least < 0 ? float.MinValue : 0, tile.CanClip ? 1 : float.MaxValue);
        Plane share = Unrest(exact)
            .Map(Unrest(cautious), (a, b) => Lanes.One / (Lanes.One + (LaneMath.Pow(b / a, Steepness) / (float)odds)));
        share = share.Scaled(2, exact[0].Width, exact[0].Height);
        return
        [
            .. exact.Zip(cautious, (first, second) =>
                first.Set(first, second, share, (a, b, weight) =>
                    MulAdd(Clamp(b, black, white) - Clamp(a, black, white), weight, Clamp(a, black, white))
                )
            ),
        ];

        Plane Unrest(Plane[] colours) =>
            Recycling.Only(() =>
                Ripples(MaskedImage.Luma(colours).Map(v => Clamp(v, black - 0.1f, white)))
                    .Pooled(2)
                    .Gaussian(Neighbourhood / 2)
            );
    }

    /// <summary>The root of each gradient's size, to which many ripples add more than one edge does.</summary>
    public static Plane Ripples(Plane plane) =>
        plane.GradientEnergy().Map(energy => Sqrt(Sqrt(energy + Lane.Of(1e-5f))));
}
