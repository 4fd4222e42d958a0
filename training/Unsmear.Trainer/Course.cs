using Unsmear.Estimation.Maps;
using Unsmear.Networks;
using Unsmear.Training;
using Unsmear.Training.Drills;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>How one network is taught.</summary>
/// <param name="Stages">Its shape.</param>
/// <param name="Steps">The steps of the weights that ship.</param>
/// <param name="Uses">How often a shot is drawn.</param>
/// <param name="NextBatch">Makes the drills of a step.</param>
/// <param name="Loss">The loss, from the answers and the targets.</param>
internal sealed record Course(
    IReadOnlyList<Stage> Stages, int Steps, int Uses, Func<ShotPool, Random, Drill[]> NextBatch, Func<Tensor, Tensor, Tensor> Loss)
{
    public static Course Reader { get; } = new(SmearReader.Stages, 22000, 16, ReadingBatch, ReadingLoss);

    public static Course Close { get; } = new(CloseReader.Stages, 13000, 30, OutlineBatch, OutlineLoss);

    // Many small parts teach fastest, but only in large ones does a cell see all that it will see in a picture.
    private static Drill[] ReadingBatch(ShotPool pool, Random random)
    {
        (int side, int count) = random.Pick((3, (112, 24)), (1, (176, 10)));
        return [.. Enumerable.Range(0, count).Select(_ => ReadingDrill.Of(pool.Next(), side, random))];
    }

    private static Drill[] OutlineBatch(ShotPool pool, Random random) =>
        [.. Enumerable.InfiniteSequence(0, 1).Select(_ => CloseDrill.Of(pool.Next(), random)).OfType<Drill>().Take(20)];

    private static Tensor ReadingLoss(Tensor said, Tensor shares) => -(log_softmax(said.narrow(1, 0, SmearClasses.Count), 1) * shares).sum() / shares.sum();

    private static Tensor OutlineLoss(Tensor said, Tensor outline) =>
        binary_cross_entropy_with_logits(pixel_shuffle(said.narrow(1, 0, CloseReader.Block * CloseReader.Block), CloseReader.Block), outline);
}
