using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>No blur, and so no parameters.</summary>
internal sealed class SharpModel : IBlurModel
{
    public Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes)
    {
        slopes[0] = Lanes.Zero;
        return Lanes.One;
    }
}

/// <summary>A straight smear (dx, dy); a third parameter is the diameter of a defocus as well.</summary>
internal sealed class LineModel : IBlurModel
{
    public Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes)
    {
        Lanes u = (group.Fx * shape[0]) + (group.Fy * shape[1]);
        u = Choose(Below(Abs(u), 1e-3f), Of(1e-3f), u);
        ComplexLanes wave = LaneMath.Wave(u);
        Lanes inverse = Lanes.One / u,
            sinc = wave.Im * inverse * (1 / MathF.PI),
            envelope = LineBlur.Envelope(u);
        Lanes slope =
            (sinc * (wave.Re - sinc) * inverse * (2 * (1 - fill)))
            - (envelope * envelope * u * (4 * MathF.PI * MathF.PI * fill));
        Lanes gap = envelope - (sinc * sinc),
            gain = MulAdd(gap, Of(fill), sinc * sinc),
            disc = Lanes.One;
        if (shape.Length > 2)
        {
            disc = DiscModel.Softened(group, shape[2], out Lanes discSlope);
            slopes[2] = gain * discSlope;
        }

        (slopes[0], slopes[1], slopes[shape.Length]) = (slope * disc * group.Fx, slope * disc * group.Fy, gap * disc);
        return gain * disc;
    }
}

/// <summary>A defocus disc, by its diameter.</summary>
internal sealed class DiscModel : IBlurModel
{
    private const float Step = 0.02f;

    /// <summary>The disc's gain with slightly filled zeros, for use as a factor of another blur.</summary>
    public static Lanes Softened(in FrequencySample.Group group, float diameter, out Lanes slope)
    {
        const float Fill = 0.02f;
        Lanes gain = At(group, diameter, Fill, out _);
        slope = (At(group, diameter + Step, Fill, out _) - gain) * (1 / Step);
        return gain;
    }

    public Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes)
    {
        Lanes gain = At(group, shape[0], fill, out slopes[1]);
        slopes[0] = (At(group, shape[0] + Step, fill, out _) - gain) * (1 / Step);
        return gain;
    }

    private static Lanes At(in FrequencySample.Group group, float diameter, float fill, out Lanes gap)
    {
        Lanes x = Sqrt((group.Fx * group.Fx) + (group.Fy * group.Fy)) * Math.Abs(diameter),
            z = x * MathF.PI,
            power = Square(LaneMath.Jinc(x));

        // Far out, (2·J₁(z)/z)² averages 4/(πz³).
        gap = (Lanes.One / MulAdd(z * z * z, Of(MathF.PI / 4), Lanes.One)) - power;
        return MulAdd(gap, Of(fill), power);
    }
}

/// <summary>A blur that is known, so that only the scene, the noise and the fill are fitted.</summary>
internal sealed class KnownModel(Spectrum response, (double XX, double XY, double YY) covariance) : IBlurModel
{
    public static KnownModel For(PathBlur path, Periodogram periodogram) =>
        new(
            KernelShape.Response(path.Weights, periodogram.Power.Width, periodogram.Power.Height),
            KernelShape.Covariance(path.Weights)
        );

    public Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes)
    {
        Lanes power = response.Strip(group.Strip)[group.Place].Power;
        Lanes variance =
            (Square(group.Fx) * (float)covariance.XX)
            + (group.Fx * group.Fy * (float)(2 * covariance.XY))
            + (Square(group.Fy) * (float)covariance.YY);
        slopes[0] = LineBlur.Envelope(Sqrt(Max(variance * 12, 0))) - power;
        return MulAdd(slopes[0], Of(fill), power);
    }
}
