using CsCheck;
using Unsmear.Estimation.Maps;
using Unsmear.Networks;

namespace Unsmear.Tests.Networks;

public class NetworkTests
{
    /// <summary>How many times coarser a residual block is here than in floats.</summary>
    internal static double Coarseness { get; } = ICellProduct.Of(16, new float[17 * 16]) is IntegerProduct ? 10 : 1;

    // The trainer writes a probe beside the weights: a size, random inputs, and what TorchSharp made of them.
    [Theory]
    [InlineData("Estimation/Maps/gate")]
    [InlineData("Estimation/Maps/outline")]
    [InlineData("Estimation/Lettering/detector")]
    [InlineData("Mixing/mixer")]
    [InlineData("Ranking/extent")]
    [InlineData("Priors/prior")]
    [InlineData("Priors/rough")]
    public void A_shipped_network_answers_as_TorchSharp_did(string name)
    {
        using FileStream file = File.OpenRead(Path.Join(Repository.Root, $"src/Unsmear/{name}.probe"));
        float[][] probe = Weights.Read(file);
        (int width, int height) = ((int)probe[0][0], (int)probe[0][1]);
        Plane[] inputs =
        [
            .. probe[1].Chunk(width * height).Select(values => Picture.FromFloats(values, width, height).Planes[0]),
        ];
        Features answer = (
            Path.GetFileName(name) switch
            {
                "extent" => Unsmear.Ranking.BlurExtent.Trained,
                "gate" => SmearGate.Trained,
                "outline" => OutlineNetwork.Trained,
                "detector" => Unsmear.Estimation.Lettering.TextDetector.Trained,
                "mixer" => Unsmear.Mixing.MixerNetwork.Trained,
                "rough" => Unsmear.Priors.SceneNetwork.Rough,
                _ => Unsmear.Priors.SceneNetwork.Trained,
            }
        ).Run(inputs);
        float[] ours =
        [
            .. Enumerable
                .Range(0, answer.Channels)
                .SelectMany(channel => new Picture(answer.Channel(channel)).Values()),
        ];
        double allowed = 1e-3 * (name.StartsWith("Priors", StringComparison.Ordinal) ? Coarseness : 1);
        Assert.Equal(probe[2], ours, (theirs, own) => Math.Abs(theirs - own) < allowed * (1 + Math.Abs(theirs)));
    }

    [Fact]
    public void A_block_of_any_size_is_its_two_convolutions() =>
        Gen.Select(Gen.Int[1, 110], Gen.Int[1, 13])
            .Holds(size =>
            {
                (Stage first, Stage second) = (new Stage(32), new Stage(16, 1) { IsLinear = true, Adds = 0 });
                (float[] wide, float[] narrow) = (Values(32, (16 * 9) + 1), Values(16, 32 + 1));
                var input = new Features(size.Item1, size.Item2, 16);
                (Features between, Features plain, Features fused) = (
                    new(input.Width, input.Height, 32),
                    Like(input),
                    Like(input)
                );
                Plane[] planes = [.. Enumerable.Range(0, 16).Select(seed => Noise(input.Width, input.Height, seed))];
                int[] rows = [.. Enumerable.Range(0, input.Height)];
                Array.ForEach(rows, y => input.Interleave(planes, y));
                Array.ForEach(rows, y => new Convolution(first, wide).Apply(input, null, 0, between, y));
                Array.ForEach(rows, y =>
                    new Convolution(second, narrow).Apply(between, input, float.MinValue, plain, y)
                );
                Array.ForEach([.. rows.Where(y => y % 4 == 0)], top =>
                    new ResidualBlock(first, wide, second, narrow).Apply(input, fused, top)
                );
                Assert.All([0, 7, 8, 15], channel =>
                    AssertClose(
                        new Picture(plain.Channel(channel)),
                        new Picture(fused.Channel(channel)),
                        1e-3 * Coarseness
                    )
                );

                static Features Like(Features other) => new(other.Width, other.Height, other.Channels);

                static float[] Values(int outputs, int each)
                {
                    var random = new Random(each);
                    return [.. Enumerable.Range(0, outputs * each).Select(_ => random.NextSingle() - 0.5f)];
                }
            });

