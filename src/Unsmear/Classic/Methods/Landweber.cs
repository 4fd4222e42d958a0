namespace Unsmear.Classic;

/// <summary>
/// w ← w + ν·Aᵀ(g − A·w) from w = 0, with ν = 1/|A|² (Landweber, 1951). The number of steps is the regularisation. Fine
/// detail and the unseen margin come in slowly.
/// </summary>
internal sealed class Landweber : ClassicMethod
{
    public override Takes Takes => Takes.Iterations;

    public override Solution Solve(Problem problem, NamedMethod parameters) =>
        SimpleIteration.Run(
            problem,
            problem.Blur.AsScene(problem.Data).Fill(0),
            SimpleIteration.EvenSteps(problem, 1),
            _ => 0,
            parameters.Iterations
        );
}
