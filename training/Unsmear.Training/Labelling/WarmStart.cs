using Unsmear.Estimation.Scoring;

namespace Unsmear.Training.Labelling;

/// <summary>
/// Carries an earlier scorer's weights over to new features, proposers or widths, by name. What is new has no say at
/// first, so training starts from the earlier answers and needs fewer examples.
/// </summary>
/// <param name="earlier">The earlier scorer's arrays.</param>
/// <param name="layout">The new layout.</param>
internal sealed class WarmStart(float[][] earlier, FeatureLayout layout)
{
    private readonly FeatureLayout was = new(earlier[0]);

    /// <summary>The places of the proposers that the earlier scorer never met.</summary>
    public int[] NewProposers =>
        [.. Places(layout.Lists[2], was.Lists[2]).Index().Where(each => each.Item < 0).Select(each => each.Index)];

    /// <summary>Gives each input that was there before its earlier mean and deviation.</summary>
    public void KeepScales(float[] means, float[] deviations)
    {
        foreach ((int input, int old) in Places(Inputs(layout), Inputs(was)).Index().Where(each => each.Item >= 0))
        {
            (means[input], deviations[input]) = (earlier[1][old], earlier[2][old]);
        }
    }

    /// <summary>One network's layers. Only new outputs keep their fresh weights.</summary>
    public float[][] Layers(int member, float[][] fresh)
    {
        float[][] old = earlier[4..].Chunk(Scorer.Layers).ElementAt(member);
        foreach ((int layer, var (now, then)) in Shapes(layout, fresh).Zip(Shapes(was, old)).Index())
        {
            int[] columns = Places(now.Inputs, then.Inputs);
            foreach ((int row, int from) in Places(now.Outputs, then.Outputs).Index().Where(each => each.Item >= 0))
            {
                fresh[layer][^(now.Outputs.Length - row)] = old[layer][^(then.Outputs.Length - from)];
                Array
                    .ConvertAll(columns, column => column < 0 ? 0 : old[layer][(from * then.Inputs.Length) + column])
                    .CopyTo(fresh[layer], row * columns.Length);
            }
        }

        return fresh;
    }

    private static int[] Places(string[] names, string[] among) =>
        Array.ConvertAll(names, name => Array.IndexOf(among, name));

    private static string[] Inputs(FeatureLayout own) =>
        [.. own.Lists[0], .. own.Lists[1], .. own.Lists[1].Select(name => $"{name}, behind the best")];

    private static (string[] Inputs, string[] Outputs)[] Shapes(FeatureLayout own, float[][] layers)
    {
        (string[] inputs, string[] proposers) = (Inputs(own), own.Lists[2]);
        string[] units =

            [
                .. Enumerable
                    .Range(0, layers[0].Length / (inputs.Length + 1))
                    .Select(i => FormattableString.Invariant($"unit {i}")),
            ],
            pool = [.. units.Select(name => $"pooled {name}"), .. proposers];
        return
        [
            (inputs, units),
            (units, units),
            ([.. units, .. pool], units),
            (units, ["gain", "chance", "risk", "rank"]),
            (pool, units),
            (units, ["sharp", .. proposers]),
        ];
    }
}
