namespace Unsmear.Networks;

/// <summary>Convolutions in a row, with negative values cut off after each but the linear ones and the last.</summary>
internal sealed class Network
{
    private readonly IReadOnlyList<Stage> stages;
    private readonly Convolution?[] convolutions;
    private readonly ResidualBlock?[] blocks;
    private readonly Lazy<WinogradConvolution>[] transformed;
    private readonly float[] firstValues;

    /// <param name="stages">Their shapes, from which the trainer builds the same network.</param>
    /// <param name="arrays">Each one's weights and biases.</param>
    public Network(IReadOnlyList<Stage> stages, IReadOnlyList<float[]> arrays)
    {
        (this.stages, firstValues) = (stages, arrays[0]);
        (convolutions, blocks) = (new Convolution?[stages.Count], new ResidualBlock?[stages.Count]);
        transformed = [.. stages.Zip(arrays, Transformed)];
        for (int index = 0; index < stages.Count; index++)
        {
            if (ResidualBlock.StartsAt(stages, index))
            {
                index++;
                blocks[index] = new ResidualBlock(stages[index - 1], arrays[index - 1], stages[index], arrays[index]);
            }
            else
            {
                convolutions[index] = new Convolution(stages[index], arrays[index]);
            }
        }
    }

    private Network(Network rest, float[] first) =>
        (stages, firstValues, convolutions, blocks, transformed) = (
            rest.stages,
            first,
            [new(rest.stages[0], first), .. rest.convolutions[1..]],
            rest.blocks,
            [Transformed(rest.stages[0], first), .. rest.transformed[1..]]
        );

    /// <summary>
    /// The network without the inputs that are the same everywhere, whose part goes into the first biases. It gives the
    /// same answers wherever it does not see the border.
    /// </summary>
    /// <param name="constants">Each input's value; null for those that stay.</param>
    public Network Given(IReadOnlyList<float?> constants)
    {
        (int taps, int outputs) = (stages[0].Size * stages[0].Size, stages[0].Outputs);
        (List<float> weights, float[] biases) = ([], firstValues[^outputs..]);
        foreach ((int index, float[] filter) in firstValues[..^outputs].Chunk(taps).Index())
        {
            float? constant = constants[index % constants.Count];
            weights.AddRange(constant is null ? filter : []);
            biases[index / constants.Count] += (constant ?? 0) * filter.Sum();
        }

        return new Network(this, [.. weights, .. biases]);
    }

    /// <summary>Holds every stage whole, so it is only for inputs of a small, fixed size.</summary>
    public Features Run(Plane[] inputs) => Run(LayerOf(inputs));

    /// <summary>The first channel of the answers, for which no stage is ever held whole.</summary>
    public Plane FirstChannel(Plane[] inputs)
    {
        Layer last = LayersAfter(LayerOf(inputs))[^1];
        var answers = Plane.Unset(last.Width, last.Height);
        Stream(inputs, (said, y) => SampleConversion.Pick(said.Row(y), 0, said.Channels, answers.Row(y)));
        return answers;
    }

    /// <summary>Gives every row of answers with its number, from a band of rows on each core.</summary>
    public void Stream(Plane[] inputs, Action<Features, int> take)
    {
        // A band of fewer rows would spend much of its time on the rows around it.
        const int LeastBand = 32;
        int height = LayersAfter(LayerOf(inputs))[^1].Height,
            bands = Math.Clamp(height / LeastBand, 1, Work.Threads);
        Work.Each(bands, band => Stream(LayerOf(inputs), height * band / bands, height * (band + 1) / bands, take));
    }

    public Features Run(Layer input)
    {
        List<Layer> layers = LayersAfter(input);
        layers.ForEach(layer => layer.MakeAll());
        return layers[^1].Output;
    }

