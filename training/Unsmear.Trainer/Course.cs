using Unsmear.Estimation.Maps;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Training;
using Unsmear.Training.Drills;
using Unsmear.Training.Layers;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>How one model is taught.</summary>
/// <param name="Learner">Makes it, for a number of input planes.</param>
/// <param name="Steps">The steps of the weights that ship.</param>
/// <param name="Batches">
/// Starts making the drills of each step, from the shelves, the weights so far and the draws.
/// </param>
internal sealed record Course(
    Func<int, Learner> Learner,
    int Steps,
    Func<Shelves, Func<float[][]?>, Random, Func<Drill[]>> Batches
)
{
    public static Course Reader { get; } =
        new(Choosing(SmearReader.Stages, ReadingLoss), 22000, Layered(16, ReadingBatch));

    public static Course Close { get; } =
        new(Choosing(CloseReader.Stages, OutlineLoss), 13000, Layered(30, OutlineBatch));

    public static Course Prior { get; } =
        new(
            inputs => new NetworkLearner(new TorchNetwork(LearnedPrior.Stages, inputs, normalises: false), PriorLoss),
            86000,
            PriorBatches(isRough: false)
        );

    public static Course Rough { get; } = Prior with { Steps = 56000, Batches = PriorBatches(isRough: true) };

    /// <summary>
    /// A network whose batches are normalised, which helps it to choose and hinders one that must measure.
    /// </summary>
    public static Func<int, Learner> Choosing(IReadOnlyList<Stage> stages, Func<Tensor, Tensor, Tensor> loss) =>
        inputs => new NetworkLearner(new TorchNetwork(stages, inputs, normalises: true), loss);

    private static Func<Shelves, Func<float[][]?>, Random, Func<Drill[]>> Layered(
        int uses,
        Func<ShotPool, Random, Drill[]> next
    ) =>
        (shelves, _, random) =>
        {
            var pool = new ShotPool(new LayeredCamera(shelves.Photos), uses, random);
            return () => next(pool, random);
        };

    private static Func<Shelves, Func<float[][]?>, Random, Func<Drill[]>> PriorBatches(bool isRough) =>
        (shelves, sofar, random) =>
        {
            var networks = new System.Runtime.CompilerServices.ConditionalWeakTable<float[][], Network>();
            var pool = new Pool<PriorShot>(
                () =>
                    PriorShot.Take(
                        shelves.Photos,
                        sofar() is { } arrays
                            ? networks.GetOrAdd(arrays, _ => new Network(LearnedPrior.Stages, arrays))
                            : null,
                        isRough,
                        random
                    ),
                isRough ? 160 : 64,
                random
            );
            return () => [.. Enumerable.Range(0, 16).Select(_ => pool.Next().Cut(64, random))];
        };

    // Squared error alone, so nothing is gained by inventing. The logarithm counts each drill in dB; its rim saw only
    // zeros.
    private static Tensor PriorLoss(Tensor said, Tensor targets)
    {
        const int Rim = 3,
            Phases = 4 * LearnedPrior.Answers;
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

    // Many small parts teach fastest, but only in large ones does a cell see all that it will see in a picture.
    private static Drill[] ReadingBatch(ShotPool pool, Random random)
    {
        (int side, int count) = random.Pick((3, (112, 24)), (1, (176, 10)));
        return [.. Enumerable.Range(0, count).Select(_ => ReadingDrill.Of(pool.Next(), side, random))];
    }

    private static Drill[] OutlineBatch(ShotPool pool, Random random) =>
        [.. Enumerable.InfiniteSequence(0, 1).Select(_ => CloseDrill.Of(pool.Next(), random)).OfType<Drill>().Take(20)];

    private static Tensor ReadingLoss(Tensor said, Tensor shares) =>
        -(log_softmax(said.narrow(1, 0, SmearClasses.Count), 1) * shares).sum() / shares.sum();

    private static Tensor OutlineLoss(Tensor said, Tensor outline) =>
        binary_cross_entropy_with_logits(
            pixel_shuffle(said.narrow(1, 0, CloseReader.Block * CloseReader.Block), CloseReader.Block),
            outline
        );
}
