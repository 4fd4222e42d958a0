using TorchSharp;
using TorchSharp.Modules;
using Unsmear.Estimation.Scoring;
using Unsmear.Networks;
using Unsmear.Training.Labelling;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>Trains the networks of <see cref="RegionScorer"/>, each blind to one fold of the photographs.</summary>
internal static class RegionScorerTraining
{
    private const int Width = 48,
        Epochs = 40,
        BatchSize = 96;
    private const double LearningRate = 4e-3,
        WeightDecay = 0.1;

    // Real photos differ from simulated ones, so no input may be relied on to better than this many deviations.
    private const double InputNoise = 0.3;

    /// <summary>
    /// The arrays that the scorer is made from, and its calibration on unseen photographs in Markdown.
    /// </summary>
    public static (float[][] Arrays, string Report) Train(LabelledRegion[][] photographs)
    {
        manual_seed(1);
        (float[] means, float[] deviations) = ScorerTraining.Scales([
            .. photographs.SelectMany(parts => parts).Select(part => part.Facts),
        ]);
        List<float[]> arrays = [means, deviations, [means.Length, Width, Width]];
        var unseen = new List<(LabelledRegion Example, RegionScore Prediction)>();
        for (int fold = 0; fold < LabelledCandidates.Folds; fold++)
        {
            ILookup<bool, LabelledRegion> isKept = photographs
                .SelectMany((parts, i) => parts.Select(part => (part, i)))
                .ToLookup(each => each.i % LabelledCandidates.Folds == fold, each => each.part);
            float[][] layers = Fit([.. isKept[false]], means, deviations);
            var blind = new RegionScorer([.. arrays[..3], .. layers]);
            unseen.AddRange(isKept[true].Select(part => (part, blind.Rule(part.Facts))));
            arrays.AddRange(layers);
        }

        return ([.. arrays], CalibrationReport.Of(unseen));
    }

    private static float[][] Fit(LabelledRegion[] examples, float[] means, float[] deviations)
    {
        using DisposeScope all = NewDisposeScope();
        Linear[] layers =
        [
            nn.Linear(means.Length, Width),
            nn.Linear(Width, Width),
            nn.Linear(Width, RegionScorer.Outputs),
        ];
        Tensor inputs = Rows(each =>
            each.Facts.Select((value, i) => Ensemble.Standardised(value, means[i], deviations[i]))
        );
        Tensor targets = Rows(each =>
            [
                Math.Clamp(each.Gain, -3, 8),
                each.Gain >= 1 ? 1 : 0,
                each.Gain < PartialSearch.Harm ? 1 : 0,
                each.Moved ? 1 : 0,
                each.IsAlone ? 1 : 0,
            ]
        );
        using var optimiser = optim.AdamW(
            layers.SelectMany(layer => layer.parameters()),
            LearningRate,
            weight_decay: WeightDecay
        );
        int steps = Epochs * ((examples.Length / BatchSize) + 1);
        var schedule = optim.lr_scheduler.CosineAnnealingLR(optimiser, steps);
        for (int step = 0; step < steps; step++)
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor picked = randint(examples.Length, [BatchSize]),
                batch = inputs.index_select(0, picked),
                wanted = targets.index_select(0, picked);
            Tensor said = layers[2]
                .forward(silu(layers[1].forward(silu(layers[0].forward(batch + (randn_like(batch) * InputNoise))))));
            Tensor chances = binary_cross_entropy_with_logits(
                said.narrow(1, 1, RegionScorer.Outputs - 1),
                wanted.narrow(1, 1, RegionScorer.Outputs - 1)
            );
            optimiser.zero_grad();
            (
                smooth_l1_loss(said.select(1, 0), wanted.select(1, 0), beta: 2) + (chances * (RegionScorer.Outputs - 1))
            ).backward();
            optimiser.step();
            schedule.step();
        }

        return Array.ConvertAll(layers, layer =>
            (float[])[.. TorchNetwork.Values(layer.weight!), .. TorchNetwork.Values(layer.bias!)]
        );

        Tensor Rows(Func<LabelledRegion, IEnumerable<float>> row) =>
            tensor(examples.SelectMany(row).ToArray()).reshape(examples.Length, -1);
    }
}
