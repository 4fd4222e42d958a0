using Unsmear.Training.Lettering;

namespace Unsmear.Tests.Lettering;

public class TextRestoringTests
{
    private static readonly RestoreOptions AsText = new() { Subject = Subject.Text };

    [Theory]
    [InlineData(7, 5.5, 24)]
    [InlineData(7, 4, 110)]
    [InlineData(2.5, 6, 0)]
    [InlineData(4, 5, 150)]
    [InlineData(16, 5, 60)]
    public void A_plate_of_any_size_is_restored_unasked(double unit, double length, double angle)
    {
        Shot shot = Plates.Crop(unit, length, angle);
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Equal(Subject.Text, result.Estimate.Subject);
        Assert.InRange(
            result.Estimate.Blur.Typical.DistanceTo(Unsmear.Blurs.Smear.Of(length * unit, angle)),
            0,
            0.5 * unit
        );
        Assert.InRange(Plates.Likeness(shot.Blurred, shot.Truth, unit), -1, 0.6);
        AssertAbove(0.88, Plates.Likeness(result.Picture, shot.Truth, unit));
    }

    [Fact]
    public void An_overexposed_plate_is_restored_from_the_channel_that_is_left()
    {
        Shot shot = Plates.Crop(6, 4.5, 30, gain: 2.1);
        AssertAbove(0.5, shot.Blurred.Planes[2].Mean(v => Lane.OneWhere(Lane.Above(v, 0.97f))));
        AssertAbove(0.8, Plates.Likeness(Restorer.Restore(shot.Blurred).Picture, shot.Truth, 6));
    }

    [Fact]
    public void A_defocused_plate_is_restored()
    {
        Shot shot = Camera.Defocus(StampedPlate.Draw(Plates.Text, 220, 120, 6), 15);
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.InRange(Assert.IsType<DefocusBlur>(result.Estimate.Blur).Diameter, 13, 17);
        AssertAbove(0.88, Plates.Likeness(result.Picture, shot.Truth, 6));
    }

    [Fact]
    public void A_box_round_a_plate_is_text_and_the_rest_of_the_frame_keeps_its_pixels()
    {
        Shot shot = Camera.Take(
            StampedPlate.Draw(Plates.Text, 180, 110, 3.5f),
            Camera.Straight(17, 20),
            17,
            0.008,
            linearLight: true
        );
        Box car = shot.Blurred.Bounds.Moved(150, 100),
            box = car.Grown(-16, -14);
        Picture frame = Camera
            .Noisy(Scene.Leaves(420, 300, 2, channels: 3), 0.004)
            .Select(value => Math.Clamp(value, 0, 1));
        Array.ForEach([0, 1, 2], channel => frame.Planes[channel].Paste(shot.Blurred.Planes[channel], car.X, car.Y));
        var leaves = new Box(10, 10, 90, 80);
        Restoration result = Restorer.Restore(
            frame,
            new RestoreOptions { Blur = new ObjectsBlur([new(box), new(leaves)]) }
        );

        Assert.Equal(
            [Subject.Text, Subject.Scene],
            ((ObjectsBlur)result.Estimate.Blur).Objects.Select(thing => thing.Subject)
        );
        AssertAbove(0.85, Plates.Likeness(result.Picture.Crop(box), shot.Truth.Crop(box.Moved(-car.X, -car.Y)), 3.5));
        var far = new Box(0, 200, 420, 100);
        Assert.Equal(frame.Crop(far).Values(), result.Picture.Crop(far).Values());
        AssertRepeats(frame, result);
    }

    [Fact]
    public void A_found_blur_that_is_saved_and_stated_gives_the_same_result()
    {
        Picture crop = Plates.Crop(7, 5, 30).Blurred;
        AssertRepeats(crop, Restorer.Restore(crop));
    }

    [Fact]
    public void A_sharp_plate_is_left_as_it_is()
    {
        Picture plate = Camera.Noisy(StampedPlate.Draw(Plates.Text, 224, 112, 7), 0.004);
        Assert.Equal(plate.Values(), Restorer.Restore(plate).Picture.Values());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_smeared_scene_is_not_taken_for_text(int seed) =>
        Assert.Equal(
            Subject.Scene,
            Restorer.Estimate(Camera.Smear(Scene.Leaves(250, 140, seed, 3), 16, 50 * seed).Blurred).Subject
        );

    [Theory]
    [InlineData(Prior.Classic, Subject.Auto)]
    [InlineData(Prior.Classic, Subject.Text)]
    [InlineData(Prior.Learned, Subject.Scene)]
    public void The_text_prior_can_be_left_out(Prior prior, Subject subject)
    {
        var options = new RestoreOptions
        {
            Length = 20,
            Angle = 30,
            Prior = prior,
            Subject = subject,
        };
        Assert.Equal(Subject.Scene, Restorer.Restore(Plates.Crop(4, 5, 30).Blurred, options).Estimate.Subject);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.04)]
    public void A_blank_plate_gets_no_strokes_even_if_it_is_called_text(double noise)
    {
        var middle = new Box(25, 20, 78, 24);
        RestoreOptions stated = AsText with { Length = 20, Angle = 20 };
        Assert.InRange(Contrast("") / Contrast(Plates.Text), 0, 0.15);

        double Contrast(string text) =>
            Restorer
                .Restore(Plates.Crop(4, 5, 20, noise, text: text).Blurred, stated)
                .Picture.Crop(middle)
                .Planes[0]
                .Deviation();
    }

    [Fact]
    public void Noise_and_blank_plates_yield_no_digits() =>
        Assert.All([1, 2, 3, 4], seed =>
            Assert.Equal((0, 0), (LostPlates.InNoise(seed, AsText), LostPlates.Read(seed, AsText, isBlank: true).Wrong))
        );

    [Theory]
    [InlineData(7, 7)]
    [InlineData(9, 200)]
    [InlineData(301, 8)]
    [InlineData(33, 17)]
    public void Any_shape_can_be_called_text(int width, int height)
    {
        Picture result = Restorer.Restore(Scene.Leaves(width, height), AsText with { Length = 5, Angle = 30 }).Picture;
        Assert.Equal((width, height), (result.Width, result.Height));
        Assert.All(result.Values(), value => Assert.InRange(value, -1, 2));
    }

    private static void AssertRepeats(Picture input, Restoration first) =>
        Assert.Equal(
            first.Picture.Values(),
            Restorer
                .Restore(input, new RestoreOptions { Blur = BlurJson.Parse(BlurJson.Format(first.Estimate.Blur)) })
                .Picture.Values()
        );
}
