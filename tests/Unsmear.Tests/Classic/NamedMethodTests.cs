using Unsmear.Blurs;
using Unsmear.Classic;

namespace Unsmear.Tests.Classic;

public class NamedMethodTests
{
    private static readonly Picture Sharp = Scene.Leaves(161, 121);

    public static TheoryData<Method, double> MethodsAtAngles =>
        [
            .. from method in Enum.GetValues<Method>().Except([Method.TravellingWave])
            from angle in new[] { 0, 90, 145.0 }
            select (method, angle),
        ];

    [Theory]
    [MemberData(nameof(MethodsAtAngles))]
    public void Every_method_sharpens_colour_at_any_angle(Method method, double angle)
    {
        Shot shot = Camera.Smear(Scene.Leaves(240, 220, channels: 3), 11, angle, 0.002);
        Picture result = Restore(shot.Blurred, new LineBlur(11, angle), new NamedMethod(method));
        static bool Inside(int x, int y) => x is > 40 and < 180 && y is > 40 and < 160;
        AssertAbove(shot.Blurred.Psnr(shot.Truth, Inside) + 2, result.Psnr(shot.Truth, Inside));
    }

    [Theory]
    [InlineData(Method.TikhonovRows, 21, 0)]
    [InlineData(Method.Tikhonov2D, 20, 0)]
    [InlineData(Method.TikhonovMatrix, 21, 90)]
    [InlineData(Method.TravellingWave, 21, 0)]
    [InlineData(Method.TravellingWave, 16.5, 90)]
    public void Diffused_edges_restore_almost_exactly(Method method, double length, double angle)
    {
        var blur = new LineBlur(length, angle);
        NamedMethod named = method == Method.TravellingWave ? new(method) : new(method) { Alpha = 1e-8, Order = 0 };
        Assert.InRange(
            Comparison.Of(Sharp, Restore(Blurred(blur, Edges.Diffused), blur, named, Edges.Diffused)).RelativeError,
            0,
            0.001
        );
    }

    [Fact]
    public void The_oblique_wave_sharpens_a_clean_picture_without_pixel_fine_detail()
    {
        // The step from the scene to the black around it would be such detail too.
        (var blur, var soft) = (
            new LineBlur(20, 145),
            new Picture(new Plane(161, 121).Paste(Sharp.Planes[0].Crop(6, 6, 149, 109), 6, 6).Gaussian(1.5))
        );
        Picture Smeared(Edges edges) => Simulator.Simulate(soft, new SimulateOptions(blur) { Edges = edges });
        static bool Inside(int x, int y) => x is > 10 and < 150 && y is > 10 and < 110;
        AssertAbove(
            Smeared(Edges.Mirror).Psnr(soft, Inside) + 2,
            Restore(Smeared(Edges.Diffused), blur, new NamedMethod(Method.TravellingWave), Edges.Diffused)
                .Psnr(soft, Inside)
        );
    }

    [Theory]
    [InlineData(Edges.Periodic)]
    [InlineData(Edges.Zero)]
    [InlineData(Edges.Replicate)]
    [InlineData(Edges.Mirror)]
    [InlineData(Edges.Diffused)]
    public void Quadrature_and_cubature_solve_the_same_varying_system(Edges edges)
    {
        var blur = SegmentBlur.Parse("0-70:6,70-:11");
        Picture blurred = Blurred(blur, edges),
            banded = Restore(blurred, blur, new NamedMethod(Method.TikhonovMatrix) { Alpha = 1e-3 }, edges);
        AssertClose(banded, Restore(blurred, blur, new NamedMethod(Method.Cubature) { Alpha = 1e-3 }, edges), 0.03);
        AssertAbove(28, banded.Psnr(Sharp));
        AssertAbove(
            27,
            Restorer.Restore(blurred, new RestoreOptions { Blur = blur, Edges = edges }).Picture.Psnr(Sharp)
        );
    }

