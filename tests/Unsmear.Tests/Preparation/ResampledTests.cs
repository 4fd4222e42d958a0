using System.Text;
using NetVips;
using Unsmear.Blurs;
using Unsmear.Files;
using Unsmear.Tests.Cli;
using Unsmear.Text;

namespace Unsmear.Tests.Preparation;

public class ResampledTests : Workspace
{
    [Theory]
    [InlineData(14, 0, Fields.Auto)]
    [InlineData(-9, 11, Fields.Auto)]
    [InlineData(12, 6, Fields.Bottom)]
    public void An_interlaced_still_becomes_its_first_fields_moment(int across, int down, Fields fields)
    {
        (Picture frame, Picture[] moments) = Interlaced(across, down);
        Restoration result = Restorer.Restore(frame, new RestoreOptions { Fields = fields });
        Assert.Equal([Noticed.Interlaced], result.Estimate.Noticed);
        Assert.InRange(result.Estimate.Blur.Typical.DistanceTo(new Smear(across, down)), 0, 1);
        AssertAbove(6, new Shot(frame, moments[fields == Fields.Bottom ? 1 : 0]).GainOf(result.Picture));
        Assert.Empty(
            Restorer
                .Estimate(
                    frame,
                    new RestoreOptions
                    {
                        Fields = Fields.None,
                        Length = 9,
                        Angle = 0,
                    }
                )
                .Noticed
        );
    }

    [Fact]
    public void A_mover_before_a_fixed_camera_loses_its_comb_and_the_background_keeps_its_rows()
    {
        Picture[] moments =
        [
            .. ((int[])[120, 132]).Select(left =>
            {
                var canvas = new Canvas(Scene.Leaves(320, 240));
                canvas.Disc(left, 120, 50, 0.95);
                return canvas.Picture;
            }),
        ];
        Picture frame = Camera.Noisy(Pixels.Of(320, 240, 1, (x, y, _) => moments[y % 2].At(x, y)), 0.003);
        Restoration result = Restorer.Restore(frame);
        Assert.Equal(
            (BlurKind.None, Noticed.Interlaced),
            (result.Estimate.Blur.Kind, Assert.Single(result.Estimate.Noticed))
        );
        AssertAbove(8, new Shot(frame, moments[0]).GainOf(result.Picture));
        AssertAbove(38, result.Picture.Psnr(frame, (x, _) => x > 210));
    }

    [Fact]
    public void Interlaced_video_stays_interlaced()
    {
        (Picture frame, Picture[] moments) = Interlaced(12, 0);
        byte[] header = Encoding.ASCII.GetBytes($"YUV4MPEG2 W{frame.Width} H{frame.Height} F25:1 It Cmono\nFRAME\n"),
            pixels = new byte[frame.Width * frame.Height];
        frame.CopyToBytes(pixels);
        File.WriteAllBytes(PathOf("in.y4m"), [.. header, .. pixels]);
        Assert.Equal(
            "interlaced",
            Succeed("restore", PathOf("in.y4m"), "-o", PathOf("out.y4m"), "--json")
                .Lines.Single()
                .GetProperty("noticed")[0]
                .GetString()
        );
        byte[] written = File.ReadAllBytes(PathOf("out.y4m"));
        Assert.Equal(header, written[..header.Length]);
        Picture woven = Pixels.Of(frame.Width, frame.Height, 1, (x, y, _) => moments[y % 2].At(x, y));
        AssertAbove(
            5,
            new Shot(frame, woven).GainOf(Picture.FromBytes(written.AsSpan(header.Length), frame.Width, frame.Height))
        );
    }

    [Theory]
    [InlineData(0, 0, 30)]
    [InlineData(1, 0, 0)]
    [InlineData(0, 1, 100)]
    [InlineData(1, 1, 135)]
    public void A_mosaic_in_any_phase_stays_one(int across, int down, double angle)
    {
        Shot colour = Camera.Smear(Scene.Leaves(330, 291, channels: 3), 14, angle, 0.003);
        var shot = new Shot(Sampled(colour.Blurred), Sampled(colour.Truth));
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Equal([Noticed.Mosaic], result.Estimate.Noticed);
        AssertAbove(3, shot.GainOf(result.Picture));

        Picture Sampled(Picture picture) =>
            Pixels.Of(picture.Width, picture.Height, 1, (x, y, _) =>
                ((x + across) % 2) + ((y + down) % 2) is var channel
                    ? picture.At(x, y, channel) * (1 - (0.4 * Math.Abs(channel - 1)))
                    : 0
            );
    }

