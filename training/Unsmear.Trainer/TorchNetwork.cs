using System.Runtime.Intrinsics.X86;
using TorchSharp.Modules;
using Unsmear.Networks;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>
/// What <see cref="Network"/> runs, perhaps with a batch normalisation after each convolution but the last.
/// </summary>
internal sealed class TorchNetwork : nn.Module<Tensor, Tensor>
{
    private const double Epsilon = 1e-5;

    private readonly IReadOnlyList<Stage> stages;
    private readonly ModuleList<Conv2d> convolutions;
    private readonly ModuleList<BatchNorm2d> norms;

    public TorchNetwork(IReadOnlyList<Stage> stages, int inputs, bool normalises, bool startsSilent = true)
        : base(nameof(TorchNetwork))
    {
        this.stages = stages;
        convolutions = nn.ModuleList([
            .. stages.Select(
                (stage, i) =>
                    nn.Conv2d(
                        i == 0 ? inputs : stages[i - 1].Outputs,
                        stage.Outputs,
                        stage.Size,
                        stage.Stride,
                        stage.Padding,
                        stage.Dilation,
                        bias: !normalises || i == stages.Count - 1
                    )
            ),
        ]);
        norms = nn.ModuleList([
            .. stages
                .Take(normalises ? stages.Count - 1 : 0)
                .Select(stage => nn.BatchNorm2d(stage.Outputs, Epsilon, momentum: 0.02)),
        ]);
        RegisterComponents();
        using IDisposable untracked = no_grad();
        foreach ((int index, Conv2d layer) in convolutions.Index().Where(_ => !normalises))
        {
            // With nothing to rescale them, values must keep their size through the layers. The first answer is no
            // change.
            nn.init.kaiming_normal_(layer.weight!)
                .mul_(
                    index == stages.Count - 1 && startsSilent ? 0
                    : stages[index].Adds is null ? 0.7
                    : 0.3
                );
            layer.bias!.zero_();
        }
    }

    /// <summary>The filters of all stages but the last.</summary>
    public IEnumerable<Parameter> Filters => convolutions.SkipLast(1).Select(layer => layer.weight!);

    public IEnumerable<Parameter> Others =>
        [
            .. norms.SelectMany(norm => norm.parameters()),
            convolutions[^1].weight!,
            .. convolutions.Select(layer => layer.bias).OfType<Parameter>(),
        ];

    /// <summary>Each stage's weights and biases, with its normalisation folded in.</summary>
    public float[][] Arrays =>
        [
            .. convolutions.Select(
                (layer, i) =>
                {
                    if (i >= norms.Count)
                    {
                        return [.. Values(layer.weight!), .. Values(layer.bias!)];
                    }

                    Tensor scale = norms[i].weight! / (norms[i].running_var! + Epsilon).sqrt();
                    return (float[])
                        [
                            .. Values(layer.weight! * scale.reshape(-1, 1, 1, 1)),
                            .. Values(norms[i].bias! - (norms[i].running_mean! * scale)),
                        ];
                }
            ),
        ];

    /// <summary>
    /// Short floats save a quarter of the time where the processor has them, and cost far more elsewhere.
    /// </summary>
    public static ScalarType FastFloat { get; } =
        X86Base.IsSupported && (X86Base.CpuId(7, 1).Eax & (1 << 5)) != 0 ? ScalarType.BFloat16 : ScalarType.Float32;

    public static void Fill(Tensor weights, Tensor biases, float[] values)
    {
        using IDisposable untracked = no_grad();
        weights.copy_(tensor(values[..(int)weights.numel()], weights.shape));
        biases.copy_(tensor(values[(int)weights.numel()..]));
    }

    public static float[] Values(Tensor values) => values.detach().flatten().contiguous().data<float>().ToArray();

    /// <summary>
    /// Planes as one tensor, by example, channel, row and column. In memory the channels come last, which is faster.
    /// </summary>
    public static Tensor Stacked(IReadOnlyList<Plane[]> examples)
    {
        (int channels, int width, int height) = (examples[0].Length, examples[0][0].Width, examples[0][0].Height);
        var values = new float[examples.Count * channels * width * height];
        for (int row = 0; row < examples.Count * channels * height; row++)
        {
            examples[row / height / channels]
                [row / height % channels]
                .Row(row % height)
                .CopyTo(values.AsSpan(row * width));
        }

        return tensor(values, [examples.Count, channels, height, width])
            .permute(0, 2, 3, 1)
            .contiguous()
            .permute(0, 3, 1, 2);
    }

    /// <summary>
    /// A size, random inputs and this network's answer to them, by which a test holds our own code to TorchSharp's.
    /// </summary>
    public float[][] Probe()
    {
        const int Width = 44,
            Height = 20;
        eval();
        Tensor inputs = randn(1, convolutions[0].weight!.shape[1], Height, Width) * 0.5;
        return
        [
            [Width, Height],
            Values(inputs),
            Values(forward(inputs)),
        ];
    }

    public void Adopt(float[][] arrays)
    {
        if (norms.Count > 0)
        {
            throw new UnsmearException(
                "This model goes on only from a checkpoint: its weights lack the normalisations."
            );
        }

        foreach ((Conv2d layer, float[] values) in convolutions.Zip(arrays))
        {
            Fill(layer.weight!, layer.bias!, values);
        }
    }

    public override Tensor forward(Tensor input)
    {
        input = training && norms.Count == 0 ? input.to(FastFloat) : input;
        var outputs = new List<Tensor>();
        foreach ((int index, Stage stage) in stages.SkipLast(1).Index())
        {
            // A filter of one tap gives the same before the doubling, for a quarter of the work.
            input =
                !stage.Doubles ? Convolved(index, input)
                : stage.Size == 1 ? Doubled(Convolved(index, input), outputs[stage.Adds!.Value])
                : Convolved(index, Doubled(input, outputs[stage.Adds!.Value]));
            input = index < norms.Count ? norms[index].forward(input) : input;
            input = stage.Adds is { } earlier ? input + outputs[earlier] : input;
            outputs.Add(input = stage.IsLinear ? input : relu(input));
        }

        return Convolved(stages.Count - 1, input).to(ScalarType.Float32);
    }

    private static Tensor Doubled(Tensor half, Tensor like)
    {
        Tensor doubled = interpolate(half, scale_factor: [2, 2]);
        return doubled.shape.AsSpan(2).SequenceEqual(like.shape.AsSpan(2))
            ? doubled
            : doubled.narrow(2, 0, like.shape[2]).narrow(3, 0, like.shape[3]);
    }

    private Tensor Convolved(int index, Tensor input)
    {
        (Conv2d layer, Stage stage) = (convolutions[index], stages[index]);
        return conv2d(
            input,
            layer.weight!.to(input.dtype),
            layer.bias?.to(input.dtype),
            [stage.Stride, stage.Stride],
            [stage.Padding, stage.Padding],
            [stage.Dilation, stage.Dilation]
        );
    }
}