    /// <summary>
    /// Gives the same answers for a range of rows, one after another. Each stage holds only the rows that are still
    /// needed, so the work stays in the cache, and none is done twice.
    /// </summary>
    /// <param name="input">Makes the rows of the input.</param>
    /// <param name="first">The first row.</param>
    /// <param name="end">The row after the last.</param>
    /// <param name="take">Is given each row of answers, with its number.</param>
    /// <param name="stopsAt">Whether to stop before a row.</param>
    /// <returns>The row after the last that was given.</returns>
    public int Stream(Layer input, int first, int end, Action<Features, int> take, Func<int, bool>? stopsAt = null)
    {
        using Recycling scope = Recycling.Open();
        List<Layer> layers = LayersAfter(input);
        for (int y = first; y < end; y++)
        {
            layers[^1].Reach(y, y, rehearsing: true);
        }

        layers.ForEach(layer => layer.EndRehearsal());
        for (int y = first; y < end; y++)
        {
            if (stopsAt?.Invoke(y) == true)
            {
                return y;
            }

            layers[^1].Reach(y, y, rehearsing: false);
            take(layers[^1].Output, y);
        }

        return end;
    }

    private static Layer LayerOf(Plane[] inputs) =>
        new(inputs[0].Width, inputs[0].Height, inputs.Length, (layer, y) => layer.Output.Interleave(inputs, y));

    private static Lazy<WinogradConvolution> Transformed(Stage stage, float[] values) =>
        new(() =>
            new WinogradConvolution(stage, values, (outputs, own) => new Convolution(new Stage(outputs, 1), own))
        );

    private static Layer Doubled(Layer source, Layer like) =>
        new(like.Width, like.Height, source.Channels, (own, y) => own.Output.DoubleFrom(source.Output, y))
        {
            Source = source,
            Needs = y => (y / 2, y / 2),
        };

    private static Layer Of(ResidualBlock block, Layer source) =>
        new(source.Width, source.Height, source.Channels, (own, top) => block.Apply(source.Output, own.Output, top))
        {
            Source = source,
            Rows = Winograd.Tile,
            Needs = top => (top - 1, top + Winograd.Tile),
        };

    private static Layer Of(Convolution convolution, Stage stage, float floor, Layer source, Layer? added) =>
        new(
            ((source.Width - 1) / stage.Stride) + 1,
            ((source.Height - 1) / stage.Stride) + 1,
            stage.Outputs,
            (own, y) => convolution.Apply(source.Output, added?.Output, floor, own.Output, y)
        )
        {
            Source = source,
            Added = added,
            Needs = y => ((y * stage.Stride) - stage.Padding, (y * stage.Stride) + stage.Padding),
        };

    private static Layer Of(WinogradConvolution convolution, Stage stage, float floor, Layer source, Layer? added) =>
        new(source.Width, source.Height, stage.Outputs, (own, top) =>
            convolution.Apply(source.Output, added?.Output, floor, own.Output, top)
        )
        {
            Source = source,
            Added = added,
            Rows = Winograd.Tile * stage.Dilation,
            Needs = top => (top - stage.Dilation, top + ((Winograd.Tile + 1) * stage.Dilation) - 1),
        };

    private List<Layer> LayersAfter(Layer input)
    {
        (List<Layer> layers, Layer[] ofStage) = ([input], new Layer[stages.Count]);
        foreach ((int index, Stage stage) in stages.Index())
        {
            if (blocks[index] is { } block)
            {
                layers.Add(Of(block, layers[^1]));
            }
            else if (convolutions[index] is { } convolution)
            {
                Layer? added = stage.Adds is { } earlier ? ofStage[earlier] : null;
                layers.AddRange(stage.Doubles ? [Doubled(layers[^1], added!)] : []);
                (Layer source, float floor) = (
                    layers[^1],
                    stage.IsLinear || index == stages.Count - 1 ? float.MinValue : 0
                );
                layers.Add(
                    WinogradConvolution.Suits(stage, source.Width, source.Channels)
                        ? Of(transformed[index].Value, stage, floor, source, added)
                        : Of(convolution, stage, floor, source, added)
                );
            }

            ofStage[index] = layers[^1];
        }

        return layers;
    }
}
