using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>A straight path, and the light that was gathered along it.</summary>
/// <param name="Angle">Its direction in degrees, from 0 to 360.</param>
/// <param name="Light">The weight of each half pixel.</param>
internal sealed record Profile(double Angle, double[] Light)
{
    /// <summary>The distance between two weights, in pixels.</summary>
    public const double Spacing = 0.5;

    /// <summary>The distance of the mean position from the first weight.</summary>
    public double Centre => Spacing * Light.Select((weight, i) => weight * i).Sum() / Light.Sum();

    public Profile Reversed => this with { Angle = (Angle + 180) % 360 };

    /// <summary>Where a weight lies from the mean position.</summary>
    public Smear[] Places =>
        Centre is var centre ? [.. Light.Select((_, i) => Smear.Of((i * Spacing) - centre, Angle))] : [];

    /// <summary>The same with light that fades by this further rate a pixel.</summary>
    public Profile Faded(double rate)
    {
        double[] light = [.. Light.Select((weight, i) => weight * Math.Exp(-rate * i * Spacing))];
        double sum = light.Sum();
        return this with { Light = Array.ConvertAll(light, weight => weight / sum) };
    }

    public PathBlur ToBlur() =>
        Trail.ToBlur(
            Trail.Draw([
                .. Places.Zip(Light, (place, weight) => (place.X, place.Y, weight)).Where(each => each.weight > 1e-5),
            ])
        );
}

/// <summary>Any light along a straight path. The parameters are its angle and then a weight for each pixel.</summary>
internal sealed class ProfileModel : IBlurModel
{
    public Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes)
    {
        (float sin, float cos) = float.SinCosPi(shape[0] / 180);
        ComplexLanes turn = LaneMath.Wave(((group.Fx * cos) - (group.Fy * sin)) * 2),
            sum = default,
            moment = default;
        for (int k = shape.Length - 1; k > 0; k--)
        {
            moment = (moment * turn) + sum;
            sum *= turn;
            sum.Re += Of(shape[k]);
        }

        // H is a polynomial in z = exp(2πi·u), so the slope of |H|² by a weight is 2·Re(zᵏ·H̄).
        ComplexLanes wave = sum.Conjugate * Of(2);
        for (int k = 1; k < shape.Length; k++)
        {
            slopes[k] = wave.Re;
            wave *= turn;
        }

        Lanes across = (group.Fx * sin) + (group.Fy * cos);
        slopes[0] = (moment * turn).TimesConjugate(sum).Im * across * (4 * MathF.PI * MathF.PI / 180);
        slopes[shape.Length] = Lanes.Zero;
        return sum.Power;
    }
}
