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

    // Layers of one shape are stepped together, which is faster.
    private readonly (Parameter[] Layers, Tensor Velocity)[] groups =
    [
        .. filters
            .GroupBy(weights => (Rows: weights.shape[0], Count: weights.numel()))
            .Select(group => (group.ToArray(), zeros(group.Count(), group.Key.Rows, group.Key.Count / group.Key.Rows))),
    ];

    public void Step(double rate)
    {
        using IDisposable untracked = no_grad();
        foreach ((Parameter[] layers, Tensor velocity) in groups)
        {
            Tensor gradients = stack(layers.Select(weights => weights.grad!.flatten(1)));
            velocity.mul_(Momentum).add_(gradients);
            Tensor steps = Orthogonal(gradients.add_(velocity, Momentum));
            foreach ((int index, Parameter weights) in layers.Index())
            {
                weights.mul_(1 - (rate * Decay)).add_(steps[index].reshape(weights.shape), -rate);
            }
        }
    }

    // Five Newton-Schulz steps bring every singular value near 1.
    private static Tensor Orthogonal(Tensor matrices)
    {
        matrices = (matrices / (matrices.flatten(1).norm(1).reshape(-1, 1, 1) + 1e-12)).to(TorchNetwork.FastFloat);
        for (int step = 0; step < 5; step++)
        {
            Tensor gram = matrices.bmm(matrices.transpose(1, 2));
            matrices = gram.bmm(gram).mul_(2.0315).add_(gram, -4.775).bmm(matrices).add_(matrices, 3.4445);
        }

        return matrices.to(ScalarType.Float32);
    }
}
