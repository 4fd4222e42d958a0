using Unsmear.Networks;

namespace Unsmear.Tests.Networks;

public class DenseTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(37, 4)]
    [InlineData(5, 33)]
    public void A_stored_layer_multiplies_as_a_matrix_does(int inputs, int outputs)
    {
        var random = new Random(inputs);
        float[] values = [.. Enumerable.Range(0, (inputs + 1) * outputs).Select(_ => random.NextSingle() - 0.5f)];
        float[] input = [.. Enumerable.Range(0, inputs).Select(_ => random.NextSingle() - 0.5f)];
        using var stream = new MemoryStream();
        Weights.Write(
            stream,
            [
                [],
                values,
            ]
        );
        stream.Position = 0;
        float[] result = new Dense(inputs, Weights.Read(stream)[1]).Apply(input);
        Assert.Equal(outputs, result.Length);
        Assert.All(result.Index(), each =>
            Assert.Equal(
                values[(inputs * outputs) + each.Index]
                    + input.Select((x, i) => (double)x * values[(each.Index * inputs) + i]).Sum(),
                each.Item,
                1e-5
            )
        );
    }

    [Fact]
    public void Other_bytes_are_not_taken_for_weights() =>
        Assert.Throws<InvalidDataException>(() => Weights.Read(new MemoryStream(new byte[12])));
}
