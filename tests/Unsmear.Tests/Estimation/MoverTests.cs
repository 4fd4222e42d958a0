using Unsmear.Blurs;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Tests.Estimation;

public class MoverTests
{
    private static readonly Picture View = Scene.Leaves(520, 300, 3, channels: 3);
    private static readonly Car[] Cars =
    [
        new(new Box(30, 150, 170, 76), 17, 0),
        new(new Box(260, 50, 110, 50), 10, 20),
        new(new Box(410, 190, 70, 36), 6, 0),
    ];
    private static readonly Shot Traffic = Street.Take(View, Cars);

    [Fact]
    public void Each_car_is_found_unaided_and_the_rest_stays_as_it_was()
    {
        Restoration result = Restorer.Restore(Traffic.Blurred);
        Assert.Equal(3, Assert.IsType<ObjectsBlur>(result.Estimate.Blur).Objects.Count);
        Assert.All(Cars, car => AssertRestored(Traffic, result, car, 2));
        AssertAbove(
            100,
            result.Picture.Psnr(Traffic.Blurred, (x, y) =>
                Cars.All(car => !(car with { Box = car.Box.Grown(22, 22) }).Covers(x, y))
            )
        );
        AssertClose(
            result.Picture,
            Restorer
                .Restore(
                    Traffic.Blurred,
                    new RestoreOptions { Blur = BlurJson.Parse(BlurJson.Format(result.Estimate.Blur)) }
                )
                .Picture,
            0
        );
    }

    [Fact]
    public void Cars_that_touch_keep_their_own_smears()
    {
        Car[] cars = [new(new Box(90, 90, 170, 80), 8, 0), new(new Box(240, 120, 180, 84), 20, 0)];
        Shot shot = Street.Take(View, cars);
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.All(cars, car => AssertRestored(shot, result, car, 1.5));
    }

    [Fact]
    public void A_loose_box_does_nearly_as_well_as_a_tight_one()
    {
        Restoration loose = Boxed(Cars[1].Box.Grown(55, 45)),
            tight = Boxed(Cars[1].Box);
        AssertRestored(Traffic, loose, Cars[1], GainOn(Traffic, tight.Picture, Cars[1]) - 1);
        AssertRestored(Traffic, tight, Cars[1], 2);
        AssertAbove(
            100,
            loose.Picture.Psnr(Traffic.Blurred, (x, y) =>
                !(Cars[1] with { Box = Cars[1].Box.Grown(18, 18) }).Covers(x, y)
            )
        );
    }

    [Fact]
    public void A_picture_that_is_smeared_all_over_is_offered_neither_as_a_thing_nor_as_a_field()
    {
        var spectra = new SpectrumSet(MaskedImage.Of(Camera.Smear(View, 9, 130).Blurred), Gamma.Auto);
        Assert.DoesNotContain(new ObjectProposer().Propose(new SearchContext(spectra, null, default)), thing =>
            thing.Support.Area > 0.95 * spectra.Image.Bounds.Area
        );
        Assert.DoesNotContain(new FieldProposer().Propose(new SearchContext(spectra, null, default)), field =>
            field.Origin == Unsmear.Estimation.Origin.Field
        );
    }

    [Fact]
    public void A_box_around_nothing_that_moved_changes_nothing() =>
        AssertClose(Traffic.Blurred, Boxed(new Box(20, 10, 150, 100)).Picture, 0);

