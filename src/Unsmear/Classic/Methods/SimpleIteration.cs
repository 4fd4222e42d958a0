using static Unsmear.Numerics.Lane;

namespace Unsmear.Classic;

/// <summary>
/// The loop w ← w + ν·(Aᵀ(g − A·w) − αₖ·w) that four methods share. Unless told how many steps to take, it stops when
/// the residual has fallen to the noise (Morozov's discrepancy principle) or has ceased to fall.
/// </summary>
internal static class SimpleIteration
{
    private const int MostSteps = 1000;
    private const double Stalled = 1e-4;

    /// <param name="problem">The problem.</param>
    /// <param name="scene">The first approximation, which becomes the result.</param>
    /// <param name="stepSizes">ν for each pixel.</param>
    /// <param name="alpha">α at each step, counted from 0.</param>
    /// <param name="iterations">The number of steps, or null for the stopping rule.</param>
    public static Solution Run(Problem problem, Plane scene, Plane stepSizes, Func<int, double> alpha, int? iterations)
    {
        double before = double.MaxValue;
        int steps = 0;
        for (; steps < (iterations ?? MostSteps); steps++)
        {
            problem.Cancellation.ThrowIfCancellationRequested();
            Plane misfit = problem.Data.Map(problem.Blur.Apply(scene), (g, guess) => g - guess);
            double residual = misfit.Mean(Square);
            if (
                iterations is null
                && (residual <= problem.Noise * problem.Noise || Math.Abs(before - residual) < Stalled * residual)
            )
            {
                break;
            }

            var weight = Of((float)alpha(steps));
            scene.Set(scene, problem.Blur.ApplyAdjoint(misfit), stepSizes, (w, slope, step) =>
                MulAdd(slope - (w * weight), step, w)
            );
            before = residual;
        }

        return new Solution(scene, steps);
    }

    /// <summary>
    /// An upper bound on each row sum of |AᵀA|, whose greatest value bounds the operator's norm (Gershgorin).
    /// </summary>
    public static Plane RowSums(Problem problem)
    {
        Blurs.FramedBlur blur = problem.Blur;
        float swell = blur.Kernel is { } kernel ? MathF.Pow((float)(kernel.Mean(Abs) * kernel.Area), 2) : 1;
        return blur.ApplyAdjoint(blur.Apply(blur.AsScene(problem.Data).Fill(1))).Map(sum => Abs(sum) * swell);
    }

    /// <summary>The same step for every pixel: this share of 1 / (|AᵀA| + α). Below 2 it converges.</summary>
    public static Plane EvenSteps(Problem problem, double share, double alpha = 0)
    {
        Plane sums = RowSums(problem);
        return sums.Fill((float)(share / (Math.Max(sums.Range().Greatest, 1e-6) + alpha)));
    }
}
