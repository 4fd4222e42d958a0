using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Goes only part of the way from a camera's picture to a thing's restoration where that shows the marks of a wrong
/// smear or outline: more ripples, or blots that are far darker than the picture was. A real thing never has just one
/// smear.
/// </summary>
internal static class Restraint
{
    // The log of the odds on the restoration, and what each mark takes off it. They were fitted on 111 simulated things
    // with the smears and outlines that the search found, and cut those made worse from 18 to 10.
    private const float LogOdds = 3.4f,
        RipplePrice = 4.2f,
        BlotPrice = 4.5f;

    private const float Black = 0.02f;

    /// <param name="before">The picture.</param>
    /// <param name="after">Its restoration, which is written over.</param>
    /// <param name="strength">What the user asked for.</param>
    public static Plane[] Apply(Plane[] before, Plane[] after, double strength)
    {
        using Recycling scope = Recycling.Open();
        (Plane was, Plane now) = (
            MaskedImage.Luma(before).Map(v => Max(v, 0)),
            MaskedImage.Luma(after).Map(v => Clamp(v, 0, 1))
        );
        Plane blots = was.Map(now, (old, v) =>
            Max(Lanes.One - ((v + Of(Black)) / MulAdd(old, Of(0.5f), Of(Black))), 0)
        );
        float logOdds = LogOdds + (float)Math.Log(strength);
        Plane share = Unrest(now)
            .Map(Unrest(was), blots.Gaussian(1.5), (ripples, old, dark) =>
                Lanes.One
                / (
                    Lanes.One
                    + LaneMath.Exp((LaneMath.Log(ripples / old) * RipplePrice) + (dark * BlotPrice) - Of(logOdds))
                )
            );
        return
        [
            .. after.Zip(before, (bold, plain) =>
                bold.Set(bold, plain, share, (v, old, way) => MulAdd(Clamp(v, 0, 1) - old, way, old))
            ),
        ];

        static Plane Unrest(Plane plane) => CalmerBlend.Ripples(plane).Gaussian(6);
    }
}
