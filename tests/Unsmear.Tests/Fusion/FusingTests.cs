namespace Unsmear.Tests.Fusion;

public class FusingTests
{
    private static readonly Box View = new(70, 40, 220, 170);
    private static readonly Picture Leaves = Scene.Leaves(360, 250);
    private static readonly Shot[] Belt = Film.Moving(
        Leaves,
        View,
        5,
        i => (21.3 * (i - 2), 2.1 * (i - 2)),
        _ => (12.8, 174.37),
        0.02
    );
    private static readonly Shot[] Hand = Film.Moving(
        Leaves,
        View,
        5,
        i => (11 * Math.Sin(2.0 * i), 9 * Math.Cos(3.1 * i)),
        i => (11 + i, 37 * i)
    );

    private static FusedStill Fuse(IEnumerable<Shot> shots, FuseOptions options = null) =>
        Fuse(shots.Select(shot => shot.Blurred), options);

    private static FusedStill Fuse(IEnumerable<Picture> frames, FuseOptions options = null) =>
        Fuser.Fuse([.. frames], options ?? new FuseOptions { Frame = 3 }, null, TestContext.Current.CancellationToken);

    private static double Alone(Shot shot) => shot.GainOf(Restorer.Restore(shot.Blurred).Picture);

    private static Picture Painted(Picture frame, Action<Canvas> paint)
    {
        var canvas = new Canvas(frame.Select(value => value));
        paint(canvas);
        return canvas.Picture;
    }

    [Fact]
    public void A_belt_gives_its_motion_and_its_smear_and_beats_one_frame()
    {
        FusedStill still = Fuse(Belt);
        AssertAbove(Alone(Belt[2]) + 1.2, Belt[2].GainOf(still.Picture));
        Assert.All(still.Frames.Index(), each =>
        {
            Assert.Equal(21.3 * (each.Index - 2), each.Item.Motion.X, 0.15);
            Assert.Equal(2.1 * (each.Index - 2), each.Item.Motion.Y, 0.15);
            Assert.Equal(12.8, ((LineBlur)each.Item.Blur).Length, 0.4);
        });
        Assert.Equal(1, still.Frames.Sum(frame => frame.Weight), 1e-3);
    }

    [Fact]
    public void The_learned_prior_adds_to_a_fused_still()
    {
        (FusedStill learned, FusedStill classic) = (
            Fuse(Belt),
            Fuse(Belt.Select(shot => shot.Blurred), new FuseOptions { Frame = 3, Prior = Prior.Classic })
        );
        Assert.Equal((Prior.Learned, Prior.Classic), (learned.Prior, classic.Prior));
        AssertAbove(Belt[2].GainOf(classic.Picture) + 0.2, Belt[2].GainOf(learned.Picture));
    }

    [Fact]
    public void Unlike_smears_fill_each_others_gaps()
    {
        FusedStill still = Fuse(Hand);
        AssertAbove(Alone(Hand[2]) + 3, Hand[2].GainOf(still.Picture));
        Assert.All(still.Frames.Index(), each =>
            Assert.InRange(
                each.Item.Blur.Typical.DistanceTo(new LineBlur(11 + each.Index, 37 * each.Index).Typical),
                0,
                0.7
            )
        );
    }

    [Fact]
    public void The_sharpest_frame_is_the_still_unless_one_is_named() =>
        Assert.Equal(
            4,
            Fuse(
                Film.Moving(Leaves, View, 5, i => (3.3 * i, 0), i => (i == 3 ? 4 : 13, 50 * i)),
                new FuseOptions()
            ).Frame
        );

    [Fact]
    public void A_passer_by_leaves_no_ghost()
    {
        static bool Crossed(int x, int y) => y is > 60 and < 110 && x is > 20 and < 200;
        FusedStill still = Fuse(
            Hand.Select(
                (shot, i) =>
                    i == 2
                        ? shot.Blurred
                        : Painted(shot.Blurred, canvas => canvas.Disc(20 + (45 * i), 85, 16, 0.98 * (i % 2)))
            )
        );
        AssertAbove(Fuse(Hand).Picture.Psnr(Hand[2].Truth, Crossed) - 1.5, still.Picture.Psnr(Hand[2].Truth, Crossed));
    }

