using Unsmear.Estimation.Lettering;
using Unsmear.Training;
using Unsmear.Training.Lettering;
using Unsmear.Training.Samples;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>How the models that learn from <see cref="TextCamera"/> are taught.</summary>
internal static class TextTasks
{
    public static TrainingTask Prior { get; } =
        new(
            _ => new TextPriorLearner(),
            38000,
            (data, _, random) =>
            {
                Pool<TextShot> bounded = Shots(data, () => TextExamples.ForPrior(isPeriodic: false, random), 2, random),
                    periodic = Shots(data, () => TextExamples.ForPrior(isPeriodic: true, random), 2, random);
                return () =>
                {
                    Pool<TextShot> pool = random.Chance(0.25) ? periodic : bounded;
                    return [.. Enumerable.Range(0, 8).Select(_ => TextExamples.ForPrior(pool.Next(), random))];
                };
            }
        );

    public static TrainingTask Estimator { get; } =
        new(
            _ => new LagLearner(),
            18500,
            (data, _, random) =>
            {
                Pool<TextShot> pool = Shots(data, () => TextExamples.ForEstimator(random), 4, random);
                return () => [.. Enumerable.Range(0, 32).Select(_ => TextExamples.ForEstimator(pool.Next(), random))];
            }
        );

    public static TrainingTask Detector { get; } =
        new(TrainingTask.Choosing(TextDetector.Stages, DetectorLoss), 18000, (data, _, random) =>
        {
            Pool<TextShot> pool = Shots(data, () => TextExamples.ForDetector(random), 5, random);
            return () =>
            {
                (int width, int height) = random.Pick((3, (112, 56)), (1, (88, 40)), (1, (56, 32)), (2, (128, 88)));
                return
                [
                    .. Enumerable
                        .Range(0, 32)
                        .Select(_ => TextExamples.ForDetector(pool.Next(), width, height, random)),
                ];
            };
        });

    private static Pool<TextShot> Shots(TrainingData data, Func<TextSetup> setup, int uses, Random random)
    {
        var camera = new TextCamera(data.Photos, data.Fonts);
        return new Pool<TextShot>(() => camera.Take(setup(), random), uses, random);
    }

    private static Tensor DetectorLoss(Tensor said, Tensor targets)
    {
        Tensor text = targets.select(1, 0);
        return binary_cross_entropy_with_logits(said.select(1, 0), text, targets.select(1, 2))
            + (((said.select(1, 1) - targets.select(1, 1)).abs() * text).sum() / (text.sum() + 1));
    }
}
