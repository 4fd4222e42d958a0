using Unsmear.Blurs;

namespace Unsmear;

/// <summary>
/// A straight smear at a steady speed. Its transfer function is sinc(f·d), which blurs nothing sideways.
/// </summary>
public sealed record LineBlur : Blur, IConvolution
{
    // How far below half a cycle a pixel folded detail reaches. More suits sharp optics, and less a band-limited scene.
    private const float FoldWidth = 0.15f;

    /// <summary>A smear of any real length at any angle.</summary>
    /// <param name="length">The distance moved, in pixels.</param>
    /// <param name="angle">Degrees anticlockwise on screen from the x axis.</param>
    /// <param name="defocus">The diameter of a defocus disc that blurs the picture as well.</param>
    public LineBlur(double length, double angle, double defocus = 0) =>
        (Length, Angle, Defocus) = (
            Limits.CheckedSize(length, "length"),
            Limits.CheckedAngle(angle),
            Limits.CheckedSize(defocus, "defocus diameter")
        );

    /// <summary>The distance moved during the exposure, in pixels.</summary>
    public double Length { get; }

    /// <summary>Degrees anticlockwise on screen from the x axis, from 0 up to 180.</summary>
    public double Angle { get; }

    /// <summary>The diameter of a defocus disc that blurs the picture as well; usually 0.</summary>
    public double Defocus { get; }

    /// <inheritdoc/>
    public override BlurKind Kind => BlurKind.Line;

    (double X, double Y) IConvolution.Reach => ((Math.Abs(Smear.X) + Defocus) / 2, (Math.Abs(Smear.Y) + Defocus) / 2);

    IConvolution IConvolution.Transposed => new LineBlur(Length, 90 - Angle, Defocus);

    internal Smear Smear => Smear.Of(Length, Angle);

    internal override Smear Typical => Smear;

    internal override bool ChangesNothing => Length == 0 && Defocus == 0;

    /// <inheritdoc/>
    public override string Describe() =>
        FormattableString.Invariant($"a straight smear of {Length:0.#} px at {Math.Round(Angle, 1) % 180:0.#}°")
        + (Defocus > 0 ? FormattableString.Invariant($" with {Defocus:0.#} px of defocus") : "");

    /// <summary>sinc² with its ripples averaged out, at this many cycles over the smear.</summary>
    internal static Lanes Envelope(Lanes cycles) =>
        Lanes.One / Lane.MulAdd(cycles * cycles, Lane.Of(2 * MathF.PI * MathF.PI), Lanes.One);

    Spectrum IConvolution.Response(int width, int height)
    {
        (float dx, float dy, float disc) = ((float)Smear.X, (float)Smear.Y, (float)Defocus);
        return Spectrum.OfGain(width, height, (fx, fy) =>
            Sampled(fx, fy, dx, dy) * (disc > 0 ? DefocusBlur.Gain(fx, fy, disc) : Lanes.One)
        );
    }

    // Detail just too fine for the pixels folds back across the highest frequency, and keeps the gain of the frequency
    // that it had. Without that share, fine lines along an oblique smear would be amplified as if they lay across it.
    private static Lanes Sampled(Lanes fx, Lanes fy, float dx, float dy)
    {
        Lanes cycles = (fx * dx) + (fy * dy),
            acrossShare = Folded(fx),
            downShare = Folded(fy),
            own = LaneMath.Sinc(cycles);
        return (acrossShare + downShare) == Lanes.Zero
            ? own
            : own
                + ((LaneMath.Sinc(cycles - (Vector512.CopySign(Lanes.One, fx) * dx)) - own) * acrossShare)
                + ((LaneMath.Sinc(cycles - (Vector512.CopySign(Lanes.One, fy) * dy)) - own) * downShare);

        static Lanes Folded(Lanes frequency) =>
            Lane.Square(
                Lane.Max(Lane.MulAdd(Lane.Abs(frequency) - Lane.Of(0.5f), Lane.Of(1 / FoldWidth), Lanes.One), 0)
            ) * 0.5f;
    }
}
