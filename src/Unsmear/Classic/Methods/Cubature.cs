using static Unsmear.Numerics.Lane;

namespace Unsmear.Classic;

/// <summary>
/// The general two-dimensional equation as one system (αI + AᵀA)·w = Aᵀg over all pixels (Sizikov, Dovgan and Lavrov,
/// 2020, equation 15). Conjugate gradients need only products with A, so the matrix is never formed. A small α needs
/// many steps.
/// </summary>
internal sealed class Cubature : ClassicMethod
{
    private const int MostSteps = 2000;

    // The error is at most the residual over α, so the steps stop when that is this small.
    private const double Tolerance = 2e-3;

    public override Takes Takes => Takes.Alpha | Takes.Iterations;

    public override Solution Solve(Problem problem, NamedMethod parameters)
    {
        float alpha = (float)parameters.Alpha!.Value;
        Plane scene = problem.Blur.AsScene(problem.Data),
            residual = problem.Blur.ApplyAdjoint(problem.Data).Map(Normal(scene), (a, b) => a - b),
            direction = residual.Clone();
        double size = residual.Mean(Square),
            enough = parameters.Iterations is null ? Math.Max(Math.Pow(Tolerance * alpha, 2), 1e-15) : 1e-30;
        int steps = 0;
        for (; steps < (parameters.Iterations ?? MostSteps) && size > enough; steps++)
        {
            problem.Cancellation.ThrowIfCancellationRequested();
            Plane bent = Normal(direction);
            var length = Of((float)(size / bent.Mean(direction, (a, b) => a * b)));
            scene.Set(scene, direction, (w, p) => MulAdd(p, length, w));
            double next = residual.Set(residual, bent, (r, b) => r - (b * length)).Mean(Square);
            var keep = Of((float)(next / size));
            direction.Set(direction, residual, (p, r) => MulAdd(p, keep, r));
            size = next;
        }

        return new Solution(scene, steps);

        Plane Normal(Plane w) =>
            problem.Blur.ApplyAdjoint(problem.Blur.Apply(w)).Map(w, (fit, own) => MulAdd(own, Of(alpha), fit));
    }
}