    [Fact]
    public void A_mask_picks_one_car_and_black_stays_as_it_is()
    {
        Car marked = Cars[0] with { Box = Cars[0].Box.Grown(14, 8) };
        Restoration result = Restorer.Restore(
            Traffic.Blurred,
            new RestoreOptions { Mask = Pixels.Of(520, 300, 1, (x, y, _) => marked.Covers(x, y) ? 1 : 0) }
        );
        AssertRestored(Traffic, result, Cars[0], 2);
        AssertAbove(100, result.Picture.Psnr(Traffic.Blurred, (x, y) => !marked.Covers(x, y)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_mask_may_mark_a_part_of_a_picture_that_is_all_smeared(bool isStated)
    {
        Shot shot = Camera.Smear(Scene.Leaves(360, 280), 14, 60);
        Picture mask = Pixels.Of(shot.Blurred.Width, shot.Blurred.Height, 1, (x, _, _) => x < 170 ? 1 / 255.0 : 0);
        Picture result = Restorer
            .Restore(shot.Blurred, new RestoreOptions { Mask = mask, Blur = isStated ? new LineBlur(14, 60) : null })
            .Picture;
        AssertAbove(shot.Blurred.Psnr(shot.Truth, (x, _) => x < 170) + 4, result.Psnr(shot.Truth, (x, _) => x < 170));
        AssertAbove(100, result.Psnr(shot.Blurred, (x, _) => x >= 170));
    }

    [Fact]
    public void An_empty_view_finds_the_cars_though_it_is_shifted_and_lit_otherwise()
    {
        Picture shifted = Camera.Sweep(View, (_, _, _) => (3.4, -2.2), 0);
        Picture empty = Camera.Noisy(
            Pixels.Of(520, 300, 3, (x, y, c) => shifted.At(x, y, c) * (0.7 + (0.0003 * x) + (0.04 * c))),
            0.004,
            seed: 5
        );
        Restoration helped = Restorer.Restore(Traffic.Blurred, new RestoreOptions { EmptyScene = empty });
        Assert.All(Cars, car => AssertRestored(Traffic, helped, car, 2));
        Picture withoutView = Restorer.Restore(Traffic.Blurred, new() { Blur = helped.Estimate.Blur }).Picture;
        AssertAbove(Math.Max(6.5, Traffic.GainOf(withoutView) + 0.4), Traffic.GainOf(helped.Picture));
        Assert.Equal(
            Verdict.Sharp,
            Restorer.Estimate(Camera.Noisy(View, 0.004), new RestoreOptions { EmptyScene = empty }).Verdict
        );
    }

    [Fact]
    public void The_subject_of_a_panned_shot_stays_and_its_background_is_restored()
    {
        var subject = new Car(new Box(170, 100, 180, 84), 0, 0);
        Shot behind = Camera.Take(View, Camera.Straight(19, 0), 19, 0, linearLight: true);
        var shot = new Shot(Street.Take(behind.Blurred, subject).Blurred, Street.Take(behind.Truth, subject).Truth);
        Picture result = Restorer.Restore(shot.Blurred).Picture;
        AssertAbove(3, shot.GainOf(result));
        AssertAbove(40, result.Psnr(shot.Blurred, (subject with { Box = new Box(215, 112, 90, 50) }).Covers));
    }

    [Fact]
    public void Driving_forwards_gives_a_field_that_points_away_from_the_heading()
    {
        Shot shot = Camera.Take(
            Scene.Leaves(440, 400),
            (x, y, t) => (0.07 * t * (x - 200), 0.07 * t * (y - 170)),
            24,
            0.004
        );
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.InRange(
            Assert.IsType<FieldBlur>(result.Estimate.Blur).At(333, 303).Smear.DistanceTo(new Smear(10.5, 10.5)),
            0,
            1.2
        );
        AssertAbove(3, shot.GainOf(result.Picture));
    }

    [Fact]
    public void A_camera_that_rolls_and_swerves_gives_a_bent_field()
    {
        Shot shot = Camera.Take(
            Scene.Leaves(560, 440),
            (x, y, t) => (0.035 * t * (750 - y), (0.035 * t * (x - 280)) + (11 * ((t * t) - (1 / 12.0)))),
            28,
            0.004
        );
        Restoration result = Restorer.Restore(shot.Blurred, new RestoreOptions { Model = BlurKind.Varying });
        Assert.InRange((Assert.IsType<FieldBlur>(result.Estimate.Blur).Grid.Bend - new Smear(0, 11)).Length, 0, 2.5);
        AssertAbove(3.8, shot.GainOf(result.Picture));
    }

    [Fact]
    public void A_sharp_floor_in_perspective_is_left_alone()
    {
        Picture flat = Scene.Leaves(400, 1300, 6);
        Picture floor = Pixels.Of(400, 260, 1, (x, y, _) =>
            Enumerable.Range(0, 8).Average(i => flat.At(x, (int)(1290 * Math.Sqrt((y + (i / 8.0)) / 260))))
        );
        Assert.Equal(BlurKind.None, Restorer.Estimate(Camera.Noisy(floor, 0.004)).Blur.Kind);
    }

    private static Restoration Boxed(Box box) =>
        Restorer.Restore(Traffic.Blurred, new RestoreOptions { Blur = new ObjectsBlur([new MovingObject(box)]) });

    private static double GainOn(Shot shot, Picture result, Car car)
    {
        Func<int, int, bool> near = (car with { Box = car.Box.Grown(8, 8) }).Covers;
        return result.Psnr(shot.Truth, near) - shot.Blurred.Psnr(shot.Truth, near);
    }

    private static void AssertRestored(Shot shot, Restoration result, Car car, double gain)
    {
        MovingObject found = Assert
            .IsType<ObjectsBlur>(result.Estimate.Blur)
            .Objects.MaxBy(thing => thing.Box.Within(car.Box).Area);
        Assert.InRange(found.Smear.Smear.DistanceTo(Smear.Of(car.Length, car.Angle)), 0, 1.5);
        AssertAbove(gain, GainOn(shot, result.Picture, car));
    }
}
