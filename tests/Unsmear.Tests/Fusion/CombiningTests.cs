namespace Unsmear.Tests.Fusion;

public class CombiningTests
{
    private static readonly Box View = new(40, 40, 240, 180);
    private static readonly Picture Leaves = Scene.Leaves(320, 260);

    private static FusedStill Fuse(IEnumerable<Picture> frames, FuseOptions options) =>
        Fuser.Fuse([.. frames], options, null, TestContext.Current.CancellationToken);

    private static Shot[] Still(int count) => Film.Moving(Leaves, View, count, i => (3 * i, -2 * i), _ => (0, 0), 0.03);

    [Theory]
    [InlineData(Combine.Mean, 7)]
    [InlineData(Combine.Median, 5.5)]
    public void The_mean_and_the_median_take_away_the_noise(Combine way, double least)
    {
        static bool Shared(int x, int y) => x is > 30 and < 210 && y is > 20 and < 160;
        Shot[] shots = Still(8);
        FusedStill still = Fuse(shots.Select(shot => shot.Blurred), new FuseOptions { Frame = 1, Combine = way });
        Assert.Equal(way, still.Combine);
        AssertAbove(shots[0].Blurred.Psnr(shots[0].Truth, Shared) + least, still.Picture.Psnr(shots[0].Truth, Shared));
    }

    [Fact]
    public void Accumulation_takes_each_direction_from_the_frame_that_is_sharp_in_it()
    {
        Shot[] shots = Film.Moving(Leaves, View, 4, i => (2 * i, i), i => (12, 45 * i));
        double GainOf(Combine way) =>
            shots[0]
                .GainOf(Fuse(shots.Select(shot => shot.Blurred), new FuseOptions { Frame = 1, Combine = way }).Picture);
        AssertAbove(GainOf(Combine.Mean) + 2, GainOf(Combine.Accumulate));
    }

    [Fact]
    public void Tangled_paths_are_measured_together()
    {
        Shot[] shots =
        [
            .. Enumerable
                .Range(0, 5)
                .Select(i => new Shot(
                    Camera.Noisy(
                        Camera
                            .Sweep(
                                Leaves,
                                (_, _, t) =>
                                    (
                                        6 * Math.Sin((2 * Math.PI * t) + i),
                                        5 * Math.Sin((2 * (1 + (i % 2)) * Math.PI * t) + (2.3 * i) + 1)
                                    ),
                                60
                            )
                            .Crop(View),
                        0.005,
                        i
                    ),
                    Leaves.Crop(View)
                )),
        ];
        FusedStill still = Fuse(shots.Select(shot => shot.Blurred), new FuseOptions { Frame = 1 });
        Assert.Equal((Combine.Solve, BlurKind.Path), (still.Combine, still.Estimate.Blur.Kind));
        AssertAbove(7, shots[0].GainOf(still.Picture));
    }

    [Fact]
    public void A_rolling_shutters_wobble_is_taken_up_by_the_flow()
    {
        Picture truth = Leaves.Crop(View);
        Picture[] frames =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(i =>
                    Camera.Noisy(
                        Camera
                            .Sweep(Leaves, (_, y, _) => (Math.Min(i, 1) * 2.5 * Math.Sin((y / 30) + i), 0), 0)
                            .Crop(View),
                        0.02,
                        i
                    )
                ),
        ];
        AssertAbove(
            frames[0].Psnr(truth) + 3,
            Fuse(frames, new FuseOptions { Frame = 1, Combine = Combine.Mean }).Picture.Psnr(truth)
        );
    }

    [Fact]
    public void A_way_that_is_named_is_obeyed_though_it_gains_nothing()
    {
        Shot[] shots = Film.Moving(Leaves, View, 3, i => (3 * i, 0), i => (i == 2 ? 0 : 14, 80 * i), 0.03);
        Picture[] frames = [shots[0].Blurred, shots[1].Blurred, Camera.Noisy(shots[2].Truth, 0.001)];
        Assert.True(
            Fuse(frames, new FuseOptions { Frame = 3, Combine = Combine.Solve })
                is { IsFused: true, Combine: Combine.Solve }
        );
    }

    [Fact]
    public void Frames_that_are_not_named_have_no_part()
    {
        Picture[] frames = [.. Still(6).Select(shot => shot.Blurred)];
        var options = new FuseOptions
        {
            Frame = 2,
            FrameSet = FrameSet.Parse("2,4-"),
            Combine = Combine.Mean,
        };
        FusedStill still = Fuse(frames, options);
        Assert.Equal(
            [(2, null), (3, Omission.Excluded), (4, null), (5, null), (6, null)],
            still.Frames.Select(frame => (frame.Number, frame.LeftOut))
        );
        frames[2] = frames[2].Select(v => v + 0.05);
        AssertAbove(60, Fuse(frames, options).Picture.Psnr(still.Picture));
    }

    [Fact]
    public void Four_corners_give_the_thing_square_on()
    {
        // The scene's own pixel at each place of a frame, seen aslant.
        static (double X, double Y) Source(double x, double y) => (x / (1 + (0.0012 * x)), y / (1 + (0.0012 * x)));
        static double[] Corner(double x, double y) =>
            [((x - 0.5) / (1 - (0.0012 * (x - 0.5)))) + 0.5, ((y - 0.5) / (1 - (0.0012 * (x - 0.5)))) + 0.5];
        Picture flat = Camera.Defocus(Leaves, 4, 0).Blurred,
            aslant = Camera.Sweep(flat, (x, y, _) => (x - Source(x, y).X, y - Source(x, y).Y), 0);
        var corners = new Corners([.. Corner(60, 50), .. Corner(180, 50), .. Corner(180, 130), .. Corner(60, 130)]);
        Picture still = Fuse(
            Enumerable.Range(0, 3).Select(i => Camera.Noisy(aslant, 0.01, i)),
            new FuseOptions { Corners = corners, Combine = Combine.Mean }
        ).Picture;
        Picture wanted = new(
            flat.Crop(new Box(60, 50, 120, 80))
                .Planes[0]
                .Scaled((still.Width / 120.0, still.Height / 80.0), still.Width, still.Height)
        );
        AssertAbove(35, still.Psnr(wanted));
    }

    [Theory]
    [InlineData("3-9,12,15-", "3-9,12,15-")]
    [InlineData("7, 2 - 4,5,3", "2-5,7")]
    [InlineData("4-,9-11", "4-")]
    public void A_list_of_frames_is_read_and_written(string text, string written) =>
        Assert.Equal(written, $"{FrameSet.Parse(text)}");

    [Theory]
    [InlineData("")]
    [InlineData("3,")]
    [InlineData("-4")]
    [InlineData("0-4")]
    [InlineData("5-3")]
    [InlineData("1-2-3")]
    [InlineData("2.5")]
    [InlineData("99999999999")]
    public void What_is_no_list_of_frames_is_refused(string text) =>
        Assert.Throws<UnsmearException>(() => FrameSet.Parse(text));
}
