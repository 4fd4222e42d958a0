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
