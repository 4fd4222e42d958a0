using Unsmear.Blurs;

namespace Unsmear;

/// <summary>A lens out of focus, which turns each point into an even disc.</summary>
public sealed record DefocusBlur : Blur, IConvolution
{
    /// <summary>A disc of this diameter, in pixels.</summary>
    public DefocusBlur(double diameter) => Diameter = Limits.CheckedSize(diameter, "defocus diameter");

    /// <summary>The disc's diameter, in pixels.</summary>
    public double Diameter { get; }

    /// <inheritdoc/>
    public override BlurKind Kind => BlurKind.Defocus;

    (double X, double Y) IConvolution.Reach => (Diameter / 2, Diameter / 2);

    IConvolution IConvolution.Transposed => this;

    internal override Smear Typical => new(Diameter, 0);

    internal override bool ChangesNothing => Diameter == 0;

    /// <inheritdoc/>
    public override string Describe() => FormattableString.Invariant($"a defocus of {Diameter:0.#} px");

    Spectrum IConvolution.Response(int width, int height) =>
        Spectrum.OfGain(width, height, (fx, fy) => Gain(fx, fy, (float)Diameter));

    internal static Lanes Gain(Lanes fx, Lanes fy, float diameter) =>
        LaneMath.Jinc(Lane.Sqrt((fx * fx) + (fy * fy)) * diameter);
}
