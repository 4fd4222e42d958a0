using System.Globalization;
using TorchSharp;
using Unsmear.Training;
using Unsmear.Training.Samples;
using static TorchSharp.torch;

namespace Unsmear.Trainer;

/// <summary>Takes a network through its task on one core. A checkpoint lets an interrupted run go on.</summary>
internal static class NetworkTraining
{
    private const int StepsPerCheckpoint = 250,
        WarmingSteps = 60;
    private const double FilterRate = 0.011,
        OtherRate = 4e-3;

    // The rate is held, and falls to nothing over this last share of the steps.
    private const double CoolingShare = 0.8;

    /// <summary>
    /// Trains up to a step. With no checkpoint, it goes on from <paramref name="shipped"/> if they are given.
    /// </summary>
    public static Learner Train(
        TrainingTask task,
        int steps,
        TrainingData data,
        string folder,
        float[][]? shipped,
        Action<Learner> saved
    )
    {
        set_num_threads(1);
        manual_seed(1);
        Directory.CreateDirectory(folder);
        int done = Directory.GetFiles(folder, "*.checkpoint").Select(StepOf).DefaultIfEmpty().Max();
        float[][]? sofar = null;
        Func<Sample[]> batches = task.Batches(data, () => sofar, RandomDraws.For(done + task.Steps));
        Learner network = task.Learner(Batch()[0].Inputs.Length);
        if (done > 0)
        {
            network.load(PathOf(done));
            sofar = network.Arrays;
        }
        else if (shipped is not null)
        {
            network.Adopt(sofar = shipped);
            done = task.Steps;
        }
        else if (task.StartsFrom is { } other)
        {
            network.Adopt(Networks.Weights.Embedded(other));
        }

        var filters = new Muon(network.Filters);
        using var others = optim.Adam(network.Others, OtherRate);
        var losses = new List<float>();
        for (int step = done + 1; step <= steps; step++)
        {
            using DisposeScope tensors = NewDisposeScope();
            using Recycling planes = Recycling.Open();
            double rate = Math.Min(
                (double)(step - done) / WarmingSteps,
                Math.Min(1, (steps + 1.0 - step) / steps / CoolingShare)
            );
            Tensor loss = network.Loss(Batch());
            network.zero_grad();
            loss.backward();
            nn.utils.clip_grad_norm_(network.parameters(), 3);
            filters.Step(FilterRate * rate);
            others.ParamGroups.Single().LearningRate = OtherRate * rate;
            others.step();
            losses.Add(loss.item<float>());
            if (step % StepsPerCheckpoint == 0 || step == steps)
            {
                network.save($"{PathOf(step)}.part");
                File.Move($"{PathOf(step)}.part", PathOf(step), overwrite: true);
                saved(network);
                sofar = network.Arrays;
                Console.Error.WriteLine(
                    FormattableString.Invariant(
                        $"{DateTime.Now:HH:mm:ss} Step {step} of {steps}: loss {losses.Average():0.000}"
                    )
                );
                losses.Clear();
            }
        }

        return network;

        Sample[] Batch() => Work.Alone(batches);

        string PathOf(int step) => Path.Join(folder, FormattableString.Invariant($"{step:000000}.checkpoint"));

        static int StepOf(string path) =>
            int.TryParse(Path.GetFileNameWithoutExtension(path), CultureInfo.InvariantCulture, out int step) ? step : 0;
    }
}
