namespace Unsmear.Solvers;

/// <summary>Preconditions by the convolution that a blur is on average.</summary>
/// <param name="meanPower">The mean of |H|² over the picture.</param>
internal sealed class MeanFilter(Spectrum meanPower) : IPreconditioner
{
    private readonly Spectrum filter = meanPower.Blank(),
        scratch = meanPower.Blank();

    public void Prepare(float smooth, float near) =>
        filter.SetWithLaplacian(meanPower, (power, laplacian) =>
            new ComplexLanes(Lanes.One / (power.Re + (laplacian * smooth) + Lane.Of(near)), Lanes.Zero)
        );

    public void Apply(Plane residual, Plane target) => Fft.Filter(residual, filter, target, scratch);
}
