using CsCheck;
using Unsmear.Blurs;

namespace Unsmear.Tests.Estimation;

public class UniformEstimationTests
{
    [Theory]
    [InlineData(5.5, 20, 0.005)]
    [InlineData(21, 0, 0)]
    [InlineData(33.3, 90, 0.02)]
    [InlineData(60.7, 143, 0.01)]
    [InlineData(120, 8, 0.005)]
    public void A_smear_is_found_to_a_fraction_of_a_pixel(double length, double angle, double noise)
    {
        Estimate found = Restorer.Estimate(
            Camera.Smear(Scene.Leaves(400 + (int)(2 * length), 340 + (int)length), length, angle, noise).Blurred
        );
        AssertLine(length, angle, found, Math.Max(0.5, 0.008 * length));
        Assert.InRange(found.Confidence, 0.8, 0.99);
        Assert.Equal(double.Hypot(noise, 0.00113), found.Noise, (0.15 * noise) + 0.0005);
        Assert.Equal(Gamma.None, found.Gamma);
    }

    [Fact]
    public void A_smear_that_outreaches_a_tile_of_a_large_photo_is_found_at_a_reduced_size()
    {
        // Enlarging a small shot is far quicker than sweeping a large scene.
        Plane small = Camera.Smear(Scene.Leaves(760, 560), 70, 20, 0).Blurred.Planes[0];
        Estimate found = Restorer.Estimate(Camera.Noisy(new Picture(small.Scaled(4)), 0.005));
        AssertLine(280, 20, found, 4);
    }

    [Fact]
    public void Random_smears_are_found() =>
        Gen.Select(Gen.Double[6, 35], Gen.Double[0, 180], Gen.Int[1, 1000])
            .Holds(
                c =>
                    AssertLine(
                        c.Item1,
                        c.Item2,
                        Restorer.Estimate(Camera.Smear(Scene.Leaves(320, 280, c.Item3), c.Item1, c.Item2).Blurred),
                        0.6
                    ),
                8
            );

    [Fact]
    public void One_of_length_and_angle_gives_the_other()
    {
        Picture blurred = Camera.Smear(Scene.Leaves(320, 280), 24, 65).Blurred;
        Estimate byAngle = Restorer.Estimate(blurred, new RestoreOptions { Angle = 245 }),
            byLength = Restorer.Estimate(blurred, new RestoreOptions { Length = 24 });
        AssertLine(24, 65, byAngle, 0.3);
        AssertLine(24, 65, byLength, 0.3);
        Assert.Equal((65, 24), (((LineBlur)byAngle.Blur).Angle, ((LineBlur)byLength.Blur).Length));
    }

    [Fact]
    public void A_defocus_is_measured() =>
        Assert.Equal(
            9.4,
            Assert
                .IsType<DefocusBlur>(Restorer.Estimate(Camera.Defocus(Scene.Leaves(300, 260), 9.4).Blurred).Blur)
                .Diameter,
            0.2
        );

    [Fact]
    public void A_smear_with_defocus_reports_both()
    {
        Estimate found = Restorer.Estimate(
            Camera.Smear(Camera.Defocus(Scene.Leaves(460, 400), 5, 0).Blurred, 18, 30, 0.003).Blurred
        );
        AssertLine(18, 30, found, 0.5);
        Assert.Equal(5, ((LineBlur)found.Blur).Defocus, 0.5);
    }

    [Fact]
    public void Sharp_pictures_with_patterns_are_called_sharp()
    {
        Picture[] sharp =
        [
            Scene.Leaves(400, 300),
            Scene.Page(520, 400),
            Scene.Code(420, 360),
            Scene.Plate(),
            Pixels.Of(240, 240, 1, (x, y, _) => 0.1 + (0.8 * (((x / 24) + (y / 24)) % 2))),
        ];
        Assert.All(sharp, picture =>
            Assert.Equal(BlurKind.None, Restorer.Estimate(Camera.Noisy(picture, 0.004)).Blur.Kind)
        );
    }

    [Fact]
    public void Print_and_codes_do_not_mislead_the_search()
    {
        AssertLine(27, 80, Restorer.Estimate(Camera.Smear(Scene.Page(520, 400), 27, 80, 0.01).Blurred), 0.5);
        AssertLine(19, 0, Restorer.Estimate(Camera.Smear(Scene.Code(420, 360), 19, 0, 0.01).Blurred), 0.5);
    }

    [Theory]
    [InlineData(true, Gamma.Srgb)]
    [InlineData(false, Gamma.None)]
    public void The_light_of_the_blur_is_told_from_the_picture(bool linearLight, Gamma expected) =>
        Assert.Equal(
            expected,
            Restorer
                .Estimate(
                    Camera
                        .Take(Scene.Leaves(360, 300, channels: 3), Camera.Straight(20, 40), 20, 0.003, linearLight)
                        .Blurred
                )
                .Gamma
        );

    [Fact]
    public void A_stated_model_is_obeyed_but_not_believed()
    {
        Estimate found = Restorer.Estimate(
            Camera.Noisy(Scene.Leaves(300, 240), 0.004),
            new RestoreOptions { Model = BlurKind.Defocus }
        );
        Assert.Equal(BlurKind.Defocus, found.Blur.Kind);
        Assert.InRange(found.Confidence, 0, 0.2);
    }

    private static void AssertLine(double length, double angle, Estimate found, double tolerance) =>
        Assert.InRange(Assert.IsType<LineBlur>(found.Blur).Smear.DistanceTo(Smear.Of(length, angle)), 0, tolerance);
}
