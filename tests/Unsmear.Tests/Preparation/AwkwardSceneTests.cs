using Unsmear.Blurs;

namespace Unsmear.Tests.Preparation;

public class AwkwardSceneTests
{
    [Theory]
    [InlineData(16 / 255.0, 235 / 255.0)]
    [InlineData(0, 0.6)]
    public void Lamps_may_burn_out_below_white(double black, double white)
    {
        Shot night = Camera.Take(Scene.Night(460, 360), Camera.Straight(19, 35), 19, 0.004, linearLight: true);
        var shot = new Shot(Camera.Noisy(night.Blurred.Select(Level), 0), night.Truth.Select(Level));
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Equal([Noticed.Levels], result.Estimate.Noticed);
        AssertAbove(3, shot.GainOf(result.Picture));

        double Level(double value) => double.Lerp(black, white, Math.Min(value, 1));
    }

    [Theory]
    [InlineData(144, 64, 11, 5)]
    [InlineData(100, 90, 8, 70)]
    public void A_small_crop_is_restored(int width, int height, double length, double angle)
    {
        Shot whole = Camera.Smear(Scene.Leaves(300, 200, seed: 4), length, angle);
        var shot = new Shot(
            whole.Blurred.Crop(new Box(40, 40, width, height)),
            whole.Truth.Crop(new Box(40, 40, width, height))
        );
        AssertAbove(3, shot.GainOf(Restorer.Restore(shot.Blurred).Picture));
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(7, false)]
    [InlineData(4, true)]
    public void A_sharp_code_is_left_alone(int module, bool bars)
    {
        Picture code = Camera.Noisy(Code(module, bars), 0.006);
        AssertClose(code, Restorer.Restore(code).Picture, 0);
    }

    [Theory]
    [InlineData(5, 12, 0)]
    [InlineData(4, 13, 90)]
    [InlineData(6, 15, 0)]
    [InlineData(6, 18, 0)]
    public void A_code_that_is_smeared_along_its_grid_gets_every_cell_back(int module, double length, double angle)
    {
        Shot shot = Camera.Take(
            Code(module, bars: false),
            Camera.Straight(length, angle),
            length,
            0.008,
            linearLight: true
        );
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.InRange(result.Estimate.Blur.Typical.DistanceTo(Smear.Of(length, angle)), 0, 1);
        AssertAbove(2, shot.GainOf(result.Picture));
        int first = (shot.Truth.Width - (29 * module) + module) / 2;
        Assert.InRange(
            Enumerable
                .Range(0, 29 * 29)
                .Select(cell => (X: first + (cell % 29 * module), Y: first + (cell / 29 * module)))
                .Count(at => result.Picture.At(at.X, at.Y) > 0.5 != shot.Truth.At(at.X, at.Y) > 0.5),
            0,
            8
        );
    }

    [Theory]
    [InlineData(0.03, 0.006)]
    [InlineData(0, 0.01)]
    [InlineData(0.1, 0)]
    public void A_kernel_loses_its_background(double level, double noise)
    {
        Shot shot = Camera.Smear(Scene.Leaves(300, 240), 15, 40);
        Plane trail = SampledKernel.Of(new LineBlur(15, 40), centred: true);
        Picture lamp = new(new Plane(70, 81).Paste(trail, 20, 40));
        Picture cut = Camera.Noisy(lamp.Select(weight => level + (0.85 * weight / trail.Range().Greatest)), noise);
        Restoration result = Restorer.Restore(shot.Blurred, new RestoreOptions { Blur = new PathBlur(cut) });
        Assert.Equal([Noticed.KernelBackground], result.Estimate.Noticed);
        AssertAbove(4, shot.GainOf(result.Picture));
    }

    [Fact]
    public void An_exact_kernel_is_used_as_it_is()
    {
        Picture[] kernels =
        [
            Pixels.Of(9, 9, 1, (_, _, _) => 1),
            Pixels.Of(15, 15, 1, (x, y, _) => Math.Exp(-double.Hypot(x - 7, y - 7) / 3)),
            Pixels.Of(9, 9, 1, (x, y, _) => x == y ? 1 : 0),
        ];
        Assert.All(kernels.Select(kernel => new PathBlur(kernel)), blur =>
            Assert.Same(blur, Restorer.Estimate(Scene.Leaves(90, 90), new RestoreOptions { Blur = blur }).Blur)
        );
    }

    private static Picture Code(int module, bool bars)
    {
        var random = new Random(module);
        bool[] dark = [.. Enumerable.Range(0, 29 * 29).Select(_ => random.Next(2) == 0)];
        return Pixels.Of(45 * module, 45 * module, 1, (x, y, _) =>
            (x / module, y / module) is (>= 8 and < 37 and var column, >= 8 and < 37 and var row)
            && dark[column - 8 + (bars ? 0 : 29 * (row - 8))]
                ? 0.1
                : 0.85
        );
    }
}
