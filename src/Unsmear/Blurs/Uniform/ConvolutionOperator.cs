namespace Unsmear.Blurs;

/// <summary>Circular convolution through the Fourier transform. One instance serves one caller at a time.</summary>
internal sealed class ConvolutionOperator(Spectrum response) : IBlurOperator
{
    private readonly Spectrum scratch = response.Blank();

    public void Apply(Plane scene, Plane blurred) => Fft.Filter(scene, response, blurred, scratch);

    public void ApplyAdjoint(Plane blurred, Plane scene) =>
        Fft.Filter(blurred, response, scene, scratch, adjoint: true);
}
