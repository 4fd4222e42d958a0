using Unsmear.Estimation;
using Unsmear.Files;
using Unsmear.Planning;

namespace Unsmear.Tests.Planning;

public class CalibrationFrameTests
{
    private static readonly RestoreOptions Stated = new()
    {
        Length = 24,
        Angle = 0,
        Quality = Quality.Fast,
    };
    private static readonly Shot Grey = Camera.Smear(Scene.Leaves(580, 440), 24, 0, noise: 0);

    // As a file gives it: packed.
    private static Picture Frame(Picture picture, int seed, double noise = 0.005, SampleDepth depth = default)
    {
        using var stream = new MemoryStream();
        new PictureFile(Camera.Noisy(picture, noise, seed), depth).Write(stream, PictureFormat.Pnm);
        stream.Position = 0;
        return PictureFile.Read(stream).Picture;
    }

    private static Restoration? After(Picture first, Picture frame, bool isSpent = true) =>
        new CalibrationFrame(() => first, Stated, () => null).Restore(
            frame,
            new Request(Stated) { OverwritesInput = isSpent, RoundsResult = isSpent }
        );

    [Theory]
    [InlineData(1, SampleDepth.EightBit, true)]
    [InlineData(1, SampleDepth.EightBit, false)]
    [InlineData(1, SampleDepth.SixteenBit, true)]
    [InlineData(3, SampleDepth.EightBit, true)]
    public void A_like_frame_gains_what_it_would_alone(int channels, SampleDepth depth, bool isSpent)
    {
        Shot shot =
            channels == 1
                ? Grey
                : Camera.Take(Scene.Leaves(580, 440, channels: 3), Camera.Straight(24, 0), 24, 0, linearLight: true);
        Picture first = Frame(shot.Blurred, 1, depth: depth);
        Restoration alone = Restorer.Restore(Frame(shot.Blurred, 2, depth: depth), Stated),
            shared = After(first, Frame(shot.Blurred, 2, depth: depth), isSpent)!;
        Assert.Equal(isSpent, shared.Picture.Packed is not null);
        Assert.Equal(Restorer.Estimate(first, Stated).Noise, shared.Estimate.Noise);
        Assert.Equal((alone.Estimate.Gamma, alone.Estimate.Blur), (shared.Estimate.Gamma, shared.Estimate.Blur));
        AssertAbove(Math.Max(3, shot.GainOf(alone.Picture) - 0.1), shot.GainOf(shared.Picture));
    }

    [Fact]
    public void Twelve_bits_in_sixteen_keep_their_white()
    {
        Picture Dim(int seed) =>
            Frame(
                new Picture(Camera.Noisy(Grey.Blurred, 0.005, seed).Planes[0].Map(v => v * (4095f / 65535))),
                seed,
                noise: 0,
                SampleDepth.SixteenBit
            );
        Plane result = After(Dim(1), Dim(2))!.Picture.Planes[0].Map(v => v * (65535f / 4095));
        AssertAbove(3, Grey.GainOf(new Picture(result)));
    }

    [Theory]
    [InlineData("noise")]
    [InlineData("contrast")]
    [InlineData("size")]
    [InlineData("hot pixel")]
    [InlineData("lamp")]
    public void An_unlike_frame_is_left_to_its_own_analysis(string difference)
    {
        Picture other = Grey.Blurred.Crop(Grey.Blurred.Bounds.Grown(difference == "size" ? -1 : 0, 0));
        Plane plane = other.Planes[0];
        _ = difference switch
        {
            "contrast" => plane.Set(plane, v => (v * 0.4f) + Lane.Of(0.3f)),
            "hot pixel" => plane.Paste(new Plane(1, 1).Fill(1), 300, 200),
            "lamp" => plane.Paste(new Plane(26, 6).Fill(1.5f), 300, 200),
            _ => plane,
        };
        Assert.Null(After(Frame(Grey.Blurred, 1), Frame(other, 2, difference == "noise" ? 0.01 : 0.005)));
    }

    [Fact]
    public void A_calibration_frame_with_bars_speaks_for_no_other()
    {
        Picture Barred(int seed) =>
            new(Frame(Grey.Blurred, seed).Planes[0].Paste(new Plane(40, Grey.Blurred.Height).Fill(0.1f), 0, 0));
        Assert.Contains(Noticed.Bars, Restorer.Estimate(Barred(1), Stated).Noticed);
        Assert.Null(After(Barred(1), Barred(2)));
    }

    [Theory]
    [InlineData(24, true)]
    [InlineData(12, false)]
    [InlineData(8, false)]
    public void A_stretch_takes_its_leads_smear_only_if_it_shows_it_too(double length, bool takesIt)
    {
        var options = new RestoreOptions { Sequence = true, Quality = Quality.Fast };
        var lead = new Anchor(0, new(length, 0), false, 0.123, Unsmear.Preparation.Placement.Same);

        // The static scene must not first be made within the search's recycling scope.
        Picture blurred = Grey.Blurred;
        BlurEstimate found = FrameRequests
            .Of(
                16,
                i => Frame(blurred, i),
                () => Frame(blurred, 0),
                new(lead),
                options,
                TestContext.Current.CancellationToken
            )[5]
            .Settled!;
        Assert.Equal(24, found.Blur.Typical.Length, 0.5);
        Assert.Equal(takesIt, found.Confidence == lead.Confidence);
    }

    [Theory]
    [InlineData(24)]
    [InlineData(26)]
    public void A_frame_keeps_a_standing_smear_only_while_it_shows_it(double length)
    {
        var options = new RestoreOptions { Sequence = true, Quality = Quality.Fast };
        var standing = new BlurEstimate(new LineBlur(24, 0), 0.95, []) { UncheckedIn = Gamma.None };
        Picture first = Frame(Grey.Blurred, 1),
            next = Frame(
                Camera
                    .Smear(Scene.Leaves(580, 440), length, 0, noise: 0)
                    .Blurred.Crop(new Box(0, 0, first.Width - 2, first.Height - 2)),
                2
            );
        first = first.Crop(next.Bounds);
        Estimate found = new CalibrationFrame(() => first, options, () => standing)
            .Restore(next, new Request(options) { Settled = standing })!
            .Estimate;
        Assert.Equal(length, found.Blur.Typical.Length, 0.3);
        Assert.Equal(length == 24, found.Blur == standing.Blur);
    }

    [Fact]
    public void A_large_picture_that_is_only_converted_is_never_unpacked()
    {
        Picture wide = Frame(Scene.Leaves(2200, 40), 1);
        var request = new Request(new RestoreOptions { Length = 0 }) { OverwritesInput = true };
        Restoration result = Restorer.Run(wide, request, null, TestContext.Current.CancellationToken);
        Assert.NotNull(result.Picture.Packed);
        Assert.Equal(Restorer.Estimate(wide, request.Options).Noise, result.Estimate.Noise, 5e-4);
    }
}
