using Unsmear.Blurs;
using Unsmear.Estimation.Refinement;
using Unsmear.Imaging;

namespace Unsmear.Tests.Estimation;

public class ShakeTests
{
    // The frame loses 19 pixels on each side, so the first lamp is at (71, 51).
    private static readonly Box FirstTrail = new(49, 31, 44, 40);
    private static readonly Lazy<Shot> Night = new(() =>
        Camera.Take(Scene.Night(460, 360), Camera.Shaken(26), 28, 0.006, linearLight: true)
    );

    [Theory]
    [InlineData(30, 420, 4)]
    [InlineData(90, 700, 3)]
    public void A_tangled_path_is_removed(double size, int side, double gain)
    {
        Shot shot = Camera.Take(Scene.Leaves(side, side, seed: 5), Camera.Shaken(size), size);
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Equal((BlurKind.Path, Verdict.Restored), (result.Estimate.Blur.Kind, result.Estimate.Verdict));
        AssertAbove(gain, shot.GainOf(result.Picture));
    }

    [Fact]
    public void A_kernel_that_is_a_little_off_is_refined_against_the_picture()
    {
        Shot shot = Camera.Take(Scene.Leaves(360, 320, seed: 5), Camera.Shaken(24), 26);
        PathBlur rough = Solvers.RoughKernelTests.KernelOf(Camera.Shaken(22));
        PathBlur refined = KernelRefinement.Refine(MaskedImage.Of(shot.Blurred), rough, linearLight: false, default);
        AssertAbove(Gain(rough) + 1, Gain(refined));

        double Gain(Blur blur) =>
            shot.GainOf(Restorer.Restore(shot.Blurred, new RestoreOptions { Blur = blur }).Picture);
    }

    [Fact]
    public void A_night_photo_is_restored_unaided() =>
        AssertAbove(3, Night.Value.GainOf(Restorer.Restore(Night.Value.Blurred).Picture));

    [Fact]
    public void A_trail_that_is_pointed_at_gives_the_kernel()
    {
        Restoration result = Restorer.Restore(Night.Value.Blurred, new RestoreOptions { Trail = FirstTrail });
        Assert.Equal(BlurKind.Path, result.Estimate.Blur.Kind);
        AssertAbove(3, Night.Value.GainOf(result.Picture));
    }

    [Fact]
    public void A_blur_that_is_measured_in_a_box_is_removed_everywhere()
    {
        Shot wanted = Camera.Smear(Scene.Leaves(560, 260), 17, 30),
            other = Camera.Take(Scene.Leaves(560, 260), Camera.Straight(12, 120), 17);
        Picture both = Pixels.Of(wanted.Blurred.Width, wanted.Blurred.Height, 1, (x, y, _) =>
            (x < 200 || x > 470 ? wanted : other).Blurred.At(x, y)
        );
        Restoration result = Restorer.Restore(both, new RestoreOptions { Measure = new Box(0, 0, 195, 230) });
        Assert.InRange(Assert.IsType<LineBlur>(result.Estimate.Blur).Smear.DistanceTo(Smear.Of(17, 30)), 0, 0.5);
        AssertAbove(
            both.Psnr(wanted.Truth, (x, _) => x > 495) + 2,
            result.Picture.Psnr(wanted.Truth, (x, _) => x > 495)
        );
    }

    [Fact]
    public void A_blur_that_cannot_be_mended_is_unresolved_and_left_alone()
    {
        // A tangled path under a strong roll, which no kernel and no field describes.
        Picture soft = Camera
            .Take(
                Scene.Leaves(400, 340),
                (x, y, t) =>
                    Camera.Shaken(30)(x, y, t) is var (across, down)
                        ? (across + (0.25 * t * (170 - y)), down + (0.25 * t * (x - 200)))
                        : default,
                70,
                0.004
            )
            .Blurred;
        Restoration result = Restorer.Restore(soft);
        Assert.Equal((Verdict.Unresolved, BlurKind.None), (result.Estimate.Verdict, result.Estimate.Blur.Kind));
        Assert.InRange(result.Estimate.Confidence, 0, 0.5);
        Assert.NotEmpty(result.Estimate.Guesses);
        AssertClose(soft, result.Picture, 0);
    }

    [Fact]
    public void An_estimate_says_what_a_restoration_does_on_any_number_of_threads()
    {
        Estimate said = Restorer.Estimate(Night.Value.Blurred),
            done = Work.Alone(() => Restorer.Restore(Night.Value.Blurred).Estimate);
        Assert.Equal((said.Verdict, said.Blur, said.Confidence), (done.Verdict, done.Blur, done.Confidence));
    }
}
