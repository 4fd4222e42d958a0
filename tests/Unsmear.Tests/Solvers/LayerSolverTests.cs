using Unsmear.Blurs;
using Unsmear.Solvers;

namespace Unsmear.Tests.Solvers;

public class LayerSolverTests
{
    [Fact]
    public void The_layers_pass_the_adjoint_test()
    {
        var layers = new LayerOperator(Noise(48, 30, 1).Map(v => v + Lane.Of(0.5f)), new LineBlur(7.3, 35), 0);
        Plane a = Noise(48, 60, 2),
            b = Noise(48, 60, 3),
            forward = a.Blank(),
            backward = a.Blank();
        layers.Apply(a, forward);
        layers.ApplyAdjoint(b, backward);
        Assert.Equal(Dot(forward, b), Dot(a, backward), 1e-3);
    }

    [Theory]
    [InlineData(Quality.Fast, 2)]
    [InlineData(Quality.Balanced, 5)]
    [InlineData(Quality.Best, 5)]
    public void The_rim_of_a_small_thing_is_restored_on_both_sides(Quality quality, double gain)
    {
        static double Radius(int x, int y) => double.Hypot(x - 69.5, y - 59.5);
        Picture back = Scene.Leaves(140, 120, 2),
            paint = Scene.Leaves(140, 120, 9),
            disc = Pixels.Of(140, 120, 1, (x, y, _) => Math.Clamp(26.5 - Radius(x, y), 0, 1));
        Picture layer = Pixels.Of(140, 120, 2, (x, y, c) => disc.At(x, y) * (c == 0 ? paint.At(x, y) : 1));
        var shot = new Shot(Camera.Noisy(Over(Camera.Sweep(layer, Camera.Straight(16, 30), 16)), 0.004), Over(layer));
        var thing = new MovingObject(new Box(43, 33, 54, 54), new LineBlur(16, 30))
        {
            Outline = Outlines.Around(disc.Select(Math.Round).Planes[0], disc.Bounds),
        };
        Picture result = Restorer
            .Restore(shot.Blurred, new RestoreOptions { Blur = new ObjectsBlur([thing]), Quality = quality })
            .Picture;
        Assert.All<Func<int, int, bool>>(
            [(x, y) => Radius(x, y) is > 18 and < 25, (x, y) => Radius(x, y) is > 27 and < 33],
            ring => AssertAbove(shot.Blurred.Psnr(shot.Truth, ring) + gain, result.Psnr(shot.Truth, ring))
        );
        AssertAbove(100, result.Psnr(shot.Blurred, (x, y) => Radius(x, y) > 39));

        Picture Over(Picture front) =>
            Pixels.Of(140, 120, 1, (x, y, _) => front.At(x, y) + ((1 - front.At(x, y, 1)) * back.At(x, y)));
    }

    [Fact]
    public void An_outline_with_a_hole_gives_its_mask_back_to_within_a_pixel()
    {
        static double Radius(int x, int y) => double.Hypot(x - 40, 1.5 * (y - 30));
        Picture ring = Pixels.Of(70, 60, 1, (x, y, _) => Radius(x, y) is > 10 and < 35 ? 1 : 0);
        var box = new Box(5, 9, 70, 60);
        var thing = new MovingObject(box) { Outline = Outlines.Around(ring.Planes[0], box) };
        AssertAbove(
            100,
            new Picture(Outlines.Mask(thing, box)).Psnr(ring, (x, y) =>
                Math.Abs(Radius(x, y) - 10) > 1.5 && Math.Abs(Radius(x, y) - 35) > 1.5
            )
        );
        Assert.InRange(thing.Outline.Sum(corners => corners.Count), 10, 70);
    }
}
