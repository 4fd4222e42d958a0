namespace Unsmear.Tests.Solvers;

public class GeometryTests
{
    private static readonly Shot Shot = Camera.Smear(Scene.Leaves(281, 239), 13, 25);
    private static readonly RestoreOptions Told = new()
    {
        Length = 13,
        Angle = 25,
        Gamma = Gamma.None,
    };

    [Theory]
    [InlineData(6, 4)]
    [InlineData(4, 6)]
    [InlineData(5, 4)]
    [InlineData(7, 5)]
    public void A_lopsided_kernel_of_any_size_shifts_nothing(int width, int height)
    {
        Picture kernel = Pixels.Of(width, height, 1, (x, y, _) => x == 0 || y == height - 1 ? 1 + x : 0),
            scene = Scene.Leaves(121, 97, 1, 3),
            truth = scene.Crop(new Box(8, 8, 105, 81));
        double sum = kernel.Values().Sum();
        Picture blurred = Pixels.Of(105, 81, 3, (x, y, c) =>
            Enumerable
                .Range(0, width * height)
                .Sum(i =>
                    kernel.At(i % width, i / width)
                    / sum
                    * scene.At(8 + x + (width / 2) - (i % width), 8 + y + (height / 2) - (i / width), c)
                )
        );
        Assert.All(
            [
                new RestoreOptions(),
                new() { Quality = Quality.Fast },
                new() { Method = new NamedMethod(Method.Wiener) },
                new() { Method = new NamedMethod(Method.RichardsonLucy) },
            ],
            options =>
            {
                Picture restored = Restorer
                    .Restore(blurred, options with { Blur = new PathBlur(kernel), Gamma = Gamma.None })
                    .Picture;
                Assert.Equal(
                    4,
                    Enumerable
                        .Range(0, 9)
                        .MaxBy(i => restored.Psnr(scene.Crop(new Box(7 + (i % 3), 7 + (i / 3), 105, 81))))
                );
                AssertAbove(blurred.Psnr(truth) + 3, restored.Psnr(truth));
            }
        );
    }

    [Theory]
    [InlineData(4095.0 / 65535)]
    [InlineData(255)]
    [InlineData(65535)]
    public void The_scale_of_the_values_does_not_matter(double white) =>
        Assert.Equal(
            Shot.GainOf(Restorer.Restore(Shot.Blurred).Picture),
            Shot.GainOf(Restorer.Restore(Shot.Blurred.Select(v => v * white)).Picture.Select(v => v / white)),
            0.15
        );

    [Fact]
    public void Values_beyond_black_and_white_survive()
    {
        float[] values = Restorer.Restore(Shot.Blurred.Select(v => (v * 6) - 2), Told).Picture.Values();
        AssertAbove(
            4,
            Shot.GainOf(Picture.FromFloats(values, Shot.Truth.Width, Shot.Truth.Height).Select(v => (v + 2) / 6))
        );
    }

    [Fact]
    public void Values_that_are_not_finite_are_masked()
    {
        Picture holed = Pixels.Of(Shot.Truth.Width, Shot.Truth.Height, 1, (x, y, _) =>
            ((x * 7) + (y * 13)) % 211 is var at && at < 3 ? (at - 1) / 0.0 : Shot.Blurred.At(x, y)
        );
        AssertAbove(
            Shot.GainOf(Restorer.Restore(Shot.Blurred, Told).Picture) - 0.5,
            Shot.GainOf(Restorer.Restore(holed, Told).Picture)
        );
    }

    [Fact]
    public void Colour_under_transparent_pixels_does_not_bleed_in()
    {
        AssertClose(Hiding(0), Hiding(1), 1e-6);

        static Picture Hiding(double hidden) =>
            Restorer
                .Restore(Pixels.Of(Shot.Truth.Width, Shot.Truth.Height, 2, (x, y, c) => c == 1 ? (x < 60 ? 0 : 1)
                        : x < 60 ? hidden
                        : Shot.Blurred.At(x, y)), Told)
                .Picture.Crop(new Box(60, 0, 100, 200));
    }
}
