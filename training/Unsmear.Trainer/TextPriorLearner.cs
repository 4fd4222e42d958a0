using TorchSharp.Modules;
using Unsmear.Priors;
using Unsmear.Solvers.Lettering;
using Unsmear.Training;
using Unsmear.Training.Lettering;
using Unsmear.Training.Samples;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>The rounds of <see cref="TextPrior"/> with the data steps between them, trained from end to end.</summary>
internal sealed class TextPriorLearner : Learner
{
    private readonly ModuleList<TorchNetwork> rounds = nn.ModuleList([
        .. Enumerable
            .Range(0, TextPrior.Rounds)
            .Select(_ => new TorchNetwork(
                TextPrior.Stages,
                (4 * TextPrior.Views) + TextPrior.Memory,
                normalises: false
            )),
    ]);

    public TextPriorLearner()
        : base(nameof(TextPriorLearner)) => RegisterComponents();

    public override IEnumerable<Parameter> Filters => rounds.SelectMany(round => round.Filters);

    public override IEnumerable<Parameter> Others => rounds.SelectMany(round => round.Others);

    public override float[][] Arrays => [.. rounds.SelectMany(round => round.Arrays)];

    public override void Adopt(float[][] arrays)
    {
        foreach ((TorchNetwork round, float[][] own) in rounds.Zip(arrays.Chunk(TextPrior.Stages.Count)))
        {
            round.Adopt(own);
        }
    }

    // The picture is trained on squared error alone, so nothing is gained by inventing. Its root, over the truth's own
    // contrast, lets easy and hard cases count alike.
    public override Tensor Loss(Sample[] batch)
    {
        (Tensor inputs, Tensor targets) = (Inputs(batch).contiguous(), Targets(batch).contiguous());
        (Tensor truth, Tensor weights) = (targets.narrow(1, 0, 1), targets.narrow(1, 1, 1));
        long margin = (inputs.shape[3] - truth.shape[3]) / 2;
        (List<Tensor> scenes, Tensor expected) = Restored(inputs, margin);
        Tensor total = weights.sum([1, 2, 3]),
            mean = ((truth * weights).sum([1, 2, 3]) / total).reshape(-1, 1, 1, 1),
            contrast = (((truth - mean).square() * weights).sum([1, 2, 3]) / total).sqrt() + 0.1,
            loss = zeros(1),
            errors = loss;
        foreach ((int index, Tensor scene) in scenes.Index())
        {
            errors = (Within(scene, margin) - truth).square();
            loss +=
                ((((errors * weights).sum([1, 2, 3]) / total) + 1e-4).sqrt() / contrast).mean()
                * (index == scenes.Count - 1 ? 1 : 0.08);
        }

        // This is least where the last round's guess is the logarithm of the mean squared error.
        Tensor ratio = (avg_pool2d(errors.detach(), 2) + 1e-4).log() - expected;
        return loss + (((ratio.clamp_max(3).exp() * (1 + (ratio - 3).relu())) - ratio - 1).mean() * 0.02);
    }

    // A size and a blur; a picture, partly burnt out; its restoration; and the error that is expected of that.
    public override float[][] Probe()
    {
        eval();
        var blur = new LineBlur(11, 30, 2);
        Plane picture = new Random(1)
            .Clouds(48, 32, 3, 3)
            .Map(v => Lane.Clamp(Lane.MulAdd(v, Lane.Of(0.25f), Lane.Of(0.6f)), 0, 1));
        var problem = new TextProblem([picture], blur, isLinear: true, TextExamples.Margin);
        (List<Tensor> scenes, Tensor expected) = Restored(
            TorchNetwork.Stacked([TextExamples.Inputs(problem)]).contiguous(),
            TextExamples.Margin
        );
        return
        [
            [picture.Width, picture.Height, (float)blur.Length, (float)blur.Angle, (float)blur.Defocus],
            TorchNetwork.Values(
                TorchNetwork.Stacked([
                    [picture],
                ])
            ),
            TorchNetwork.Values(Within(scenes[^1], TextExamples.Margin)),
            [expected.exp().mean().item<float>()],
        ];
    }

    private static Tensor Within(Tensor planes, long rim) =>
        planes.narrow(2, rim, planes.shape[2] - (2 * rim)).narrow(3, rim, planes.shape[3] - (2 * rim));

    private static Tensor Roughness(Tensor frequencies) => (frequencies * Math.PI).sin().square() * 4;

    // Each round's scene, and the logarithm of the error that the last one expects in each cell of the picture.
    private (List<Tensor> Scenes, Tensor Expected) Restored(Tensor inputs, long margin)
    {
        (Tensor scene, Tensor data, Tensor seen, Tensor burnt) = (Input(0), Input(1), Input(2), Input(3));
        long[] size = inputs.shape[2..];
        long rim = Math.Max(0, margin - TextPrior.Rim);
        Tensor response = fft.rfft2(Input(4)),
            inside = (seen > 0).to(ScalarType.Float32),
            rough = Roughness(fft.fftfreq(size[0]).reshape(-1, 1)) + Roughness(fft.rfftfreq(size[1])),
            filters =
                response.conj()
                / (
                    response.abs().square()
                    + (tensor(TextPrior.CorrectionWeights.ToArray()).reshape(-1, 1, 1) * rough)
                    + TextPrior.Ridge
                ),
            steady = pixel_unshuffle(Within(cat([data, seen], 1), rim), 2),
            memory = Input(5)
                .select(2, 0)
                .narrow(2, 0, TextPrior.Memory)
                .reshape(-1, TextPrior.Memory, 1, 1)
                .expand(-1, -1, steady.shape[2], steady.shape[3]);
        var scenes = new List<Tensor>();
        foreach (TorchNetwork round in rounds)
        {
            Tensor left = (data - fft.irfft2(fft.rfft2(scene) * response, size)) * inside,
                corrections = fft.irfft2(fft.rfft2(left - (left.clamp_max(0) * burnt)) * filters, size),
                views = pixel_unshuffle(Within(cat([scene, corrections * TextPrior.CorrectionGain], 1), rim), 2),
                answer = round.forward(
                    cat([views.permute(0, 2, 3, 1), steady.permute(0, 2, 3, 1), memory.permute(0, 2, 3, 1)], 3)
                        .permute(0, 3, 1, 2)
                );
            scene =
                scene
                + corrections.narrow(1, 0, 1)
                + pad(pixel_shuffle(answer.narrow(1, 0, 4).contiguous(), 2), [rim, rim, rim, rim]);
            memory = answer.narrow(1, 4, TextPrior.Memory);
            scenes.Add(scene);
        }

        return (
            scenes,
            Within((memory.narrow(1, 0, 1) * TextPrior.ErrorGain) + TextPrior.ErrorBias, (margin - rim) / 2)
        );

        Tensor Input(int index) => inputs.narrow(1, index, 1);
    }
}
