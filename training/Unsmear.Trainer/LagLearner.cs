using TorchSharp.Modules;
using Unsmear.Estimation.LagSpace;
using Unsmear.Training.Samples;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>
/// What <see cref="LagEstimator"/> runs, with cross-entropy on the lags and on the diameters of defocus.
/// </summary>
internal sealed class LagLearner : Learner
{
    private readonly TorchNetwork trunk =
            new(LagEstimator.Trunk, LagFeatures.Count, normalises: false, startsSilent: false),
        head = new(LagEstimator.Head, LagEstimator.Channels, normalises: false);
    private readonly ModuleList<Linear> summary = nn.ModuleList(
        nn.Linear(LagEstimator.SummaryInputs, LagEstimator.Summary),
        nn.Linear(LagEstimator.Summary, LagEstimator.Summary),
        nn.Linear(LagEstimator.Summary, LagEstimator.Answers)
    );

    public LagLearner()
        : base(nameof(LagLearner)) => RegisterComponents();

    public override IEnumerable<Parameter> Filters =>
        [.. trunk.Filters, .. head.Filters, .. summary.SkipLast(1).Select(layer => layer.weight)];

    public override IEnumerable<Parameter> Others =>
        [.. trunk.Others, .. head.Others, summary[^1].weight, .. summary.Select(layer => layer.bias!)];

    public override float[][] Arrays =>
        [
            .. trunk.Arrays,
            .. head.Arrays,
            .. summary.Select(layer =>
                (float[])[.. TorchNetwork.Values(layer.weight), .. TorchNetwork.Values(layer.bias!)]
            ),
        ];

    private static IEnumerable<(int X, int Y)> Cells =>
        Enumerable.Range(0, Lags.Width * Lags.Height).Select(i => (i % Lags.Width, i / Lags.Width));

    private static float[] CellLags { get; } =
    [.. Cells.Select(cell => Lags.At(cell.X, cell.Y)).SelectMany(lag => new[] { (float)lag.X, (float)lag.Y })];

    // Added to a score, this rules out the cells that stand for no smear.
    private static float[] Barred { get; } = [.. Cells.Select(cell => Lags.IsSmear(cell.X, cell.Y) ? 0 : -1e4f)];

    public override void Adopt(float[][] arrays)
    {
        trunk.Adopt(arrays[..LagEstimator.Trunk.Count]);
        head.Adopt(arrays[LagEstimator.Trunk.Count..^summary.Count]);
        foreach ((Linear layer, float[] values) in summary.Zip(arrays[^summary.Count..]))
        {
            TorchNetwork.Fill(layer.weight, layer.bias!, values);
        }
    }

    public override Tensor Loss(Sample[] batch)
    {
        (Tensor lags, Tensor diameters) = LogChances(Inputs(batch));
        Tensor truth = Targets(batch).reshape(-1, 3),
            smears = truth.narrow(1, 0, 2).contiguous(),
            length = smears.norm(1, keepdim: true),
            cells = tensor(CellLags).reshape(-1, 2),
            apart = minimum(cdist(smears, cells), cdist(-smears, cells)),
            none = special.expit((Lags.Shortest - length) * 4),
            beyond = special.expit((length - Lags.Longest) * 3),
            near = softmax((apart.square() / -0.72).clamp_min(-60) + tensor(Barred), 1) * (1 - none - beyond),
            defocus = truth.narrow(1, 2, 1),
            disc = softmax((arange(LagEstimator.Diameters) - defocus).square() / -0.72, 1) * (defocus >= 0);
        return -((Mean(cat([near, none, beyond], 1)) * lags).sum(1) + ((Mean(disc) * diameters).sum(1) * 0.5)).mean();

        // A window may hold several smears, each in a row of its own.
        Tensor Mean(Tensor rows) => rows.reshape(batch.Length, -1, rows.shape[1]).mean([1]);
    }

    public override float[][] Probe()
    {
        eval();
        Tensor features = randn(1, LagFeatures.Count, Lags.Height, Lags.Width) * 0.3;
        (Tensor lags, Tensor diameters) = LogChances(features);
        return [TorchNetwork.Values(features), TorchNetwork.Values(lags), TorchNetwork.Values(diameters)];
    }

    // For each cell, then for none and for beyond; and for each diameter.
    private (Tensor Lags, Tensor Diameters) LogChances(Tensor features)
    {
        Box near = LagEstimator.ShortLags;
        Tensor marks = trunk.forward(features),
            shortLags = features.narrow(2, near.Y, near.Height).narrow(3, near.X, near.Width).flatten(1) / 2,
            answers = cat([marks.mean([2, 3]), max_pool2d(marks, [Lags.Height, Lags.Width]).flatten(1), shortLags], 1);
        answers = summary[2].forward(silu(summary[1].forward(silu(summary[0].forward(answers)))));
        Tensor[] steering = answers
            .narrow(1, 0, LagEstimator.NoneAt)
            .reshape(-1, LagEstimator.NoneAt, 1, 1)
            .chunk(2, 1);
        Tensor scores =
            head.forward((marks * (steering[0] + 1)) + steering[1]).select(1, 0).flatten(1) + tensor(Barred);
        return (
            log_softmax(cat([scores, answers.narrow(1, LagEstimator.NoneAt, 2) + LagEstimator.ClassBias], 1), 1),
            log_softmax(answers.narrow(1, LagEstimator.DiametersAt, LagEstimator.Diameters), 1)
        );
    }
}
