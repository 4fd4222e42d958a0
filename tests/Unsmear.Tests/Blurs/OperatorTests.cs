using CsCheck;
using Unsmear.Blurs;

namespace Unsmear.Tests.Blurs;

public class OperatorTests
{
    private static readonly Gen<Blur> AnyUniform = Gen.OneOf<Blur>(
        Gen.Select(Gen.Double[0, 30], Gen.Double[-360, 360], Gen.Double[0, 5], (length, angle, disc) =>
            new LineBlur(length, angle, disc)
        ),
        Gen.Double[0, 20].Select(diameter => new DefocusBlur(diameter)),
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 9], Gen.Int, (width, height, seed) =>
            new PathBlur(new Picture(Noise(width, height, seed)).Select(v => v + 0.6))
        )
    );

    [Fact]
    public void Every_convolution_passes_the_adjoint_test() =>
        AnyUniform.Holds(blur =>
        {
            var convolution = new ConvolutionOperator(((IConvolution)blur).Response(48, 30));
            Plane a = Noise(48, 30, 1),
                b = Noise(48, 30, 2),
                forward = a.Blank(),
                backward = a.Blank();
            convolution.Apply(a, forward);
            convolution.ApplyAdjoint(b, backward);
            Assert.Equal(Dot(forward, b), Dot(a, backward), 1e-4);
        });

    [Fact]
    public void Every_blur_survives_its_JSON() =>
        AnyUniform.Holds(blur => Assert.Equal(blur, BlurJson.Parse(BlurJson.Format(blur))));

    [Fact]
    public void A_lopsided_even_kernel_acts_as_naive_convolution()
    {
        Picture scene = Scene.Leaves(45, 33),
            kernel = Pixels.Of(4, 2, 1, (x, y, _) => 1 + x + (5 * y * x));
        Picture expected = Pixels.Of(39, 27, 1, (x, y, _) =>
            Enumerable
                .Range(0, 8)
                .Sum(i => kernel.At(i % 4, i / 4) * scene.At(x + 3 - ((i % 4) - 2), y + 3 - ((i / 4) - 1))) / 50
        );
        AssertClose(
            expected,
            Simulator.Simulate(scene, new SimulateOptions(new PathBlur(kernel))).Crop(new Box(3, 3, 39, 27)),
            1e-5
        );
    }

    [Theory]
    [InlineData(12.5, 0)]
    [InlineData(17, 30)]
    [InlineData(9.3, 125)]
    public void A_simulated_smear_matches_a_moving_camera(double length, double angle)
    {
        Picture scene = Scene.Leaves(120, 100);
        var inner = new Box(15, 15, 90, 70);
        AssertAbove(
            48,
            Simulator
                .Simulate(scene, new SimulateOptions(new LineBlur(length, angle)))
                .Crop(inner)
                .Psnr(Camera.Sweep(scene, Camera.Straight(length, angle), length).Crop(inner))
        );
    }

    [Fact]
    public void Angles_run_anticlockwise_on_screen()
    {
        Picture kernel = BlurPictures.Kernel(new LineBlur(20, 45));
        (int x, int y) = (kernel.Width / 2, kernel.Height / 2);
        Assert.InRange(kernel.At(x + 4, y - 4), 0.8, 1);
        Assert.InRange(kernel.At(x + 4, y + 4), -0.1, 0.1);
        Assert.Equal(150, new LineBlur(5, -30).Angle);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(45)]
    public void A_kernel_s_picture_loses_nothing_in_a_format_without_negative_values(double angle)
    {
        Picture kernel = BlurPictures.Kernel(new LineBlur(20, angle));
        var again = new PathBlur(kernel);
        Assert.Equal(0, kernel.Values().Min());
        Assert.Equal(20, again.Length, 0.2);
        Assert.Equal(angle, again.Angle, 0.2);
        Assert.Null(Unsmear.Preparation.KernelBackground.Removed(again.Weights));
    }

    [Fact]
    public void Simulated_noise_and_impulses_have_the_stated_size()
    {
        Picture grey = Pixels.Of(200, 200, 1, (_, _, _) => 0.5);
        Assert.Equal(
            0.02,
            Comparison.Of(grey, Simulator.Simulate(grey, new SimulateOptions(Blur.None) { Noise = 0.02 })).Rms,
            0.0005
        );
        Assert.InRange(
            Simulator
                .Simulate(grey, new SimulateOptions(Blur.None) { Impulses = 0.05 })
                .Values()
                .Count(v => v is 0 or 1),
            1850,
            2150
        );
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("[1]", "JSON object")]
    [InlineData("{\"kind\":\"line\",\"length\":5}", "no field \"angle\"")]
    [InlineData("{\"kind\":\"line\",\"length\":-5,\"angle\":0}", "from 0 to")]
    [InlineData("{\"kind\":\"path\",\"kernel\":[[0,0]]}", "positive sum")]
    [InlineData("{\"kind\":\"path\",\"kernel\":[[1,0],[1]]}", "all of one length")]
    [InlineData("{\"kind\":\"none\",\"version\":4}", "later release")]
    public void A_wrong_blur_file_is_refused_with_its_cause(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<UnsmearException>(() => BlurJson.Parse(json)).Message);
}
