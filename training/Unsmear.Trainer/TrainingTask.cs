using Unsmear.Estimation.Maps;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Ranking;
using Unsmear.Training;
using Unsmear.Training.Labelling;
using Unsmear.Training.Photography;
using Unsmear.Training.Samples;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>How one model is taught.</summary>
/// <param name="Learner">Makes it, for a number of input planes.</param>
/// <param name="Steps">The steps of the weights that ship.</param>
/// <param name="Batches">
/// Starts making the samples of each step, from the shelves, the weights so far and the draws.
/// </param>
internal sealed record TrainingTask(
    Func<int, Learner> Learner,
    int Steps,
    Func<TrainingData, Func<float[][]?>, Random, Func<Sample[]>> Batches
)
{
    public static TrainingTask Gate { get; } =
        new(Choosing(SmearGate.Stages, GateLoss), 20000, Pooled(50, GateBatch, fixedShare: 0.5));

    public static TrainingTask Map { get; } =
        new(
            _ => new LagLearner(),
            6000,
            Pooled(8, (pool, random) =>
                [
                    .. Enumerable
                        .Range(0, 8)
                        .Select(_ => pool.Next())
                        .SelectMany(shot => Enumerable.Range(0, 4).Select(_ => LagSample.Of(shot, random))),
                ]
            )
        )
        {
            StartsFrom = "lags.weights",
        };

    /// <summary>The shipped weights that it starts from; null for random ones.</summary>
    public string? StartsFrom { get; init; }

    public static TrainingTask Outline { get; } =
        new(Choosing(OutlineNetwork.Stages, OutlineLoss), 13000, Pooled(30, OutlineBatch));

    public static TrainingTask Extent { get; } =
        new(Choosing(BlurExtent.Stages, ExtentLoss), 14000, (data, _, random) =>
        {
            var pool = new Pool<ExtentSample>(() => ExtentSample.Take(data.Photos, random), 10, random);
            return () => [.. Enumerable.Range(0, 16).Select(_ => pool.Next().Cut(random))];
        });

    public static TrainingTask Prior { get; } =
        new(
            inputs => new NetworkLearner(new TorchNetwork(SceneNetwork.Stages, inputs, normalises: false), PriorLoss),
            86000,
            PriorBatches(isRough: false)
        );

    public static TrainingTask Rough { get; } = Prior with { Steps = 56000, Batches = PriorBatches(isRough: true) };

    public static TrainingTask Mixer(MixerExample[] examples) =>
        new(
            _ => new MixerLearner(),
            23500,
            (_, _, random) =>
                () =>
                {
                    // Only in a large part does a pixel see all that it will see in a picture.
                    (int side, int count) = random.Pick((3, (88, 10)), (1, (152, 4)));
                    return
                    [
                        .. Enumerable
                            .Range(0, count)
                            .Select(_ => examples[random.Next(examples.Length)].Cut(side, random)),
                    ];
                }
        );

    /// <summary>
    /// A network whose batches are normalised, which helps it to choose and hinders one that must measure.
    /// </summary>
    public static Func<int, Learner> Choosing(IReadOnlyList<Stage> stages, Func<Tensor, Tensor, Tensor> loss) =>
        inputs => new NetworkLearner(new TorchNetwork(stages, inputs, normalises: true), loss);

    private static Func<TrainingData, Func<float[][]?>, Random, Func<Sample[]>> Pooled(
        int uses,
        Func<ShotPool, Random, Sample[]> next,
        double fixedShare = 0
    ) =>
        (data, _, random) =>
        {
            var pool = new ShotPool(new SimulatedCamera(data.Photos), uses, random, fixedShare);
            return () => next(pool, random);
        };

    private static Func<TrainingData, Func<float[][]?>, Random, Func<Sample[]>> PriorBatches(bool isRough) =>
        (data, sofar, random) =>
        {
            var networks = new System.Runtime.CompilerServices.ConditionalWeakTable<float[][], Network>();
            var pool = new Pool<PriorShot>(
                () =>
                    PriorShot.Take(
                        data.Photos,
                        sofar() is { } arrays
                            ? networks.GetOrAdd(arrays, _ => new Network(SceneNetwork.Stages, arrays))
                            : null,
                        isRough,
                        random
                    ),
                isRough ? 160 : 64,
                random
            );
            return () => [.. Enumerable.Range(0, 16).Select(_ => pool.Next().Cut(64, random))];
        };

    // Squared error alone, so nothing is gained by inventing. The logarithm counts each sample in dB; its rim saw only
    // zeros.
    private static Tensor PriorLoss(Tensor said, Tensor targets)
    {
        const int Rim = 3,
            Phases = 4 * SceneNetwork.Answers;
        Tensor shares = tensor(Enumerable.Range(0, Phases).Select(i => i < 4 ? 0.25f : 0.15f).ToArray())
            .reshape(1, -1, 1, 1);
        Tensor errors =
            ((said.narrow(1, 0, Phases) - targets.narrow(1, 0, Phases)).square() * shares).sum(1)
            * targets.select(1, Phases);
        return (
            errors.narrow(1, Rim, errors.shape[1] - (2 * Rim)).narrow(2, Rim, errors.shape[2] - (2 * Rim)).mean([1, 2])
            + 0.3
        )
            .log()
            .mean();
    }

    private static Sample[] GateBatch(ShotPool pool, Random random) =>
        [.. Enumerable.Range(0, 14).Select(_ => GateSample.Of(pool.Next(), 128, random))];

    private static Sample[] OutlineBatch(ShotPool pool, Random random) =>
        [
            .. Enumerable
                .InfiniteSequence(0, 1)
                .Select(_ => OutlineSample.Of(pool.Next(), random))
                .OfType<Sample>()
                .Take(20),
        ];

    private static Tensor GateLoss(Tensor said, Tensor targets)
    {
        Tensor weights = targets.select(1, 0),
            moved = binary_cross_entropy_with_logits(
                said.select(1, 0),
                targets.select(1, 1),
                reduction: nn.Reduction.None
            ),
            direction = (said.narrow(1, 1, 2) - targets.narrow(1, 2, 2)).square().sum(1);
        return ((moved + direction) * weights).sum() / weights.sum();
    }

    // What counts is the weighted mean. Each cell is also held to the truth, which teaches faster.
    private static Tensor ExtentLoss(Tensor said, Tensor targets)
    {
        Tensor pooled = (said.select(1, 0).flatten(1) * softmax(said.select(1, 1).flatten(1), 1)).sum(1),
            extents = (said.narrow(1, 0, 1) - targets.narrow(1, 0, 1)).square().mean(),
            directions = (said.narrow(1, 2, 2) - targets.narrow(1, 1, 2)).square().mean();
        return smooth_l1_loss(pooled, targets.select(1, 0).flatten(), beta: 0.1) + (extents * 0.2) + (directions * 2);
    }

    private static Tensor OutlineLoss(Tensor said, Tensor outline) =>
        binary_cross_entropy_with_logits(
            pixel_shuffle(said.narrow(1, 0, OutlineNetwork.Block * OutlineNetwork.Block), OutlineNetwork.Block),
            outline
        );
}
