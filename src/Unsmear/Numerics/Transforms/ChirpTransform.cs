namespace Unsmear.Numerics;

/// <summary>
/// The Fourier transform of any length, as a convolution with a chirp (Bluestein, 1970). It is some five times slower
/// than that of a good length, and serves only where the picture's own period matters.
/// </summary>
internal sealed class ChirpTransform
{
    private readonly FftPlan plan;
    private readonly ComplexLanes[] chirp,
        filter;

    public ChirpTransform(int length)
    {
        plan = FftPlan.For(FftSize.AtLeast((2 * length) - 1));
        (chirp, filter) = (new ComplexLanes[length], new ComplexLanes[plan.Length]);
        for (int n = 0; n < length; n++)
        {
            (double sin, double cos) = double.SinCosPi(-(double)((long)n * n % (2L * length)) / length);
            chirp[n] = new ComplexLanes(Lane.Of((float)cos), Lane.Of((float)sin));
            filter[n] = filter[(plan.Length - n) % plan.Length] = chirp[n].Conjugate * Lane.Of(1f / plan.Length);
        }

        plan.Forward(filter);
    }

    /// <summary>Transforms in place, unscaled, with the frequencies in their natural order.</summary>
    public void Run(Span<ComplexLanes> data, bool inverse)
    {
        Span<ComplexLanes> padded = Scratch<ComplexLanes>.TakeSecond(plan.Length);
        padded.Clear();
        for (int n = 0; n < chirp.Length; n++)
        {
            padded[n] = (inverse ? data[n].Conjugate : data[n]) * chirp[n];
        }

        plan.Forward(padded);
        for (int k = 0; k < padded.Length; k++)
        {
            padded[k] *= filter[k];
        }

        plan.Inverse(padded);
        for (int k = 0; k < chirp.Length; k++)
        {
            data[k] = inverse ? (padded[k] * chirp[k]).Conjugate : padded[k] * chirp[k];
        }
    }
}