    [Theory]
    [InlineData(AlphaRule.Auto)]
    [InlineData(AlphaRule.Discrepancy)]
    [InlineData(AlphaRule.Gcv)]
    [InlineData(AlphaRule.Training)]
    public void Each_rule_comes_near_the_best_alpha(AlphaRule rule)
    {
        var options = new RestoreOptions
        {
            Length = 13,
            Angle = 0,
            Edges = Edges.Periodic,
            Method = new NamedMethod(Method.Tikhonov2D) { AlphaRule = rule },
        };
        Picture sharp = Scene.Leaves(360, 270),
            blurred = Camera.Noisy(
                Simulator.Simulate(sharp, new SimulateOptions(new LineBlur(13, 0)) { Edges = Edges.Periodic }),
                0.01
            );
        double least = Restorer.TuneAlpha(blurred, options, Criterion.Error, sharp).Points.Min(point => point.Value);
        Assert.InRange(
            Comparison.Of(sharp, Restorer.Restore(blurred, options).Picture).RelativeError,
            0.98 * least,
            1.25 * least
        );
    }

    [Theory]
    [InlineData(Method.Wiener)]
    [InlineData(Method.RichardsonLucy)]
    public void A_lopsided_kernel_with_black_and_negative_pixels_is_undone(Method method)
    {
        Picture scene = Sharp.Select(v =>
            v < 0.35 ? 0
            : v < 0.4 ? -0.05
            : v
        );
        var blur = new PathBlur(Pixels.Of(6, 4, 1, (x, y, _) => x == 0 && y == 0 ? 9
                : y == 3 ? 1
                : 0));
        Picture blurred = Simulator.Simulate(scene, new SimulateOptions(blur) { Edges = Edges.Periodic });
        Picture result = Restore(
            blurred,
            blur,
            method == Method.Wiener ? new(method) { Alpha = 1e-5 } : new(method) { Iterations = 100 },
            Edges.Periodic
        );
        Assert.InRange(Comparison.Of(scene, result).Rms, 0, 0.015);
    }

    [Fact]
    public void The_border_does_not_decay_over_hundreds_of_Richardson_Lucy_steps()
    {
        Shot shot = Camera.Smear(Sharp, 11, 20, 0);
        double Border(int steps) =>
            Restore(shot.Blurred, new LineBlur(11, 20), new NamedMethod(Method.RichardsonLucy) { Iterations = steps })
                .Psnr(shot.Truth, (x, _) => x is < 8 or > 134);
        AssertAbove(Border(30) - 0.5, Border(400));
    }

    [Fact]
    public void Damping_keeps_the_noise_of_a_dark_area_down()
    {
        Picture dark = Camera.Noisy(Pixels.Of(120, 90, 1, (_, _, _) => 0.05), 0.01);
        double Grain(double damping) =>
            Comparison
                .Of(
                    dark.Select(_ => 0.05),
                    Restore(
                        dark,
                        new LineBlur(9, 0),
                        new NamedMethod(Method.RichardsonLucy) { Iterations = 100, Damping = damping }
                    )
                )
                .Rms;
        Assert.InRange(Grain(3), 0, Grain(0) / 2);
    }

    [Fact]
    public void Boundary_prediction_lowers_its_measure()
    {
        Picture blurred = Camera.Smear(Sharp, 15, 0).Blurred;
        List<double> measures = BoundaryPrediction
            .Minimise(
                new Problem(
                    FramedBlur.OfData(new LineBlur(15, 0), Edges.Truncated, blurred.Bounds),
                    blurred.Planes[0],
                    0.005,
                    default
                ),
                20
            )
            .Measures;
        Assert.InRange(measures[^1], 0, 0.8 * measures[0]);
    }

    [Fact]
    public void The_wave_warns_of_noise_and_of_truncated_edges()
    {
        var options = new RestoreOptions
        {
            Length = 15,
            Angle = 0,
            Method = new NamedMethod(Method.TravellingWave),
        };
        Assert.Equal(2, Restorer.Restore(Camera.Smear(Sharp, 15, 0, 0.01).Blurred, options).Warnings.Count);
        Assert.Empty(
            Restorer
                .Restore(Blurred(new LineBlur(15, 0), Edges.Diffused), options with { Edges = Edges.Diffused })
                .Warnings
        );
    }

    private static Picture Blurred(Blur blur, Edges edges) =>
        Simulator.Simulate(Sharp, new SimulateOptions(blur) { Edges = edges });

    private static Picture Restore(Picture picture, Blur blur, NamedMethod method, Edges edges = default) =>
        Restorer
            .Restore(
                picture,
                new RestoreOptions
                {
                    Blur = blur,
                    Method = method,
                    Edges = edges,
                }
            )
            .Picture;
}
