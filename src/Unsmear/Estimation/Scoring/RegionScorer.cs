using Unsmear.Networks;

namespace Unsmear.Estimation.Scoring;

/// <summary>What the scorer expects of one part.</summary>
/// <param name="Score">Its gain, chance and risk, where it lies.</param>
/// <param name="Moved">The chance that it did move, whatever becomes of it.</param>
/// <param name="Alone">For a thing, the chance that the camera stood still, so that nothing else is called for.</param>
internal readonly record struct RegionScore(Score Score, double Moved, double Alone);

/// <summary>
/// Predicts what restoring one part would do. It is the mean of a few small networks, trained on the layered camera's
/// photographs.
/// </summary>
internal sealed class RegionScorer(IReadOnlyList<float[]> arrays)
{
    public const string WeightsName = "regions.weights";

    /// <summary>The answers of one network.</summary>
    public const int Outputs = 5;

    private readonly Ensemble ensemble = new(arrays);

    public static RegionScorer Trained => field ??= new RegionScorer(Weights.Embedded(WeightsName));

    public RegionScore Rule(float[] facts)
    {
        float[] inputs = ensemble.Standardised(facts);
        float[][] answers = Array.ConvertAll(ensemble.Networks, layers =>
            layers[2].Apply(layers[1].Activated(layers[0].Activated(inputs)))
        );
        double gain = answers.Average(each => each[0]);
        return new RegionScore(new Score(gain, Chance(1), Chance(2), gain), Chance(3), Chance(4));

        double Chance(int output) => answers.Average(each => Ensemble.Logistic(each[output]));
    }
}
