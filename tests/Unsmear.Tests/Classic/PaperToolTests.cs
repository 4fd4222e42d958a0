using Unsmear.Blurs;

namespace Unsmear.Tests.Classic;

public class PaperToolTests
{
    [Theory]
    [InlineData(Estimator.Spectral, 21, 0, 0, 0.3)]
    [InlineData(Estimator.TravellingWave, 20, 0, 0, 1)]
    [InlineData(Estimator.TravellingWave, 20, 145, 0, 1)]
    [InlineData(Estimator.Radon, 5, 0, 0.02, 1)]
    [InlineData(Estimator.Radon, 25, 3, 0.02, 1)]
    [InlineData(Estimator.Radon, 50, 10, 0.02, 1.5)]
    [InlineData(Estimator.Radon, 75, 15, 0.02, 2)]
    [InlineData(Estimator.Radon, 100, 30, 0.02, 2.5)]
    public void Each_estimator_finds_its_papers_cases(
        Estimator estimator,
        double length,
        double angle,
        double noise,
        double tolerance
    )
    {
        Picture blurred = Simulator.Simulate(
            Scene.Leaves(700, 700),
            new SimulateOptions(new LineBlur(length, angle)) { Noise = noise, Edges = Edges.Truncated }
        );
        Blur found = Restorer.Estimate(blurred, new RestoreOptions { Estimator = estimator }).Blur;
        Assert.True(found.Typical.DistanceTo(Smear.Of(length, angle)) <= tolerance, found.Describe());
    }

    [Fact]
    public void The_spectral_method_tells_defocus_from_sharp()
    {
        var spectral = new RestoreOptions { Estimator = Estimator.Spectral };
        Estimate found = Restorer.Estimate(Camera.Defocus(Scene.Leaves(400, 400), 10, 0.001).Blurred, spectral);
        Assert.Equal(10, Assert.IsType<DefocusBlur>(found.Blur).Diameter, 0.4);
        Assert.InRange(found.Uncertainty.Value, 0, 0.5);
        Assert.Equal(BlurKind.None, Restorer.Estimate(Scene.Leaves(400, 400), spectral).Blur.Kind);
    }

    [Fact]
    public void The_median_matches_sorting()
    {
        var noise = new Picture(Noise(37, 21, 1));
        AssertClose(
            Pixels.Of(33, 17, 1, (x, y, _) => noise.Crop(new Box(x, y, 5, 5)).Values().Order().ElementAt(12)),
            Despeckler.Despeckle(noise, SpeckleFilter.Median, 5).Crop(new Box(2, 2, 33, 17)),
            0
        );
    }

    [Fact]
    public void The_modified_median_distorts_least_and_only_touches_impulses()
    {
        Picture sharp = Camera.Noisy(Scene.Leaves(200, 150), 0.01),
            speckled = Simulator.Simulate(sharp, new SimulateOptions(Blur.None) { Impulses = 0.02 });
        double[] errors =
        [
            .. new[] { SpeckleFilter.ModifiedMedian, SpeckleFilter.AdaptiveMedian, SpeckleFilter.Median }.Select(
                filter => Comparison.Of(sharp, Despeckler.Despeckle(speckled, filter)).Rms
            ),
        ];
        Assert.Equal(errors.Order(), errors);
        Assert.All(speckled.Values().Zip(Despeckler.Despeckle(speckled).Values()), pair =>
            Assert.Equal(pair.First is 0 or 1, pair.First != pair.Second)
        );
    }

    [Fact]
    public void Alignment_flattens_the_background_and_keeps_the_runners()
    {
        Picture noisy = Camera.Noisy(PaperScenes.Runners(), 0.02);
        Picture flat = Restorer
            .Restore(noisy, new RestoreOptions { Length = 0, Background = new BackgroundAlignment() })
            .Picture;
        Assert.Equal((flat.At(3, 3), noisy.At(42, 22)), (flat.At(390, 5), flat.At(42, 22)));
        Assert.Equal(170 / 255.0, flat.At(3, 3), 0.01);
    }

    [Fact]
    public void Column_consistency_follows_its_formula_and_drops_the_largest_differences() =>
        Assert.Equal(
            Math.Pow(Math.Sqrt(99 * 0.01) - 0.04, 2),
            Scores.ColumnConsistency(Pixels.Of(3, 100, 1, (x, y, _) => x < 2 ? 0
                    : y == 7 ? 0.9
                    : 0.1)),
            1e-4
        );

    [Fact]
    public void The_wave_residual_is_least_for_the_true_scene()
    {
        Shot shot = Camera.Smear(Scene.Leaves(200, 160), 15, 30, 0);
        Assert.InRange(
            Scores.WaveResidual(shot.Truth, shot.Blurred, new LineBlur(15, 30)),
            0,
            Scores.WaveResidual(shot.Blurred, shot.Blurred, new LineBlur(15, 30)) / 3
        );
    }
}
