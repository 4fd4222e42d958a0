namespace Unsmear.Networks;

/// <summary>
/// A few networks of one shape, whose answers are averaged, and the scales of the inputs that they share.
/// </summary>
/// <param name="arrays">
/// The inputs' means, their deviations, the layers' numbers of inputs, and then each network's layers.
/// </param>
internal sealed class Ensemble(IReadOnlyList<float[]> arrays)
{
    /// <summary>Inputs are cut off at this many deviations, so that one odd measure cannot decide alone.</summary>
    public const float FarthestInput = 4;

    private readonly float[] means = arrays[0],
        deviations = arrays[1];

    public Dense[][] Networks { get; } =
    [
        .. arrays
            .Skip(3)
            .Select((values, i) => new Dense((int)arrays[2][i % arrays[2].Length], values))
            .Chunk(arrays[2].Length),
    ];

    /// <summary>An input in deviations from its mean; one that is missing counts as the mean.</summary>
    public static float Standardised(float value, float mean, float deviation) =>
        float.IsNaN(value) ? 0 : Math.Clamp((value - mean) / deviation, -FarthestInput, FarthestInput);

    public static double Logistic(float logit) => 1 / (1 + Math.Exp(-logit));

    public float[] Standardised(float[] inputs) =>
        [.. inputs.Select((value, i) => Standardised(value, means[i], deviations[i]))];
}
