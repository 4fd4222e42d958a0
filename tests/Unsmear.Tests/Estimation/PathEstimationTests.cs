using System.Runtime.Intrinsics;
using Unsmear.Estimation.Spectra;
using Complex = System.Numerics.Complex;

namespace Unsmear.Tests.Estimation;

public class PathEstimationTests
{
    [Theory]
    [InlineData(0.12, 0)]
    [InlineData(-0.2, 0)]
    [InlineData(0, 0.6)]
    [InlineData(0, -0.6)]
    public void A_bent_or_speeding_path_is_found_the_right_way_round(double bend, double speeding) =>
        AssertRestored(Camera.Take(Scene.Leaves(420, 360), Camera.Curved(24, 35, bend, speeding), 28), 4);

    [Theory]
    [InlineData(2, 20)]
    [InlineData(3, 22)]
    [InlineData(4, 40)]
    public void A_curve_s_gain_and_slopes_are_those_of_its_integral(int order, double length)
    {
        float[] shape = [.. ((float[])[14, -6, 2, 3, -1, 1.5f, 0.8f, -0.6f]).Take(2 * order)];
        var group = new FrequencySample.Group(Lane.Of(0.04f), Lane.Of(0.03f), Lane.Of(1), 0, 0);
        var slopes = new Vector512<float>[shape.Length + 1];
        Assert.Equal(Power(shape), new CurveModel(order, length).Gain(shape, 0, group, slopes)[0], 2e-3);
        Assert.All(shape.Index(), each =>
            Assert.Equal(
                (Power(Moved(each.Index, 0.01f)) - Power(Moved(each.Index, -0.01f))) / 0.02,
                slopes[each.Index][0],
                5e-4
            )
        );

        float[] Moved(int index, float by) => [.. shape.Select((value, i) => i == index ? value + by : value)];

        static double Power(float[] path)
        {
            Complex sum = 0;
            for (double t = -0.9995; t < 1; t += 0.001)
            {
                double[] legendre =
                [
                    t,
                    ((3 * t * t) - 1) / 2,
                    ((5 * t * t) - 3) * t / 2,
                    ((((35 * t * t) - 30) * t * t) + 3) / 8,
                ];
                double phase = path.Select((value, i) => value * (i % 2 == 0 ? 0.04 : 0.03) * legendre[i / 2]).Sum();
                sum += Complex.FromPolarCoordinates(1 / 2000.0, Math.PI * phase);
            }

            return sum.Magnitude * sum.Magnitude;
        }
    }

    [Fact]
    public void An_L_is_found() =>
        AssertRestored(
            Camera.Take(
                Scene.Leaves(340, 320),
                (_, _, t) => ((28 * Math.Min(t, 0)) + 3.5, (22 * Math.Max(t, 0)) - 2.75),
                26
            ),
            4
        );

    [Fact]
    public void A_tangle_is_found_in_a_small_picture() =>
        AssertRestored(
            Camera.Take(
                Scene.Leaves(295, 295, seed: 3),
                (_, _, t) => ((14 * t) + (4 * Math.Sin(4 * Math.PI * t)), 6 * Math.Cos(4 * Math.PI * t)),
                28
            ),
            3
        );

    [Fact]
    public void A_saved_path_restores_to_the_same_values()
    {
        Picture blurred = Camera.Take(Scene.Leaves(320, 280), Camera.Curved(18, 100, 0.15, 0), 20).Blurred;
        Restoration first = Restorer.Restore(blurred);
        Assert.Equal(BlurKind.Path, first.Estimate.Blur.Kind);
        AssertClose(
            first.Picture,
            Restorer
                .Restore(blurred, new RestoreOptions { Blur = BlurJson.Parse(BlurJson.Format(first.Estimate.Blur)) })
                .Picture,
            0
        );
    }

    private static void AssertRestored(Shot shot, double gain)
    {
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Equal(BlurKind.Path, result.Estimate.Blur.Kind);
        AssertAbove(gain, shot.GainOf(result.Picture));
    }
}
