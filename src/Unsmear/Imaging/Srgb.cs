using static Unsmear.Numerics.Lane;

namespace Unsmear.Imaging;

/// <summary>
/// The sRGB transfer curve (IEC 61966-2-1), continued below 0 by its straight toe and above 1 by its power law.
/// </summary>
internal static class Srgb
{
    private const float ToeEnd = 0.0031308f,
        ToeSlope = 12.92f,
        Offset = 0.055f,
        Power = 2.4f;

    public static Lanes ToLight(Lanes stored) =>
        Choose(
            Below(stored, ToeEnd * ToeSlope),
            stored * (1 / ToeSlope),
            LaneMath.Pow((stored + Of(Offset)) * (1 / (1 + Offset)), Power)
        );

    public static Lanes ToStored(Lanes light) =>
        Choose(
            Below(light, ToeEnd),
            light * ToeSlope,
            MulAdd(LaneMath.Pow(light, 1 / Power), Of(1 + Offset), Of(-Offset))
        );

    /// <summary>How fast the stored value rises with the light.</summary>
    public static Lanes Slope(Lanes light) =>
        LaneMath.Pow(Max(light, ToeEnd), (1 / Power) - 1) * ((1 + Offset) / Power);
}
