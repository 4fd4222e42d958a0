using System.Runtime.InteropServices;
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
            scratch = normal.Unset();
        float energy = Own[Own.Width / 2, Own.Height / 2],
            ridge = energy * strictness.Ridge,
            greatest = normal.Greatest() + ridge + 1e-12f;
        Plane around = start.Gaussian(1);
        float peak = around.Range().Greatest,
            price = strictness.Sparsity * peak * energy,
            knee = Faint * peak;
        Plane target = Cross.Map(around, (b, near) => b - (Of(price * knee) / (near + Of(knee))));
        (Plane kernel, Plane ahead) = (start.Clone(), start.Clone());
        (RowFft rows, EndRows own) = (RowFft.For(side), new EndRows(start.Height, 0));
        for (int step = 0; step < Steps; step++)
        {
            float momentum = step / (step + 3f);
            rows.ForwardRows(scratch, Pad, own);
            Fft.FilterColumns(scratch, normal);
            rows.InverseRows(scratch, 1f / side, (y, blurred) => Descend(y, blurred, momentum), own);
        }

        return kernel;

        void Pad(int y, Span<Lanes> row)
        {
            row.Clear();
            if (y < ahead.Height)
            {
                ahead.Row(y).CopyTo(MemoryMarshal.Cast<Lanes, float>(row));
            }
        }

        void Descend(int y, Span<Lanes> blurred, float momentum)
        {
            if (y >= kernel.Height)
            {
                return;
            }

            Span<Lanes> before = kernel.Vectors(y),
                k = ahead.Vectors(y),
                b = target.Vectors(y);
            for (int i = 0; i < k.Length; i++)
            {
                Lanes now = Max(k[i] - ((MulAdd(k[i], Of(ridge), blurred[i]) - b[i]) / greatest), 0);
                k[i] = MulAdd(now - before[i], Of(momentum), now);
                before[i] = now;
            }
        }
    }
}