    [Fact]
    public void A_transformed_convolution_of_any_size_is_the_direct_one() =>
        Gen.Select(Gen.Int[1, 110], Gen.Int[1, 19], Gen.Int[1, 2])
            .Holds(c =>
            {
                (int width, int height, var stage) = (c.Item1, c.Item2, new Stage(32, Dilation: c.Item3));
                float[] values = new Picture(Noise(32, (32 * 9) + 1, 9).Map(v => v * 0.1f)).Values();
                Features[] grids = [.. Enumerable.Range(0, 3).Select(_ => new Features(width, height, 32))];
                Plane[] planes = [.. Enumerable.Range(0, 32).Select(seed => Noise(width, height, seed))];
                int[] rows = [.. Enumerable.Range(0, height)];
                Array.ForEach(rows, y => grids[0].Interleave(planes, y));
                Array.ForEach(rows, y => new Convolution(stage, values).Apply(grids[0], grids[0], 0, grids[1], y));
                Array.ForEach([.. rows.Where(y => y % (4 * stage.Dilation) == 0)], top =>
                    new WinogradConvolution(stage, values, (outputs, own) =>
                        new Convolution(new(outputs, 1), own)
                    ).Apply(grids[0], grids[0], 0, grids[2], top)
                );
                Assert.All([0, 15, 16, 31], channel =>
                    AssertClose(new Picture(grids[1].Channel(channel)), new Picture(grids[2].Channel(channel)), 1e-3)
                );
            });

    // Equal weights under equal inputs make the largest sum that whole numbers can reach.
    [Theory]
    [InlineData(1e-6f, 1)]
    [InlineData(-3e4f, 1)]
    [InlineData(5, 7)]
    [InlineData(0, 7)]
    public void A_cell_product_keeps_its_precision_at_any_scale(float scale, int variety)
    {
        const int Inputs = 64,
            Outputs = 16,
            Cells = 12;
        float[] values =
        [
            .. Enumerable
                .Range(0, (Inputs + 1) * Outputs)
                .Select(i => i < Inputs * Outputs ? 1f - (i % variety * 0.3f) : scale),
        ];
        float[] from = [.. Enumerable.Range(0, Inputs * Cells).Select(i => scale * (1 - (i * i % variety * 0.25f)))];
        var to = new float[Outputs * Cells];
        ICellProduct.Of(Outputs, values).CellByCell(from, Cells, [], to);
        Assert.All(to.Index(), each =>
        {
            (int cell, int output) = Math.DivRem(each.Index, Outputs);
            double sum =
                scale
                + Enumerable
                    .Range(0, Inputs)
                    .Sum(i => (double)from[(cell * Inputs) + i] * values[(output * Inputs) + i]);
            Assert.Equal(sum, each.Item, 5e-4 * Inputs * Math.Abs(scale));
        });
    }

    [Fact]
    public void A_convolution_of_any_shape_is_the_plain_sum() =>
        Gen.Select(
                Gen.Int[1, 20],
                Gen.Int[1, 9],
                Gen.Int[1, 5],
                Gen.Int[0, 2].Select(half => (2 * half) + 1),
                Gen.Int[1, 2],
                Gen.Int[1, 4]
            )
            .Holds(c =>
            {
                (int width, int height, int channels, int size, int stride, int dilation) = c;
                var stage = new Stage(32, size, stride, dilation);
                Plane[] inputs = [.. Enumerable.Range(0, channels).Select(seed => Noise(width, height, seed))];
                float[] values = new Picture(Noise(32, (channels * size * size) + 1, 9)).Values();
                Features output = new Network([stage], [values]).Run(inputs);
                Assert.All([0, 7, 8, 31], channel =>
                    AssertClose(
                        Pixels.Of((width + stride - 1) / stride, (height + stride - 1) / stride, 1, (x, y, _) =>
                            Sum(x, y, channel)
                        ),
                        new Picture(output.Channel(channel)),
                        1e-4
                    )
                );

                double Sum(int x, int y, int channel) =>
                    values[^(32 - channel)]
                    + Enumerable
                        .Range(0, channels * size * size)
                        .Sum(tap =>
                        {
                            (int u, int v) = (
                                (x * stride) + (((tap % size) - (size / 2)) * dilation),
                                (y * stride) + (((tap / size % size) - (size / 2)) * dilation)
                            );
                            return u < 0 || v < 0 || u >= width || v >= height
                                ? 0
                                : inputs[tap / size / size][u, v] * values[(channel * channels * size * size) + tap];
                        });
            });
}
