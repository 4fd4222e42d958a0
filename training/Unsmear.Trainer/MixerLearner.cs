using TorchSharp.Modules;
using Unsmear.Mixing;
using Unsmear.Training.Samples;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>
/// What <see cref="MixerNetwork"/> runs. Its loss is the error in dB over the input's, and harm counts double.
/// </summary>
internal sealed class MixerLearner : Learner
{
    // An error of about one and a half grey levels does not show.
    private const double Unseen = 3e-5;

    private const int Rim = 4;

    private static readonly int Views = Drafts.ChangeNames.Count + 1;

    private readonly TorchNetwork network = new(
        MixerNetwork.Stages,
        (3 * Views) + Drafts.InputNames.Count,
        normalises: false
    );

    public MixerLearner()
        : base(nameof(MixerLearner)) => RegisterComponents();

    public override IEnumerable<Parameter> Filters => network.Filters;

    public override IEnumerable<Parameter> Others => network.Others;

    public override float[][] Arrays => network.Arrays;

    public override void Adopt(float[][] arrays) => network.Adopt(arrays);

    public override float[][] Probe() => network.Probe();

    public override Tensor Loss(Sample[] batch)
    {
        Tensor views = pixel_unshuffle(TorchNetwork.Stacked([.. batch.Select(sample => sample.Inputs[..Views])]), 2),
            cells = TorchNetwork.Stacked([.. batch.Select(sample => sample.Inputs[Views..])]),
            inputs = cat([views.permute(0, 2, 3, 1), cells.permute(0, 2, 3, 1)], 3).permute(0, 3, 1, 2),
            said = Within(pixel_shuffle(network.forward(inputs).contiguous(), 2)),
            targets = Within(Targets(batch).contiguous()),
            confidence = Within(interpolate(cells.narrow(1, cells.shape[1] - 1, 1), scale_factor: [2, 2]));
        Tensor[] answers = said.split([MixerNetwork.CorrectionAt, 1, 1, 1], 1),
            given = targets.split([Drafts.Solver + 1, 1, 1, 1], 1);
        (Tensor changes, Tensor contrast, Tensor wanted, Tensor moved) = (given[0], given[1], given[2], given[3]);
        Tensor change =
                (answers[0] * changes).sum(1, keepdim: true)
                + (confidence * changes.narrow(1, Drafts.Solver, 1))
                + (answers[1] * contrast * MixerNetwork.CorrectionGain),
            errors = ((change * answers[2].sigmoid()) - wanted).square(),
            lost = Decibels(errors.mean([1, 2, 3])) - Decibels(wanted.square().mean([1, 2, 3])),
            gains = (Decibels(Local(wanted.square())) - Decibels(Local(errors.detach())) > 1).to(ScalarType.Float32);

        // A flat place's smear cannot be seen, so it counts less.
        Tensor seen = (contrast * 25).clamp(0.3, 1);
        return (lost + lost.relu()).mean()
            + binary_cross_entropy_with_logits(answers[2], moved, seen)
            + (binary_cross_entropy_with_logits(avg_pool2d(answers[3], 8), gains) * 0.3);

        static Tensor Decibels(Tensor error) => (error + Unseen).log10() * 10;

        static Tensor Local(Tensor errors) => avg_pool2d(avg_pool2d(errors, 8), 3, 1, 1, count_include_pad: false);
    }

    private static Tensor Within(Tensor planes) =>
        planes.narrow(2, Rim, planes.shape[2] - (2 * Rim)).narrow(3, Rim, planes.shape[3] - (2 * Rim));
}
