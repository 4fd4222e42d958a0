using TorchSharp;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Scoring;
using Unsmear.Networks;
using Unsmear.Training;
using Unsmear.Training.Labelling;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Unsmear.Trainer;

/// <summary>Trains the scorer's networks on examples, each seen at a random point of its search.</summary>
internal static class ScorerTraining
{
    private const int Epochs = 45,
        BatchSize = 48;
    private const double LearningRate = 3e-3,
        WeightDecay = 0.15;

    // Real photos differ from simulated ones, so no input may be relied on to better than this many deviations.
    private const double InputNoise = 0.3;

    // An earlier scorer's weights hold what its own examples taught, so moving them has a price (L2-SP).
    private const double DriftPrice = 0.05;

    // So has departing from its scores for uniform blurs, whose rarer kinds a few new examples may not show.
    private const double ForgettingPrice = 0.15;

    // A proposer is added for the pictures that it mends. For all others, every earlier answer is held to at this
    // price.
    private const double KeepingPrice = 1.5;

    private const double GateFailingShare = 0.3,
        CheapPerGeneral = 1.5;

    // Candidates that are this many dB apart are preferred e to one.
    private const double RankScale = 0.5;

    /// <summary>The arrays that <see cref="Scorer"/> is made from.</summary>
    /// <param name="examples">The examples.</param>
    /// <param name="earlier">
    /// Such arrays to go on from, whose features and proposers may differ; null to start afresh.
    /// </param>
    /// <param name="log">Told each network's loss.</param>
    public static float[][] Train(LabelledCandidates[] examples, float[][]? earlier, TextWriter log)
    {
        var random = new Random(1);
        manual_seed(1);
        Outcome[] all = [.. examples.SelectMany(example => example.Outcomes)];
        float[] codes = ScorerNames.Codes([.. all.Select(outcome => outcome.Features)]);
        var layout = new FeatureLayout(codes);
        var vectors = all.ToDictionary(outcome => outcome.Features, outcome => layout.Vector(outcome.Features));
        (float[] means, float[] deviations) = Scales([
            .. examples.SelectMany(example => Raw(PartialSearch.Any(example, examples, random))),
        ]);
        WarmStart? start = earlier is null ? null : new WarmStart(earlier, layout);
        start?.KeepScales(means, deviations);
        int[] gate =
        [
            .. layout
                .Lists[0]
                .Index()
                .Where(each => each.Item.StartsWith("gate's", StringComparison.Ordinal))
                .Select(each => each.Index),
        ];
        LabelledCandidates[] sharp = Array.FindAll(examples, example =>
            example is { IsSharp: true, Set: not ExampleSet.Hinted }
        );
        List<float[]> arrays = [codes, means, deviations];
        for (int member = 0; member < LabelledCandidates.Folds; member++)
        {
            using var network = new ScorerNetwork(means.Length, SearchContext.Proposers.Count);
            using var teacher = start is null ? null : new ScorerNetwork(means.Length, SearchContext.Proposers.Count);
            if (teacher is not null)
            {
                Array.ForEach([network, teacher], each => each.StartFrom(fresh => start!.Layers(member, fresh)));
                teacher.eval();
            }

            double loss = Fit(
                network,
                teacher is null ? null : new Teacher(teacher, start!.NewProposers),
                [.. examples.Where(example => example.Fold != member)],
                Doubted,
                random
            );
            double unseen = Tested(network, [.. examples.Where(example => example.Fold == member)], Standardised);
            log.WriteLine(
                FormattableString.Invariant(
                    $"Network {member + 1}: loss {loss:0.000}, and {unseen:0.000} on unseen scenes"
                )
            );
            arrays.AddRange(member == 0 ? [network.InputCounts, .. network.Arrays] : network.Arrays);
        }

        return [.. arrays];

        float[][] Raw(PartialSearch search) =>
            layout.Inputs([.. search.Outcomes.Select(each => vectors[each.Features])]);

        // Sharp trails, grain or captions can make the gate call a blurred picture still, which simulation seldom
        // shows.
        float[][] Doubted(PartialSearch search)
        {
            float[][] rows = Standardised(search);
            if (search.Outcomes.Any(each => each is { IsUniform: true, Gain: > 1 }) && random.Chance(GateFailingShare))
            {
                float[] other = Standardised(PartialSearch.Any(sharp[random.Next(sharp.Length)], examples, random))[0];
                Array.ForEach(gate, input => Array.ForEach(rows, row => row[input] = other[input]));
            }

            return rows;
        }

        // What is missing stays NaN, so that it gets no noise.
        float[][] Standardised(PartialSearch search)
        {
            float[][] rows = Raw(search);
            foreach (float[] row in rows)
            {
                for (int i = 0; i < row.Length; i++)
                {
                    row[i] = float.IsNaN(row[i]) ? float.NaN : Ensemble.Standardised(row[i], means[i], deviations[i]);
                }
            }

            return rows;
        }
    }

