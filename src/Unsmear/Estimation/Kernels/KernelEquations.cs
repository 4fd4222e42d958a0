using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Kernels;

/// <summary>The normal equations Own ∗ k = Cross of a square kernel k.</summary>
/// <param name="Own">The sharp edges' autocorrelation, twice as wide as the kernel.</param>
/// <param name="Cross">Their correlation with the picture's gradient.</param>
internal sealed record KernelEquations(Plane Own, Plane Cross)
{
    private const int Steps = 30;

    // The share of the brightest place below which a weight pays most of its price.
    private const float Faint = 0.1f;

    /// <summary>
    /// The solution with no negative weight, by accelerated projected gradient on a canvas that does not wrap.
    /// </summary>
    public Plane Solve(Plane start, Strictness strictness)
    {
        int side = FftSize.AtLeast(2 * start.Width, 2);
        Spectrum normal = KernelShape.Response(Own, side, side),
            scratch = normal.Blank();
        float energy = Own[Own.Width / 2, Own.Height / 2],
            ridge = energy * strictness.Ridge,
            greatest = Greatest(normal) + ridge + 1e-12f;
        Plane around = start.Gaussian(1);
        float peak = around.Range().Greatest,
            price = strictness.Sparsity * peak * energy,
            knee = Faint * peak;
        Plane target = new Plane(side, side).Paste(
            Cross.Map(around, (b, near) => b - (Of(price * knee) / (near + Of(knee)))),
            0,
            0
        );
        Plane support = target.Blank().Paste(start.Blank().Fill(1), 0, 0);
        Plane kernel = target.Blank().Paste(start, 0, 0),
            ahead = kernel.Clone(),
            next = kernel.Blank();
        for (int step = 0; step < Steps; step++)
        {
            Fft.Filter(ahead, normal, next, scratch);
            next.Set(next, ahead, target, (blurred, k, b) =>
                Max(k - ((MulAdd(k, Of(ridge), blurred) - b) / greatest), 0)
            );
            next.Set(next, support, (k, inside) => k * inside);
            float momentum = step / (step + 3f);
            ahead.Set(next, kernel, (now, before) => MulAdd(now - before, Of(momentum), now));
            (kernel, next) = (next, kernel);
        }

        return kernel.Crop(start.Bounds);
    }

    private static float Greatest(Spectrum spectrum)
    {
        Lanes most = Lanes.Zero;
        for (int strip = 0; strip < spectrum.Strips; strip++)
        {
            foreach (ComplexLanes value in spectrum.Strip(strip))
            {
                most = Max(most, value.Re);
            }
        }

        return Enumerable.Range(0, Count).Max(i => most[i]);
    }
}
