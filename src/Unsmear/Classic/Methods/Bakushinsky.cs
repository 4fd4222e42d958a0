namespace Unsmear.Classic;

/// <summary>
/// Iterative regularisation: w ← w + ν·(Aᵀ(g − A·w) − αₖ·w) with αₖ = α/√(k + 1), which fades slowly enough that its
/// sum grows without bound. It starts from the blurred picture, and is as slow as Landweber's method on fine detail.
/// </summary>
internal sealed class Bakushinsky : ClassicMethod
{
    private const double StepShare = 1.8;

    public override Takes Takes => Takes.Alpha | Takes.Iterations;

    public override Solution Solve(Problem problem, NamedMethod parameters) =>
        SimpleIteration.Run(
            problem,
            problem.Blur.AsScene(problem.Data),
            SimpleIteration.EvenSteps(problem, StepShare, parameters.Alpha!.Value),
            step => parameters.Alpha.Value / Math.Sqrt(step + 1),
            parameters.Iterations
        );
}
