using TorchSharp.Modules;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>One of the scorer's networks, with the layers that <see cref="Estimation.Scoring.Scorer"/> runs.</summary>
internal sealed class ScorerNetwork : nn.Module
{
    private const int Width = 64,
        CandidateOutputs = 4;
    private const double Dropout = 0.1;

    private readonly ModuleList<Linear> layers;

    public ScorerNetwork(int inputs, int proposers)
        : base(nameof(ScorerNetwork))
    {
        layers = nn.ModuleList(
            nn.Linear(inputs, Width),
            nn.Linear(Width, Width),
            nn.Linear((2 * Width) + proposers, Width),
            nn.Linear(Width, CandidateOutputs),
            nn.Linear(Width + proposers, Width),
            nn.Linear(Width, 1 + proposers)
        );
        RegisterComponents();
    }

    public float[] InputCounts => [.. layers.Select(layer => (float)layer.weight!.shape[1])];

    public float[][] Arrays =>
        [.. layers.Select(layer => (float[])[.. layer.weight!.data<float>(), .. layer.bias!.data<float>()])];

    /// <param name="inputs">By picture, candidate and input.</param>
    /// <param name="present">1 for each candidate that is there, and 0 for padding.</param>
    /// <param name="asked">By picture and proposer.</param>
    public (Tensor Candidates, Tensor Picture) Run(Tensor inputs, Tensor present, Tensor asked)
    {
        Tensor read = Activated(1, dropout(Activated(0, inputs), Dropout, training));
        Tensor pool = cat([(read - ((1 - present.unsqueeze(2)) * 1e4)).amax([1]), asked], 1);
        Tensor beside = cat([read, pool.unsqueeze(1).expand(-1, read.shape[1], -1)], 2);
        return (layers[3].forward(Activated(2, beside)), layers[5].forward(Activated(4, pool)));
    }

    private Tensor Activated(int layer, Tensor input) => silu(layers[layer].forward(input));
}