    [Theory]
    [InlineData(4, 4, Enums.Kernel.Nearest)]
    [InlineData(2.3, 2.3, Enums.Kernel.Nearest)]
    [InlineData(1.7, 1.7, Enums.Kernel.Linear)]
    [InlineData(3.4, 2.6, Enums.Kernel.Cubic)]
    public void An_enlargement_is_restored_at_its_own_scale(double across, double down, Enums.Kernel filter)
    {
        Shot small = Camera.Smear(Scene.Leaves(240, 190), 10, 20);
        var shot = new Shot(Enlarged(small.Blurred, across, down, filter), Enlarged(small.Truth, across, down, filter));
        Smear smear = new(Smear.Of(10, 20).X * across, Smear.Of(10, 20).Y * down);
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Equal([Noticed.Enlarged], result.Estimate.Noticed);
        Assert.InRange(result.Estimate.Blur.Typical.DistanceTo(smear), 0, 1.5);
        AssertAbove(4, shot.GainOf(result.Picture));
        AssertAbove(
            4,
            shot.GainOf(
                Restorer
                    .Restore(shot.Blurred, new RestoreOptions { Length = smear.Length, Angle = smear.Angle })
                    .Picture
            )
        );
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
    public void A_kernel_is_stated_in_the_inputs_pixels()
    {
        Shot small = Camera.Take(Scene.Leaves(240, 190), Camera.Curved(12, 20, 0.2, 0), 13);
        var shot = new Shot(
            Enlarged(small.Blurred, 3, 3, Enums.Kernel.Cubic),
            Enlarged(small.Truth, 3, 3, Enums.Kernel.Cubic)
        );
        Plane kernel = Trail.Draw([
            .. Enumerable
                .Range(0, 200)
                .Select(i => Camera.Curved(36, 20, 0.2, 0)(0, 0, (i - 99.5) / 200))
                .Select(at => (at.X, at.Y, 1.0)),
        ]);
        AssertAbove(
            4,
            shot.GainOf(Restorer.Restore(shot.Blurred, new RestoreOptions { Blur = Trail.ToBlur(kernel) }).Picture)
        );
    }

    [Theory]
    [InlineData(60)]
    [InlineData(90)]
    public void The_blocks_of_a_JPEG_are_no_enlargement(int quality)
    {
        using Image image = ImageOf(Camera.Smear(Scene.Leaves(420, 420), 25, 35, 0.002).Blurred);
        using var file = new MemoryStream(image.JpegsaveBuffer(q: quality));
        Assert.Empty(Restorer.Estimate(PictureFile.Read(file).Picture).Noticed);
    }

    [Fact]
    public void A_recorders_frame_that_is_zoomed_in_a_player_is_all_noticed()
    {
        (Picture frame, Picture[] moments) = Interlaced(12, 0);
        var shot = new Shot(Shown(frame), Shown(moments[0]));
        Outcome outcome = Succeed(
            "restore",
            Save("in.png", shot.Blurred),
            "-o",
            PathOf("out.png"),
            "--json",
            "--report",
            PathOf("r.html")
        );
        Assert.Equal(
            ["bars", "enlarged", "interlaced", "overlay"],
            outcome.Lines.Single().GetProperty("noticed").EnumerateArray().Select(each => each.GetString()).Order()
        );
        Assert.All([outcome.Errors, File.ReadAllText(PathOf("r.html"))], text =>
            Assert.Matches("Noticed .*an overlay.*interlaced fields", text)
        );
        AssertAbove(4, shot.GainOf(PictureFile.Read(PathOf("out.png")).Picture));

        static Picture Shown(Picture picture)
        {
            var canvas = new Canvas(
                Pixels.Of(picture.Width, picture.Height, 1, (x, y, _) =>
                    y < 21 || y > picture.Height - 22 ? 0 : picture.At(x, y)
                )
            );
            canvas.Text("2031-04-07 2114", 31, 36, 2, 0);
            canvas.Text("2031-04-07 2114", 30, 35, 2, 1);
            return Enlarged(canvas.Picture, 2.5, 2.5, Enums.Kernel.Cubic);
        }
    }

    [Theory]
    [InlineData("--mosaic bayer", 3, 60, 1, "in colour")]
    [InlineData("--mosaic bayer", 1, 5, 1, "at least 16 pixels")]
    [InlineData("--fields top", 1, 3, 1, "needs 16 pixels")]
    [InlineData("--fields top --mosaic bayer", 1, 60, 2, "cannot be both")]
    [InlineData("--fields bottom --method wiener", 1, 60, 2, "as it is")]
    public void A_layout_that_cannot_be_gets_one_line(
        string options,
        int channels,
        int height,
        int status,
        string cause
    )
    {
        Outcome outcome = Run([
            "restore",
            Save("in.png", Scene.Leaves(80, height, 1, channels)),
            .. options.Split(' '),
        ]);
        Assert.Equal(status, outcome.Status);
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal(["in.png"], Contents);
    }

    [Fact]
    public void The_layout_and_what_was_noticed_are_stored()
    {
        var options = new RestoreOptions { Fields = Fields.Bottom, Mosaic = Mosaic.None };
        Assert.Equal(options, OptionsJson.Parse(OptionsJson.Format(options)));
        var page = new PageResult(
            new Estimate(new LineBlur(9, 0), 0.9, 0.01) { Noticed = [Noticed.FieldOfView, Noticed.Levels] }
        );
        Assert.Equal(
            page.Estimate.Noticed,
            JsonLine
                .Read(JsonLine.Of(writer => ResultJson.Write(writer, page)), "It", fields =>
                    ResultJson.Read(fields, null)
                )
                .Estimate.Noticed
        );
    }

    // The second field is exposed one smear later.
    private static (Picture Frame, Picture[] Moments) Interlaced(int across, int down)
    {
        Shot shot = Camera.Take(Scene.Leaves(400, 331), (_, _, t) => (across * t, down * t), 16, 0);
        Box first = shot.Truth.Bounds.Grown(-16, -16),
            second = first.Moved(-across, -down);
        Picture[] fields = [shot.Blurred.Crop(first), shot.Blurred.Crop(second)];
        return (
            Camera.Noisy(Pixels.Of(first.Width, first.Height, 1, (x, y, _) => fields[y % 2].At(x, y)), 0.004),
            [shot.Truth.Crop(first), shot.Truth.Crop(second)]
        );
    }

    private static Image ImageOf(Picture picture)
    {
        var bytes = new byte[picture.Width * picture.Height];
        picture.CopyToBytes(bytes);
        return Image.NewFromMemoryCopy<byte>(bytes, picture.Width, picture.Height, 1, Enums.BandFormat.Uchar);
    }

    private static Picture Enlarged(Picture picture, double across, double down, Enums.Kernel filter)
    {
        using Image small = ImageOf(picture),
            large = small.Resize(across, filter, vscale: down);
        return Picture.FromBytes(large.WriteToMemory<byte>(), large.Width, large.Height);
    }
}