    [Fact]
    public void A_burnt_in_clock_is_not_strewn_over_the_scene()
    {
        static bool Beside(int x, int y) => y < 45 && x is (> 15 and < 62) or (> 150 and < 200);
        FusedStill still = Fuse(
            Belt.Select((shot, i) => Painted(shot.Blurred, canvas => canvas.Text($"12-3{i}", 76, 14, 2, 1)))
        );
        AssertAbove(Belt[2].Blurred.Psnr(Belt[2].Truth, Beside) + 3, still.Picture.Psnr(Belt[2].Truth, Beside));
    }

    [Fact]
    public void A_repeated_frame_and_a_stray_one_change_nothing_and_are_named()
    {
        Picture stray = Camera.Noisy(Scene.Leaves(View.Width, View.Height, seed: 8), 0.01);
        FusedStill still = Fuse([.. Hand[..4].Select(shot => shot.Blurred), Hand[3].Blurred, stray, Hand[4].Blurred]);
        Assert.Equal(
            [null, null, null, null, Omission.Repeated, Omission.Unmatched, null],
            still.Frames.Select(frame => frame.LeftOut)
        );
        Assert.Equal(Hand[2].GainOf(Fuse(Hand).Picture), Hand[2].GainOf(still.Picture), 0.1);
    }

    [Fact]
    public void Copies_of_one_frame_give_that_frame_restored_alone()
    {
        FusedStill still = Fuse([Hand[2], Hand[2], Hand[2]]);
        Assert.False(still.IsFused);
        Assert.Equal(Alone(Hand[2]), Hand[2].GainOf(still.Picture), 0.01);
    }

    [Fact]
    public void A_frame_that_is_far_better_than_the_others_is_given_as_it_is()
    {
        Shot[] shots = Film.Moving(Leaves, View, 3, i => (3 * i, 0), i => (i == 2 ? 0 : 30, 80 * i), 0.03);
        Picture clean = Camera.Noisy(shots[2].Truth, 0.001);
        FusedStill still = Fuse([shots[0].Blurred, shots[1].Blurred, clean]);
        Assert.False(still.IsFused);
        AssertAbove(100, still.Picture.Psnr(clean));
    }

    [Fact]
    public void A_car_is_followed_and_the_street_stays_as_it_was()
    {
        Shot[] shots = Film.Passing(Scene.Leaves(400, 180, channels: 3), new Box(30, 50, 180, 80), 5, 28);
        var car = new Car(new Box(86, 50, 180, 80), 0, 0);
        FusedStill still = Fuse(shots, new FuseOptions { Frame = 3, Region = new Box(76, 42, 200, 96) });
        Assert.Equal(56, still.Frames[4].Motion.X, 0.3);
        Assert.Equal(14, still.Estimate.Blur.Typical.Length, 0.7);
        AssertAbove(
            shots[2].Blurred.Psnr(shots[2].Truth, car.Covers) + 4,
            still.Picture.Psnr(shots[2].Truth, car.Covers)
        );
        AssertAbove(100, still.Picture.Psnr(shots[2].Blurred, (x, y) => x is < 50 or > 300 || y is < 20 or > 160));
    }

    [Fact]
    public void A_thing_is_followed_as_it_grows_and_turns()
    {
        static bool Inside(int x, int y) => x is > 65 and < 155 && y is > 50 and < 120;
        Shot[] shots = Film.Nearing(Leaves, View, 5, (16, 5), 1.06, 1.5, 0.6);
        FusedStill still = Fuse(shots, new FuseOptions { Frame = 3, Region = new Box(55, 40, 110, 90) });
        Assert.Equal(1.06 * 1.06, still.Frames[4].Motion.Scale, 0.01);
        Assert.Equal(3, still.Frames[4].Motion.Turn, 0.3);
        AssertAbove(shots[2].Blurred.Psnr(shots[2].Truth, Inside) + 4, still.Picture.Psnr(shots[2].Truth, Inside));
    }

