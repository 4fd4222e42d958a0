using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Unsmear.Trainer;

/// <summary>
/// Momentum whose step is made orthogonal for each layer (Jordan and others, 2024), so that faint directions are
/// learned as fast as strong ones.
/// </summary>
internal sealed class Muon(IEnumerable<Parameter> filters)
{
    private const double Momentum = 0.9,
        Decay = 0.05;

    private readonly (Parameter Weights, Tensor Velocity)[] layers =
    [
        .. filters.Select(weights => (weights, zeros_like(weights).detach())),
    ];

    public void Step(double rate)
    {
        using IDisposable untracked = no_grad();
        foreach ((Parameter weights, Tensor velocity) in layers)
        {
            velocity.mul_(Momentum).add_(weights.grad!);
            Tensor step = Orthogonal((weights.grad! + (velocity * Momentum)).reshape(weights.shape[0], -1));
            weights.mul_(1 - (rate * Decay)).sub_(step.reshape(weights.shape) * rate);
        }
    }

    // Five Newton-Schulz steps bring every singular value near 1.
    private static Tensor Orthogonal(Tensor matrix)
    {
        matrix /= matrix.norm() + 1e-12;
        for (int step = 0; step < 5; step++)
        {
            Tensor gram = matrix.mm(matrix.t());
            matrix = (matrix * 3.4445) + ((gram * -4.775) + (gram.mm(gram) * 2.0315)).mm(matrix);
        }

        return matrix;
    }
}
