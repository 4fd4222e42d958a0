using TorchSharp.Modules;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>One of the scorer's networks, with the layers that <see cref="Estimation.Scoring.Scorer"/> runs.</summary>
internal sealed class ScorerNetwork : nn.Module
{
    private const int Width = 96,
        CandidateOutputs = 4;
    private const double Dropout = 0.1;

    private readonly ModuleList<Linear> layers;
    private Tensor? anchor;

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

    /// <summary>
    /// Takes the weights that an earlier network hands on, and remembers them for <see cref="Drift"/>.
    /// </summary>
    /// <param name="handOn">Puts those weights into arrays like <see cref="Arrays"/>, and 0 for a new input.</param>
    public void StartFrom(Func<float[][], float[][]> handOn)
    {
        using IDisposable fixedWeights = no_grad();
        float[][] earlier = handOn([.. Arrays.Select(values => new float[values.Length])]);
        anchor = tensor(earlier.SelectMany(values => values).ToArray());
        foreach ((Linear layer, float[] values) in layers.Zip(handOn(Arrays)))
        {
            int outputs = (int)layer.bias!.shape[0];
            layer.weight!.copy_(tensor(values[..^outputs], layer.weight.shape));
            layer.bias.copy_(tensor(values[^outputs..]));
        }
    }

    /// <summary>The squared distance of the weights that were handed on from where they started.</summary>
    public Tensor Drift() =>
        anchor is null
            ? tensor(0f)
            : (
                (cat([.. layers.SelectMany(layer => (Tensor[])[layer.weight!.flatten(), layer.bias!])]) - anchor)
                * anchor.ne(0)
            )
                .square()
                .sum();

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
