namespace Unsmear.Networks;

/// <summary>Convolutions in a row, with negative values cut off after each but the last.</summary>
/// <param name="stages">Their shapes, from which the trainer builds the same network.</param>
/// <param name="arrays">Each one's weights and biases.</param>
internal sealed class Network(IReadOnlyList<Stage> stages, IReadOnlyList<float[]> arrays)
{
    private readonly Convolution[] layers = [.. stages.Zip(arrays, (stage, values) => new Convolution(stage, values))];

    public Features Run(Plane[] inputs)
    {
        var outputs = new Features[layers.Length];
        Features latest = Features.Of(inputs);
        foreach ((int index, Stage stage) in stages.Index())
        {
            Features? added = stage.Adds is { } earlier ? outputs[earlier] : null;
            latest = stage.Doubles ? latest.Doubled(added!.Width, added.Height) : latest;
            latest = outputs[index] = layers[index].Apply(latest, added, index < layers.Length - 1 ? 0 : float.MinValue);
        }

        return latest;
    }
}
