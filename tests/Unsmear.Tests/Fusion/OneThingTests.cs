namespace Unsmear.Tests.Fusion;

public class OneThingTests
{
    private static readonly Picture Road = Scene.Leaves(320, 140, 4).Select(v => 0.3 + (0.3 * v));

    // Like labels that differ in their number alone.
    private static Picture Frame(int seed, double? left, string text = "4827", double top = 45)
    {
        var canvas = new Canvas(Road.Select(v => v));
        if (left is { } x)
        {
            canvas.Slab(x, top, 96, 50, 6, 0.1);
            canvas.Slab(x + 8, top + 8, 80, 34, 2, 0.9);
            canvas.Text(text, x + 13, top + 15, 3, 0.05);
        }

        return Camera.Noisy(canvas.Picture, 0.01, seed);
    }

    private static FusedStill Follow(IEnumerable<Picture> frames, int number, int left) =>
        Fuser.Fuse(
            [.. frames],
            new FuseOptions
            {
                Frame = number,
                Region = new Box(left - 4, 41, 104, 58),
                Combine = Combine.Mean,
            },
            null,
            TestContext.Current.CancellationToken
        );

    private static int[] Used(FusedStill still) =>
        [.. still.Frames.Where(frame => frame.Weight > 0).Select(frame => frame.Number)];

    [Fact]
    public void A_track_ends_where_the_thing_leaves_though_its_very_twin_follows()
    {
        FusedStill still = Follow(Enumerable.Range(0, 21).Select(i => Frame(i, (i % 7 * 52) - 44)), 11, 112);
        Assert.All(Used(still), number => Assert.InRange(number, 8, 14));
        Assert.Equal([9, 10, 11, 12, 13], Used(still).Intersect([9, 10, 11, 12, 13]));
        Assert.Equal(Omission.OutOfView, still.Frames[17].LeftOut);
    }

    [Theory]
    [InlineData(2, new[] { 1, 2, 3, 6, 7, 8, 9 })]
    [InlineData(4, new[] { 1, 2, 3 })]
    public void A_thing_may_be_hidden_only_for_a_few_frames(int hidden, int[] used) =>
        Assert.Equal(
            used,
            Used(
                Follow(
                    Enumerable.Range(0, 9).Select(i => Frame(i, i >= 3 && i < 3 + hidden ? null : 20 + (22 * i))),
                    2,
                    42
                )
            )
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_loose_box_over_rails_does_no_harm(int seed)
    {
        var ground = new Canvas(Scene.Leaves(320, 180, seed));
        for (int y = 20; y < 170; y += 22)
        {
            ground.Slab(0, y, 320, 5, 0, 0.1);
        }

        Shot[] shots = Film.Passing(ground.Picture, new Box(20, 50, 120, 80), 5, 34);
        FusedStill still = Fuser.Fuse(
            [.. shots.Select(shot => shot.Blurred)],
            new FuseOptions { Frame = 3, Region = new Box(60, 20, 240, 150) },
            null,
            TestContext.Current.CancellationToken
        );
        AssertAbove(-0.3, shots[2].GainOf(still.Picture));
    }

    [Fact]
    public void A_like_thing_that_takes_its_place_is_left_out_and_named()
    {
        FusedStill still = Follow(
            Enumerable.Range(0, 8).Select(i => Frame(i, 20 + (22 * i), i < 5 ? "4827" : "9153")),
            3,
            64
        );
        Assert.Equal([1, 2, 3, 4, 5], Used(still));
        Assert.All(still.Frames.Skip(5), frame => Assert.Equal(Omission.AnotherThing, frame.LeftOut));
    }

    [Theory]
    [InlineData(Combine.Auto)]
    [InlineData(Combine.Accumulate)]
    [InlineData(Combine.Mean)]
    [InlineData(Combine.Median)]
    public void The_still_shows_what_only_its_own_frame_saw(Combine way)
    {
        static bool OnLabel(int x, int y) => x is > 102 and < 194 && y is > 47 and < 93;
        Picture[] frames = [.. Enumerable.Range(0, 7).Select(i => Frame(i, i == 3 ? 100 : null))];
        FusedStill still = Fuser.Fuse(
            frames,
            new FuseOptions { Frame = 4, Combine = way },
            null,
            TestContext.Current.CancellationToken
        );
        AssertAbove(42, still.Picture.Psnr(frames[3], OnLabel));
        AssertAbove(frames[3].Psnr(Road, (x, _) => x > 230) + 3, still.Picture.Psnr(Road, (x, _) => x > 230));
    }

    [Fact]
    public void A_box_that_is_lost_at_once_says_what_to_try() =>
        Assert.Contains(
            "tighter box",
            Assert.Throws<UnsmearException>(() => Follow([Frame(1, 60), Frame(2, null), Frame(3, null)], 1, 60)).Message
        );
}
