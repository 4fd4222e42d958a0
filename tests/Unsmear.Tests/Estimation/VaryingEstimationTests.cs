using Unsmear.Blurs;

namespace Unsmear.Tests.Estimation;

public class VaryingEstimationTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_grain_of_a_noisy_rail_is_not_taken_for_a_long_smear(int seed)
    {
        Picture grain = Scene.Leaves(140, 102, seed);
        Picture rail = Pixels.Of(140, 1000, 1, (x, y, _) =>
            (0.15 * double.Lerp(grain.At(x, y / 10), grain.At(x, (y / 10) + 1), y % 10 / 10.0)) + (0.5 * grain.At(x, 0))
        );
        Blur found = Restorer.Estimate(Camera.Smear(rail, 12, 90, 0.015).Blurred).Blur;
        Assert.IsNotAssignableFrom<VaryingBlur>(found);
    }

    [Fact]
    public void A_slanting_cut_is_found_and_stated_on_either_side_of_the_top_left_corner()
    {
        Shot shot = Camera.Take(
            Scene.Leaves(560, 560),
            (x, y, t) => y - x > 113 ? (t * 7, t * -7) : (t * 15, t * -15),
            22
        );
        SegmentBlur found = Assert.IsType<SegmentBlur>(Restorer.Estimate(shot.Blurred).Blur);
        Assert.Equal(-80, found.Segments[^1].Start, 2.0);
        SegmentBlur stated = SegmentBlur.Parse("-400--80:9.9,-80-", 45);
        Restoration result = Restorer.Restore(shot.Blurred, new RestoreOptions { Blur = stated });
        Assert.Equal(21.2, ((SegmentBlur)result.Estimate.Blur).Segments[1].Length.Value, 0.3);
        AssertAbove(4, shot.GainOf(result.Picture));
    }

    [Fact]
    public void A_box_on_something_larger_is_restored_into_its_corners()
    {
        Shot shot = Camera.Smear(Scene.Leaves(400, 300), 18, 10);
        Picture result = Restorer
            .Restore(
                shot.Blurred,
                new RestoreOptions { Blur = new ObjectsBlur([new MovingObject(new Box(60, 60, 240, 140))]) }
            )
            .Picture;
        AssertAbove(shot.Blurred.Psnr(shot.Truth, InCorner) + 3, result.Psnr(shot.Truth, InCorner));

        static bool InCorner(int x, int y) =>
            x is (>= 60 and < 90) or (>= 270 and < 300) && y is (>= 60 and < 80) or (>= 180 and < 200);
    }

    [Fact]
    public void The_three_cars_are_measured_and_restored_better_than_published()
    {
        Shot shot = Along(PaperScenes.Cars(), SegmentBlur.Parse(PaperScenes.CarSegments));
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Collection(
            Assert.IsType<SegmentBlur>(result.Estimate.Blur).Segments,
            s => AssertSegment(s, 0, 16),
            s => AssertSegment(s, 360, 21),
            s => AssertSegment(s, 820, 26)
        );
        Assert.InRange(Comparison.Of(shot.Truth, result.Picture).RelativeError, 0, 0.167 / 2);
        AssertClose(
            result.Picture,
            Restorer
                .Restore(
                    shot.Blurred,
                    new RestoreOptions { Blur = BlurJson.Parse(BlurJson.Format(result.Estimate.Blur)) }
                )
                .Picture,
            0
        );
    }

    [Fact]
    public void Cuts_without_lengths_are_measured_from_divided_spectra()
    {
        Estimate found = Restorer.Estimate(
            Along(PaperScenes.Cars(), SegmentBlur.Parse(PaperScenes.CarSegments)).Blurred,
            new RestoreOptions { Blur = SegmentBlur.Parse("0-360,360-820:21.5,820-") }
        );
        Assert.Collection(
            ((SegmentBlur)found.Blur).Segments,
            s => AssertSegment(s, 0, 16),
            s => Assert.Equal(21.5, s.Length),
            s => AssertSegment(s, 820, 26)
        );
    }

    [Theory]
    [InlineData(Quality.Fast, 5)]
    [InlineData(Quality.Balanced, 8)]
    [InlineData(Quality.Best, 8)]
    public void The_seven_runners_are_restored_from_the_table(Quality quality, double gain)
    {
        var table = SegmentBlur.Parse(PaperScenes.RunnerSegments);
        Shot shot = Along(PaperScenes.Runners(), table);
        AssertAbove(
            gain,
            shot.GainOf(Restorer.Restore(shot.Blurred, new RestoreOptions { Blur = table, Quality = quality }).Picture)
        );
    }

    [Fact]
    public void The_seven_runners_are_restored_unaided()
    {
        Shot shot = Along(PaperScenes.Runners(), SegmentBlur.Parse(PaperScenes.RunnerSegments));
        Assert.InRange(Comparison.Of(shot.Truth, Restorer.Restore(shot.Blurred).Picture).RelativeError, 0, 0.1);
    }

    [Fact]
    public void Cuts_in_a_blank_picture_are_dropped() =>
        Assert.Single(
            Unsmear
                .Estimation.Refinement.DividedSpectra.Refined(
                    new Plane(300, 100).Fill(0.5f),
                    SegmentBlur.Parse("0-100:9,100-200:14,200-:9")
                )
                .Segments
        );

    [Fact]
    public void Lanes_are_found()
    {
        Shot shot = Along(Scene.Leaves(480, 400), SegmentBlur.Parse("0-170:22,170-:9", asLanes: true));
        var lanes = Assert.IsType<SegmentBlur>(Restorer.Estimate(shot.Blurred).Blur);
        Assert.True(lanes.AsLanes);
        Assert.Collection(lanes.Segments, s => AssertSegment(s, 0, 22), s => AssertSegment(s, 170, 9));
    }

    [Fact]
    public void A_uniform_smear_with_a_blank_part_is_still_a_line()
    {
        var page = new Canvas(Scene.Page(640, 520));
        page.Slab(0, 330, 640, 190, 0, 0.85);
        Assert.Equal(BlurKind.Line, Restorer.Estimate(Camera.Smear(page.Picture, 43, 0, 0.01).Blurred).Blur.Kind);
    }

    [Fact]
    public void A_rolling_camera_gives_a_smooth_field()
    {
        Shot shot = Camera.Take(
            Scene.Leaves(560, 440),
            (x, y, t) => (0.03 * t * (700 - y), 0.03 * t * (x - 280)),
            24,
            0.004
        );
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.InRange(
            Assert.IsType<FieldBlur>(result.Estimate.Blur).At(83, 283).Smear.DistanceTo(new Smear(12, -5.4)),
            0,
            0.6
        );
        Assert.Equal(result.Estimate.Blur, BlurJson.Parse(BlurJson.Format(result.Estimate.Blur)));
        AssertAbove(5, shot.GainOf(result.Picture));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_moving_object_is_restored_and_its_background_kept(bool boxed)
    {
        static double Radius(int x, int y) => double.Hypot((x - 230) / 115.0, (y - 180) / 85.0);
        Picture back = Scene.Leaves(520, 380, 2),
            paint = Scene.Leaves(520, 380, 9),
            shape = Pixels.Of(520, 380, 1, (x, y, _) => Radius(x, y) < 1 ? 1 : 0);
        Picture cover = Camera.Sweep(shape, Camera.Straight(18, 25), 18),
            ghost = Camera.Sweep(
                Pixels.Of(520, 380, 1, (x, y, _) => shape.At(x, y) * paint.At(x, y)),
                Camera.Straight(18, 25),
                18
            );
        Picture blurred = Camera.Noisy(
            Pixels.Of(520, 380, 1, (x, y, _) => ghost.At(x, y) + ((1 - cover.At(x, y)) * back.At(x, y))),
            0.004
        );
        Restoration result = Restorer.Restore(
            blurred,
            new RestoreOptions { Blur = boxed ? new ObjectsBlur([MovingObject.Parse("95,75,270,210")]) : null }
        );
        Assert.InRange(
            Assert
                .Single(Assert.IsType<ObjectsBlur>(result.Estimate.Blur).Objects)
                .Smear.Smear.DistanceTo(Smear.Of(18, 25)),
            0,
            0.6
        );
        Assert.Equal(result.Estimate.Blur, BlurJson.Parse(BlurJson.Format(result.Estimate.Blur)));
        AssertAbove(
            blurred.Psnr(paint, (x, y) => Radius(x, y) < 1) + 3,
            result.Picture.Psnr(paint, (x, y) => Radius(x, y) < 1)
        );
        AssertAbove(55, result.Picture.Psnr(blurred, (x, y) => Radius(x, y) > 1.5));
    }

    private static Shot Along(Picture scene, SegmentBlur blur)
    {
        double LengthAt(int position) => blur.Segments.Last(segment => segment.Start <= position).Length.Value;
        double[] lengths = [.. Enumerable.Range(0, Math.Max(scene.Width, scene.Height)).Select(LengthAt)];
        return new Shot(
            Camera.Noisy(
                Camera.Sweep(scene, (x, y, t) => (t * lengths[blur.AsLanes ? y : x], 0), lengths.Max()),
                0.003
            ),
            scene
        );
    }

    private static void AssertSegment(Segment segment, int start, double length)
    {
        Assert.InRange(segment.Start, start - 6, start + 6);
        Assert.Equal(length, segment.Length.Value, 0.35);
        Assert.InRange(segment.Uncertainty.Value, 0.001, 0.4);
    }
}
