namespace Unsmear.Classic;

/// <summary>
/// Successive approximation w ← w + ν·(f − B·w) with 0 &lt; ν &lt; 2/|B| (Fridman, 1956), from the blurred picture. B
/// must be symmetric and positive, which no smear is, so B = AᵀA and f = Aᵀg. It depends on its first approximation.
/// </summary>
internal sealed class Friedman : ClassicMethod
{
    private const double StepShare = 1.8;

    public override Takes Takes => Takes.Iterations;

    public override Solution Solve(Problem problem, NamedMethod parameters) =>
        SimpleIteration.Run(
            problem,
            problem.Blur.AsScene(problem.Data),
            SimpleIteration.EvenSteps(problem, StepShare),
            _ => 0,
            parameters.Iterations
        );
}
