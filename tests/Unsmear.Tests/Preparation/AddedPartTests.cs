namespace Unsmear.Tests.Preparation;

public class AddedPartTests
{
    private static readonly Lazy<Shot> Photo = new(() =>
        Camera.Take(Scene.Leaves(400, 330, seed: 3, channels: 3), Camera.Straight(15, 50), 15, 0.004, linearLight: true)
    );

    private static readonly Dictionary<string, Action<Canvas>> Additions = new()
    {
        ["one green bar"] = canvas => Fill(canvas, (x, _) => x >= 320, 0.1, 0.6, 0.2),
        ["uneven white border"] = canvas => Fill(canvas, (x, y) => x < 9 || x >= 350 || y < 31 || y >= 303, 1),
        ["panels with print"] = canvas =>
        {
            Fill(canvas, (x, y) => y < 40 || x < 90, 0.95);
            Fill(canvas, (_, y) => y < 22, 0.2, 0.3, 0.7);
            canvas.Text("MESSAGES 12", 8, 4, 2, 1);
            Array.ForEach([60, 90, 120], top => canvas.Text("USER 7", 6, top, 2, 0.1));
        },
        ["ellipse"] = canvas => Fill(canvas, (x, y) => double.Hypot((x - 190) / 180.0, (y - 150) / 145.0) > 1, 0),
        ["turned scan"] = canvas =>
            Fill(
                canvas,
                (x, y) => Math.Abs(x - 188 + (0.15 * (y - 153))) > 160 || Math.Abs(y - 153 - (0.15 * (x - 188))) > 124,
                1
            ),
        ["yellow clock"] = canvas =>
        {
            canvas.Text("2031-04-07 2114", 151, 281, 2, 0);
            canvas.Text("2031-04-07 2114", 150, 280, 2, 1, 1, 0);
        },
        ["caption on a plate"] = canvas =>
        {
            Fill(canvas, (x, y) => x is >= 100 and < 270 && y is >= 130 and < 166, 0);
            canvas.Text("ENRS 03-AM", 124, 141, 2, 1);
        },
    };

    [Theory]
    [InlineData("one green bar", Noticed.Bars)]
    [InlineData("uneven white border", Noticed.Bars)]
    [InlineData("panels with print", Noticed.Bars)]
    [InlineData("ellipse", Noticed.FieldOfView)]
    [InlineData("turned scan", Noticed.FieldOfView)]
    [InlineData("yellow clock", Noticed.Overlay)]
    [InlineData("caption on a plate", Noticed.Overlay)]
    public void What_was_added_stays_and_the_rest_is_restored(string addition, Noticed noticed)
    {
        var shot = new Shot(With(Photo.Value.Blurred, addition), With(Photo.Value.Truth, addition));
        foreach (RestoreOptions options in (RestoreOptions[])[new(), new() { Length = 15, Angle = 50 }])
        {
            Restoration result = Restorer.Restore(shot.Blurred, options);
            Assert.Equal([noticed], result.Estimate.Noticed);
            AssertAbove(4, shot.GainOf(result.Picture));
            AssertAbove(
                45,
                result.Picture.Psnr(shot.Blurred, (x, y) =>
                    Math.Abs(shot.Blurred.At(x, y, 2) - Photo.Value.Blurred.At(x, y, 2)) > 0.05
                )
            );
        }
    }

    [Fact]
    public void A_dark_sky_is_no_bar_and_a_shop_sign_is_no_caption()
    {
        Picture leaves = Scene.Leaves(400, 330, seed: 3, channels: 3);
        var canvas = new Canvas(
            Pixels.Of(400, 330, 3, (x, y, c) => y < 90 + (x / 50 % 3 * 14) ? 0.01 : leaves.At(x, y, c))
        );
        canvas.Slab(60, 240, 280, 44, 0, 0.95);
        canvas.Text("UNSMEAR 24-7", 80, 250, 3, 0.05);
        Assert.Empty(
            Restorer
                .Estimate(Camera.Take(canvas.Picture, Camera.Straight(9, 25), 9, 0.004, linearLight: true).Blurred)
                .Noticed
        );
    }

    [Fact]
    public void Places_are_stated_and_reported_in_the_input()
    {
        Shot steps = Camera.Take(
            Scene.Leaves(520, 260),
            (x, y, t) => Camera.Straight(x < 274 ? 9 : 19, 0)(x, y, t),
            19
        );
        Picture barred = Pixels.Of(steps.Blurred.Width + 60, steps.Blurred.Height, 1, (x, y, _) =>
            x < 60 ? 0 : steps.Blurred.At(x - 60, y)
        );
        Restoration result = Restorer.Restore(barred, new RestoreOptions { Blur = SegmentBlur.Parse("0-320,320-") });
        Assert.Equal(
            [(true, 9), (false, 19)],
            Assert
                .IsType<SegmentBlur>(result.Estimate.Blur)
                .Segments.Select(each => (each.End == 320, Math.Round(each.Length!.Value)))
        );
        AssertAbove(4, steps.GainOf(result.Picture.Crop(steps.Blurred.Bounds.Moved(60, 0))));
        Assert.Contains(
            "nothing of the photo",
            Assert
                .Throws<UnsmearException>(() =>
                    Restorer.Estimate(barred, new RestoreOptions { Measure = new Box(5, 5, 50, 99) })
                )
                .Message
        );
    }

    [Fact]
    public void A_published_method_takes_the_picture_as_it_is() =>
        Assert.Empty(
            Restorer
                .Estimate(
                    With(Photo.Value.Blurred, "one green bar"),
                    new RestoreOptions
                    {
                        Length = 15,
                        Angle = 50,
                        Method = new NamedMethod(Method.Wiener),
                    }
                )
                .Noticed
        );

    private static Picture With(Picture picture, string addition)
    {
        var canvas = new Canvas(picture.Clone());
        Additions[addition](canvas);
        return canvas.Picture;
    }

    private static void Fill(Canvas canvas, Func<int, int, bool> covers, params double[] colour) =>
        canvas.Paint(
            0,
            0,
            canvas.Picture.Width,
            canvas.Picture.Height,
            (x, y) => covers((int)x, (int)y) ? -9 : 9,
            (_, _, c) => colour[c % colour.Length]
        );
}
