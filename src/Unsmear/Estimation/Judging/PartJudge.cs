using Unsmear.Networks;

namespace Unsmear.Estimation.Judging;

/// <summary>What the judge expects of one part.</summary>
/// <param name="Opinion">Its gain, chance and risk, where it lies.</param>
/// <param name="Moved">The chance that it did move, whatever becomes of it.</param>
/// <param name="Alone">For a thing, the chance that the camera stood still, so that nothing else is called for.</param>
internal readonly record struct PartOpinion(Opinion Opinion, double Moved, double Alone);

/// <summary>Predicts what restoring one part would do. It is the mean of a few small networks, trained on the layered camera's photographs.</summary>
internal sealed class PartJudge
{
    public const string WeightsName = "parts.weights";

    /// <summary>The layers of one network, and its answers.</summary>
    public const int Layers = 3, Outputs = 5;

    private readonly float[] means, deviations;
    private readonly Dense[][] networks;

    /// <inheritdoc cref="Judge(IReadOnlyList{float[]})"/>
    public PartJudge(IReadOnlyList<float[]> arrays)
    {
        (means, deviations) = (arrays[0], arrays[1]);
        networks = [.. arrays.Skip(3).Select((values, i) => new Dense((int)arrays[2][i % Layers], values)).Chunk(Layers)];
    }

    public static PartJudge Trained => field ??= new PartJudge(Weights.Embedded(WeightsName));

    public PartOpinion Rule(float[] facts)
    {
        float[] inputs = [.. facts.Select((value, i) => Judge.Standardised(float.IsFinite(value) ? value : float.NaN, means[i], deviations[i]))];
        float[][] answers = Array.ConvertAll(networks, layers => layers[2].Apply(layers[1].Activated(layers[0].Activated(inputs))));
        double gain = answers.Average(each => each[0]);
        return new PartOpinion(new Opinion(gain, Chance(1), Chance(2), gain), Chance(3), Chance(4));

        double Chance(int output) => answers.Average(each => Judge.Logistic(each[output]));
    }
}
