using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;

namespace Unsmear.Tests.Solvers;

public class RoughKernelTests
{
    [Fact]
    public void Under_lamps_and_a_kernel_that_is_a_tenth_too_large_the_blend_beats_the_sparse_solver()
    {
        Shot shot = Camera.Take(Scene.Night(400, 300), Camera.Shaken(24), 26, 0.006, linearLight: true);
        Blur rough = KernelOf(Camera.Shaken(26.4));
        Plane[] sparse = SceneSolver.Solve(
            MaskedImage.Of(shot.Blurred),
            rough,
            new Statistics(0.006, 0.012, 0.04, LinearLight: true),
            new(),
            default,
            default
        );
        double gain = shot.GainOf(Restorer.Restore(shot.Blurred, new RestoreOptions { Blur = rough }).Picture);
        AssertAbove(Math.Max(1, shot.GainOf(new Picture(sparse)) + 1), gain);
    }

    [Theory]
    [InlineData(true, Gamma.Srgb)]
    [InlineData(false, Gamma.None)]
    public void The_light_of_a_rough_kernel_is_told_from_the_picture(bool linearLight, Gamma expected)
    {
        Shot shot = Camera.Take(Scene.Page(420, 340), Camera.Shaken(22), 24, 0.004, linearLight);
        Assert.Equal(
            expected,
            Restorer.Estimate(shot.Blurred, new RestoreOptions { Blur = KernelOf(Camera.Shaken(22.5)) }).Gamma
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_dull_grey_picture_that_suits_either_light_is_taken_as_it_is_stored(int seed)
    {
        Picture dull = Scene.Leaves(290, 290, seed).Select(value => 0.3 + (0.25 * value));
        Shot shot = Camera.Take(dull, Camera.Shaken(16), 18, 0.005);
        var options = new RestoreOptions { Blur = KernelOf(Camera.Shaken(16)) };
        Assert.Equal(Gamma.None, Restorer.Estimate(shot.Blurred, options).Gamma);
    }

    [Fact]
    public void The_multiplicative_solver_keeps_the_light_and_copes_with_negative_values()
    {
        Shot shot = Camera.Take(Scene.Leaves(260, 220), Camera.Shaken(16), 18, 0.003);
        Picture lowered = shot.Blurred.Select(value => value - 0.4);
        Plane result = new RichardsonLucySolver(
            MaskedImage.Of(lowered),
            KernelOf(Camera.Shaken(16)),
            linearLight: false
        )
            .Solve(1, default)[0]
            .Crop(lowered.Bounds);
        Assert.Equal(lowered.Planes[0].Mean(), result.Mean(), 0.003);
        AssertAbove(3, shot.GainOf(new Picture(result).Select(value => value + 0.4)));
    }

    internal static PathBlur KernelOf(Camera.Motion motion) =>
        Trail.ToBlur(
            Trail.Draw([
                .. Enumerable
                    .Range(0, 200)
                    .Select(step => motion(0, 0, ((step + 0.5) / 200) - 0.5))
                    .Select(at => (at.X, at.Y, 1.0)),
            ])
        );
}