    [Fact]
    public void Twice_the_scale_shows_detail_that_no_enlargement_has()
    {
        Shot[] fine = Film.Moving(
            Scene.Page(400, 300),
            new Box(20, 20, 360, 260),
            8,
            i => (0.77 * i, 1.31 * (i * 3 % 8)),
            _ => (0, 0),
            0
        );
        Picture[] frames =
        [
            .. fine.Select((shot, i) => Camera.Noisy(new Picture(shot.Truth.Planes[0].Pooled(2)), 0.004, i)),
        ];
        Picture enlarged = new(Unsmear.Fusion.Composite.Enlarged(frames[0].Planes[0], 2));
        AssertAbove(
            enlarged.Psnr(fine[0].Truth) + 3,
            Fuse(frames, new FuseOptions { Frame = 1, Scale = 2 }).Picture.Psnr(fine[0].Truth)
        );
    }

    [Fact]
    public void Each_field_of_an_interlaced_frame_counts_by_itself()
    {
        Shot[] fields = Film.Moving(Leaves, View, 6, i => (11.2 * (i - 2), 1.3 * (i - 2)), _ => (9, 173.4));
        IEnumerable<Picture> frames = fields
            .Chunk(2)
            .Select(pair => Pixels.Of(View.Width, View.Height, 1, (x, y, _) => pair[y % 2].Blurred.At(x, y)));
        FusedStill still = Fuse(frames, new FuseOptions { Frame = 2 });
        Assert.Equal([Noticed.Interlaced], still.Estimate.Noticed);
        AssertAbove(5, fields[2].GainOf(still.Picture));
    }

    [Fact]
    public void A_change_of_exposure_is_evened_out() =>
        AssertAbove(
            Hand[2].GainOf(Fuse(Hand).Picture) - 0.5,
            Hand[2]
                .GainOf(
                    Fuse(
                        Hand.Select(
                            (shot, i) =>
                                shot.Blurred.Select(value => Math.Round(255 * value * (0.86 + (0.07 * i))) / 255)
                        )
                    ).Picture
                )
        );

    [Theory]
    [InlineData(Combine.Auto)]
    [InlineData(Combine.Accumulate)]
    public void A_change_of_contrast_is_evened_out(Combine way)
    {
        double GainWith(double change) =>
            Hand[2]
                .GainOf(
                    Fuser
                        .Fuse(
                            [
                                .. Hand.Select(
                                    (shot, i) =>
                                        shot.Blurred.Select(value =>
                                            Math.Round(255 * (value + (change * (i - 2) * (value - 0.7)))) / 255
                                        )
                                ),
                            ],
                            new FuseOptions { Frame = 3, Combine = way },
                            null,
                            TestContext.Current.CancellationToken
                        )
                        .Picture
                );
        AssertAbove(GainWith(0) - 0.5, GainWith(0.1));
    }

    [Fact]
    public void The_result_does_not_depend_on_the_threads() =>
        Assert.Equal(Fuse(Hand).Picture.Values(), Work.Alone(() => Fuse(Hand)).Picture.Values());

    [Fact]
    public void What_cannot_be_fused_is_named()
    {
        Picture[] frames = [.. Hand.Select(shot => shot.Blurred)];
        Refused(
            "Frame 2 is 64x48 in grey, but frame 1 is 220x170",
            [frames[0], new Picture(64, 48)],
            new FuseOptions()
        );
        Refused(
            "not show the same scene",
            [.. Enumerable.Range(1, 3).Select(seed => Scene.Leaves(200, 150, seed))],
            new FuseOptions()
        );
        Refused("no frame 9; there are 5", frames, new FuseOptions { Frame = 9 });
        Refused("not among frames 1-2", frames, new FuseOptions { Frame = 4, Frames = (1, 2) });
        Refused("not lie inside", frames, new FuseOptions { Region = new Box(200, 0, 50, 50) });
        Refused("one time for each", frames, new FuseOptions { Times = [0, 1] });

        static void Refused(string cause, Picture[] frames, FuseOptions options) =>
            Assert.Contains(cause, Assert.Throws<UnsmearException>(() => Fuse(frames, options)).Message);
    }
}