    private static (float[] Means, float[] Deviations) Scales(float[][] sample)
    {
        float[][] columns =
        [
            .. sample[0]
                .Select((_, i) => sample.Select(row => row[i]).Where(float.IsFinite).DefaultIfEmpty().ToArray()),
        ];
        float[] means = [.. columns.Select(column => column.Average())];
        return (means, [.. columns.Zip(means, DeviationOf)]);
    }

    /// <summary>The one network of these arrays that never saw a fold's scenes.</summary>
    public static Scorer BlindTo(float[][] arrays, int fold) =>
        new([.. arrays[..4], .. arrays[4..].Chunk(Scorer.Layers).ElementAt(fold)]);

    // An input that only a rare kind has is mostly 0. Its scale is that of its values, or they would all be cut off.
    private static float DeviationOf(float[] column, float mean)
    {
        double plain = Math.Sqrt(column.Average(value => (value - mean) * (value - mean)));
        double largest = column
            .Select(value => Math.Abs(value - mean))
            .Order()
            .ElementAt((int)(0.998 * (column.Length - 1)));
        return (float)Math.Max(1e-3, Math.Max(plain, largest / Ensemble.FarthestInput));
    }

    private static double Fit(
        ScorerNetwork network,
        Teacher? teacher,
        LabelledCandidates[] examples,
        Func<PartialSearch, float[][]> standardised,
        Random random
    )
    {
        using var optimiser = optim.AdamW(network.parameters(), LearningRate, weight_decay: WeightDecay);

        // The cheap examples are many, and must not crowd out the rest. Each epoch takes other ones.
        ILookup<bool, LabelledCandidates> general = examples.ToLookup(example => example.Set == ExampleSet.General);
        LabelledCandidates[] cheap = [.. general[false]];
        int perEpoch = Math.Min(cheap.Length, (int)(CheapPerGeneral * general[true].Count())),
            batches = (general[true].Count() + perEpoch + BatchSize - 1) / BatchSize;
        var schedule = optim.lr_scheduler.CosineAnnealingLR(optimiser, Epochs * batches);
        double total = 0;
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            total = 0;
            random.Shuffle(cheap);
            LabelledCandidates[] met = [.. general[true], .. cheap[..perEpoch]];
            random.Shuffle(met);
            foreach (LabelledCandidates[] batch in met.Chunk(BatchSize))
            {
                using DisposeScope scope = NewDisposeScope();
                Tensor loss = Loss(
                    network,
                    teacher,
                    [.. batch.Select(example => PartialSearch.Any(example, met, random))],
                    standardised
                );
                optimiser.zero_grad();
                (loss + (network.Drift() * DriftPrice)).backward();
                optimiser.step();
                schedule.step();
                total += loss.item<float>() / batches;
            }
        }

