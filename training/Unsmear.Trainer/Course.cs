using Unsmear.Estimation.Maps;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Training;
using Unsmear.Training.Drills;
using Unsmear.Training.Layers;
using Unsmear.Training.Scenery;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>How one network is taught.</summary>
/// <param name="Stages">Its shape.</param>
/// <param name="Steps">The steps of the weights that ship.</param>
/// <param name="Batches">
/// Starts making the drills of each step, from the photos, the network so far and the draws.
/// </param>
/// <param name="Loss">The loss, from the answers and the targets.</param>
internal sealed record Course(
    IReadOnlyList<Stage> Stages,
    int Steps,
    Func<PhotoShelf, Func<Network?>, Random, Func<Drill[]>> Batches,
    Func<Tensor, Tensor, Tensor> Loss
)
{
    public static Course Reader { get; } = new(SmearReader.Stages, 22000, Layered(16, ReadingBatch), ReadingLoss);

    public static Course Close { get; } = new(CloseReader.Stages, 13000, Layered(30, OutlineBatch), OutlineLoss);

    public static Course Prior { get; } =
        new(LearnedPrior.Stages, 86000, PriorBatches(isRough: false), PriorLoss) { Normalises = false };

    public static Course Rough { get; } = Prior with { Steps = 56000, Batches = PriorBatches(isRough: true) };

    /// <summary>
    /// Whether batches are normalised, which helps a network to choose and hinders one that must measure.
    /// </summary>
    public bool Normalises { get; private init; } = true;

    private static Func<PhotoShelf, Func<Network?>, Random, Func<Drill[]>> Layered(
        int uses,
        Func<ShotPool, Random, Drill[]> next
    ) =>
        (photos, _, random) =>
        {
            var pool = new ShotPool(new LayeredCamera(photos), uses, random);
            return () => next(pool, random);
        };

    private static Func<PhotoShelf, Func<Network?>, Random, Func<Drill[]>> PriorBatches(bool isRough) =>
        (photos, sofar, random) =>
        {
            var pool = new Pool<PriorShot>(
                () => PriorShot.Take(photos, sofar(), isRough, random),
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
