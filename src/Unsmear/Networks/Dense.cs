namespace Unsmear.Networks;

/// <summary>A fully connected layer.</summary>
internal sealed class Dense
{
    private readonly Plane weights;
    private readonly float[] biases;

    /// <param name="inputs">The number of inputs.</param>
    /// <param name="values">For each output its weights, and then all the biases.</param>
    public Dense(int inputs, ReadOnlySpan<float> values)
    {
        int outputs = values.Length / (inputs + 1);
        using Recycling lasting = Recycling.Suspend();
        (weights, biases) = (new Plane(outputs, inputs), values[^outputs..].ToArray());
        for (int i = 0; i < inputs * outputs; i++)
        {
            weights[i / inputs, i % inputs] = values[i];
        }
    }

    public int Inputs => weights.Height;

    public float[] Apply(ReadOnlySpan<float> input)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Length, Inputs);
        Span<Lanes> sums = stackalloc Lanes[weights.Groups];
        for (int row = 0; row < input.Length; row++)
        {
            Span<Lanes> own = weights.Vectors(row);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] = Lane.MulAdd(own[i], Lane.Of(input[row]), sums[i]);
            }
        }

        var output = new float[biases.Length];
        for (int i = 0; i < output.Length; i++)
        {
            output[i] = sums[i / Lane.Count][i % Lane.Count] + biases[i];
        }

        return output;
    }

    /// <summary>The outputs, each times its own logistic function (SiLU).</summary>
    public float[] Activated(ReadOnlySpan<float> input) =>
        Array.ConvertAll(Apply(input), value => value / (1 + MathF.Exp(-value)));
}
