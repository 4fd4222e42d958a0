using static Unsmear.Numerics.Lane;

namespace Unsmear.Classic;

/// <summary>
/// Jacobi's iteration w ← w + ω·D⁻¹(Aᵀg − (αI + AᵀA)·w), where D is that matrix's diagonal. The matrix is far from
/// diagonally dominant, so the plain method (ω = 1) diverges; ω is set just under the bound that Gershgorin's discs
/// give.
/// </summary>
internal sealed class Jacobi : ClassicMethod
{
    private const float StepShare = 1.8f;

    public override Takes Takes => Takes.Alpha | Takes.Iterations;

    public override Solution Solve(Problem problem, NamedMethod parameters)
    {
        var alpha = Of((float)parameters.Alpha!.Value);

        // For equal samples Aᵢⱼ² is Aᵢⱼ times row i's sum of squares, so the diagonal is Aᵀ applied to those sums.
        Plane squares = problem.Blur.Kernel is { } kernel
            ? problem.Data.Blank().Fill((float)(kernel.Mean(Square) * kernel.Area))
            : problem.Blur.Field.Lengths.Map(length => Lanes.One / Max(length, 1));
        Plane diagonal = problem.Blur.ApplyAdjoint(squares).Map(sum => Max(sum, 1e-4f) + alpha);
        float damping =
            StepShare
            / SimpleIteration.RowSums(problem).Map(diagonal, (sum, own) => (sum + alpha) / own).Range().Greatest;
        return SimpleIteration.Run(
            problem,
            problem.Blur.AsScene(problem.Data),
            diagonal.Map(own => Of(damping) / own),
            _ => parameters.Alpha.Value,
            parameters.Iterations
        );
    }
}
