namespace Unsmear.Networks;

/// <summary>Convolutions in a row, with negative values cut off after each but the linear ones and the last.</summary>
internal sealed class Network
{
    private readonly IReadOnlyList<Stage> stages;
    private readonly Convolution?[] layers;
    private readonly ResidualBlock?[] blocks;

    /// <param name="stages">Their shapes, from which the trainer builds the same network.</param>
    /// <param name="arrays">Each one's weights and biases.</param>
    public Network(IReadOnlyList<Stage> stages, IReadOnlyList<float[]> arrays)
    {
        (this.stages, layers, blocks) = (stages, new Convolution?[stages.Count], new ResidualBlock?[stages.Count]);
        for (int index = 0; index < stages.Count; index++)
        {
            if (ResidualBlock.StartsAt(stages, index))
            {
                index++;
                blocks[index] = new ResidualBlock(stages[index - 1], arrays[index - 1], stages[index], arrays[index]);
            }
            else
            {
                layers[index] = new Convolution(stages[index], arrays[index]);
            }
        }
    }

    public Features Run(Plane[] inputs)
    {
        var outputs = new Features[stages.Count];
        (Features latest, Features? spare) = (Features.Of(inputs), null);
        foreach ((int index, Stage stage) in stages.Index())
        {
            if (blocks[index] is { } block)
            {
                // Blocks in a row take turns with two grids, unless a later stage adds one of them.
                bool isNeeded = stages.Skip(index + 1).Any(later => later.Adds == stage.Adds);
                outputs[index] = block.Apply(latest, spare ?? new Features(latest.Width, latest.Height, latest.Channels));
                (latest, spare) = (outputs[index], isNeeded ? null : latest);
            }
            else if (layers[index] is { } layer)
            {
                Features? added = stage.Adds is { } earlier ? outputs[earlier] : null;
                latest = stage.Doubles ? latest.Doubled(added!.Width, added.Height) : latest;
                outputs[index] = layer.Apply(latest, added, stage.IsLinear || index == stages.Count - 1 ? float.MinValue : 0);
                (latest, spare) = (outputs[index], null);
            }
        }

        return latest;
    }
}
