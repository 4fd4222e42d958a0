using Unsmear.Blurs;

namespace Unsmear;

/// <summary>
/// Any blur that is the same all over the picture, given by its kernel: what a point of light became.
/// </summary>
public sealed record PathBlur : Blur, IConvolution
{
    /// <summary>A blur from a picture of its kernel.</summary>
    /// <param name="kernel">
    /// Its origin is the pixel (width/2, height/2), rounded down. It is scaled to sum to 1.
    /// </param>
    public PathBlur(Picture kernel)
        : this(WeightsOf(kernel)) { }

    internal PathBlur(Plane weights)
    {
        double sum = weights.Mean() * weights.Area;
        if (!(sum > 0 && double.IsFinite(sum) && weights.Mean(Lane.Abs) * weights.Area < 100 * sum))
        {
            throw new UnsmearException(
                "The kernel must have finite values with a positive sum: a bright trail on black."
            );
        }

        // Weights that already sum to 1 stay bit for bit, so that a saved blur restores exactly as the first time.
        Weights = (Math.Abs(sum - 1) < 1e-4 ? weights : weights.Map(weight => weight / (float)sum)).Lasting();
        Smear = KernelShape.EquivalentSmear(Weights);
    }

    /// <summary>The length of the straight smear that is spread as widely, in pixels.</summary>
    public double Length => Math.Round(Smear.Length, 2);

    /// <summary>The direction of the trail's long axis, in degrees from 0 up to 180.</summary>
    public double Angle => Math.Round(Smear.Angle, 2) % 180;

    /// <inheritdoc/>
    public override BlurKind Kind => BlurKind.Path;

    (double X, double Y) IConvolution.Reach => KernelShape.Reach(Weights);

    IConvolution IConvolution.Transposed => new PathBlur(Weights.Transposed());

    internal Plane Weights { get; }

    internal Smear Smear { get; }

    internal override Smear Typical => Smear;

    /// <inheritdoc/>
    public override string Describe() =>
        FormattableString.Invariant($"a bent or uneven trail of about {Length:0} px at {Math.Round(Angle) % 180:0}°");

    /// <summary>Whether both have the same kernel.</summary>
    public bool Equals(PathBlur? other) => other is not null && Weights.SameAs(other.Weights);

    /// <inheritdoc/>
    public override int GetHashCode() => Smear.GetHashCode();

    Spectrum IConvolution.Response(int width, int height) => KernelShape.Response(Weights, width, height);

    private static Plane WeightsOf(Picture kernel)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        if (Math.Max(kernel.Width, kernel.Height) > Limits.KernelSide)
        {
            throw new UnsmearException(
                ErrorCode.TooLarge,
                $"The kernel is {kernel.Width}x{kernel.Height}; its sides may be at most {Limits.KernelSide} pixels."
            );
        }

        Plane grey = Imaging.MaskedImage.Luma(kernel.Colours);
        return kernel.Alpha is null ? grey : grey.Map(kernel.Alpha, (value, alpha) => value * alpha);
    }
}