        return total;
    }

    private static double Tested(
        ScorerNetwork network,
        LabelledCandidates[] examples,
        Func<PartialSearch, float[][]> standardised
    )
    {
        using DisposeScope scope = NewDisposeScope();
        var random = new Random(2);
        network.eval();
        return examples.Length == 0
            ? double.NaN
            : Loss(
                    network,
                    null,
                    [.. examples.Concat(examples).Select(example => PartialSearch.Any(example, examples, random))],
                    standardised
                )
                .item<float>();
    }

    private static Tensor Loss(
        ScorerNetwork network,
        Teacher? teacher,
        PartialSearch[] batch,
        Func<PartialSearch, float[][]> standardised
    )
    {
        float[][][] rows = [.. batch.Select(standardised)];
        (int most, int count) = (rows.Max(each => each.Length), rows[0][0].Length);
        var values = new float[batch.Length * most * count];
        foreach ((int picture, float[][] own) in rows.Index())
        {
            for (int row = 0; row < own.Length; row++)
            {
                own[row].CopyTo(values, ((picture * most) + row) * count);
            }
        }

        Tensor inputs = tensor(values, [batch.Length, most, count]),
            present = Each(_ => 1),
            asked = Rows(each => each.Asked.Select(was => was ? 1f : 0));
        inputs = (network.training ? inputs + (randn_like(inputs) * InputNoise) : inputs).nan_to_num();
        (Tensor said, Tensor whole) = network.Run(inputs, present, asked);
        Tensor gain = smooth_l1_loss(
            said.select(2, 0),
            Each(outcome => Math.Clamp(outcome.Gain, -3, 8)),
            nn.Reduction.None,
            beta: 2
        );
        Tensor chance = Surprise(said.select(2, 1), Each(outcome => outcome.IsRight ? 1 : 0));
        Tensor risk = Surprise(said.select(2, 2), Each(outcome => outcome.Gain < PartialSearch.Harm ? 1 : 0));

        // Ranking matters only where some candidate is worth having.
        Tensor absent = (1 - present) * 1e4,
            worth = Each(PartialSearch.Worth) - absent;
        Tensor rank =
            -(softmax(worth / RankScale, 1) * log_softmax(said.select(2, 3) - absent, 1)).sum(1)
            * worth.amax([1]).clamp(0, 1);

        // A Poisson loss makes the exponential of an output the mean of a target that is mostly 0.
        Tensor open = Rows(each => each.IsOpen.Select(isOpen => isOpen ? 1f : 0));
        Tensor promise = whole.narrow(1, 1, asked.shape[1]),
            missed = (promise.exp() - (Rows(each => each.Promise) * promise)) * open;
        Tensor sharp = Surprise(whole.select(1, 0), Rows(each => [each.IsSharp ? 1 : 0]).squeeze(1));
        return ((((gain * 0.5) + chance + risk) * present).sum() / present.sum())
            + (teacher is null ? tensor(0f) : Forgotten(teacher.Network, teacher.NewProposers))
            + rank.mean()
            + ((sharp + (missed.sum(1) * 0.3)) * Rows(each => [each.Weight]).squeeze(1)).mean();

        // The teacher is shown only the candidates of the proposers that it knows.
        Tensor Forgotten(ScorerNetwork earlier, int[] added)
        {
            Tensor known = Each(outcome => added.Contains(outcome.Proposer) ? 0 : 1),
                kept = Rows(each => [each.Mender is { } own && added.Contains(own) ? 0 : 1]),
                uniform = Each(outcome => outcome.IsUniform ? 1 : 0) * known;
            (Tensor scores, Tensor picture) = earlier.Run(inputs, known, asked);
            Tensor apart = smooth_l1_loss(said, scores.detach(), nn.Reduction.None).sum(2);
            if (added.Length == 0)
            {
                return (apart * uniform).sum() / uniform.sum() * ForgettingPrice;
            }

            Tensor outputs = Rows(each => [1, .. each.Asked.Select((was, i) => was || added.Contains(i) ? 0 : 0.2f)]),
                changed = (smooth_l1_loss(whole, picture.detach(), nn.Reduction.None) * outputs * kept).sum(1).mean();
            return (((apart * known * kept).sum() / known.sum()) + changed) * KeepingPrice;
        }

        Tensor Each(Func<Outcome, float> value) =>
            Rows(each => each.Outcomes.Select(value).Concat(new float[most - each.Outcomes.Length]));

        Tensor Rows(Func<PartialSearch, IEnumerable<float>> row) =>
            tensor(batch.SelectMany(row).ToArray()).reshape(batch.Length, -1);

        static Tensor Surprise(Tensor logits, Tensor truth) =>
            binary_cross_entropy_with_logits(logits, truth, reduction: nn.Reduction.None);
    }

    /// <summary>An earlier scorer's network, and the places of the proposers that it never met.</summary>
    private sealed record Teacher(ScorerNetwork Network, int[] NewProposers);
}
