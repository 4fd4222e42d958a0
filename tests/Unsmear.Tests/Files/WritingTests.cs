using NetVips;
using Unsmear.Files;
using static Unsmear.Tests.Files.Made;

namespace Unsmear.Tests.Files;

public class WritingTests : Cli.Workspace
{
    [Theory]
    [InlineData(PictureFormat.Png, SampleDepth.EightBit, 4)]
    [InlineData(PictureFormat.Png, SampleDepth.SixteenBit, 2)]
    [InlineData(PictureFormat.Tiff, SampleDepth.SixteenBit, 4)]
    [InlineData(PictureFormat.Tiff, SampleDepth.FloatingPoint, 1)]
    [InlineData(PictureFormat.Tiff, SampleDepth.FloatingPoint, 3)]
    [InlineData(PictureFormat.WebP, SampleDepth.EightBit, 4)]
    [InlineData(PictureFormat.Bmp, SampleDepth.EightBit, 1)]
    [InlineData(PictureFormat.Bmp, SampleDepth.EightBit, 4)]
    [InlineData(PictureFormat.Pnm, SampleDepth.SixteenBit, 3)]
    [InlineData(PictureFormat.Pfm, SampleDepth.FloatingPoint, 3)]
    public void Depth_alpha_and_an_odd_width_survive(PictureFormat format, SampleDepth depth, int channels)
    {
        Picture picture = Ramp(channels: channels)
            .Select(v =>
                depth switch
                {
                    SampleDepth.EightBit => v,
                    SampleDepth.SixteenBit => Math.Round(v * 60_001) / 65535,
                    _ => (v * 9) - 3,
                }
            );
        PictureFile back = Read(Written(new PictureFile(picture, depth), format));
        Assert.Equal((format, depth), (back.Format, back.Depth));
        AssertClose(picture, back.Picture, 1e-6);
    }

    [Theory]
    [InlineData("jpg")]
    [InlineData("png")]
    [InlineData("webp")]
    [InlineData("tif")]
    public void The_profile_the_resolution_and_EXIF_are_kept(string extension)
    {
        Image tagged = Vips(Ramp())
            .IccTransform("p3", inputProfile: "srgb")
            .Copy(xres: 11.811, yres: 11.811)
            .Mutate(image => image.Set(GValue.RefStrType, "exif-ifd0-Artist", "A. Camera"));
        Succeed(
            "restore",
            Save("in.jpg", tagged.JpegsaveBuffer()),
            "-o",
            PathOf($"out.{extension}"),
            "--length",
            "3",
            "--angle",
            "0"
        );
        using var written = Image.NewFromBuffer(File.ReadAllBytes(PathOf($"out.{extension}")));
        Assert.Equal((byte[])tagged.Get("icc-profile-data"), (byte[])written.Get("icc-profile-data"));
        Assert.True(extension == "webp" || Math.Abs(written.Xres - 11.811) < 0.01);
        Assert.StartsWith("A. Camera", PictureFile.Read(PathOf($"out.{extension}")).Metadata.CameraTags[315].Text);
    }

    [Theory]
    [InlineData(SampleDepth.EightBit)]
    [InlineData(SampleDepth.SixteenBit)]
    [InlineData(SampleDepth.FloatingPoint)]
    public void Pages_of_different_shapes_are_each_restored(SampleDepth depth)
    {
        Picture[] pages = [Smeared.Blurred, Ramp(35, 21, 3), Ramp(9, 31, 2)];
        Succeed("restore", Save("in.tif", Written(new PictureFile(pages, depth), PictureFormat.Tiff)));
        var written = PictureFile.Read(PathOf("in.restored.tif"));
        Assert.Equal((3, depth), (written.Pages.Count, written.Depth));
        AssertAbove(4, Smeared.GainOf(written.Picture));
        AssertClose(pages[2], written.Pages[2], 1e-6);
        Assert.Contains("only TIFF can hold", Run("restore", PathOf("in.tif"), "-o", PathOf("one.png")).OnlyError);
    }

    [Theory]
    [InlineData("два слова [Q=5].PNG")]
    [InlineData("really a png.jpg")]
    [InlineData("@list")]
    public void Any_name_works_and_the_content_decides(string name)
    {
        Succeed(
            "restore",
            Save(name, Written(new PictureFile(Ramp()), PictureFormat.Png)),
            "-o",
            PathOf("да [strip].TIF"),
            "--length",
            "0"
        );
        AssertClose(Ramp(), Load("да [strip].TIF"), 1e-6);
    }

    [Fact]
    public void Inputs_that_would_share_an_output_are_caught_first()
    {
        Cli.Outcome outcome = Run("restore", Save("a/x.png", Ramp()), Save("b/X.png", Ramp()), "-o", PathOf("out"));
        Assert.Equal(2, outcome.Status);
        Assert.Contains("would both be written", outcome.OnlyError);
        Assert.Equal(["a/x.png", "b/X.png"], Contents);
    }

    [Fact]
    public void An_input_is_not_replaced_through_a_link_or_by_another_inputs_result()
    {
        byte[] original = File.ReadAllBytes(Save("in/a.png", Smeared.Blurred));
        Directory.CreateSymbolicLink(PathOf("door"), PathOf("in"));
        Assert.Contains(
            "never replaced",
            Run("restore", PathOf("in/a.png"), "-o", PathOf("door/a.png"), "--overwrite").Errors
        );
        Assert.Contains("never replaced", Run("restore", PathOf("in"), "-o", PathOf("door"), "--overwrite").Errors);
        Assert.Contains(
            "never replaced",
            Run("restore", PathOf("in/a.png"), Save("in/a.restored.png", original), "--overwrite").Errors
        );
        Assert.All(["in/a.png", "in/a.restored.png"], name => Assert.Equal(original, File.ReadAllBytes(PathOf(name))));
    }

    [Fact]
    public void A_full_disk_leaves_the_old_file_and_no_part_of_the_new()
    {
        const int NoSpace = 28;
        string path = Save("out.png", "old");
        Assert.Contains(
            "the disk is full",
            Assert
                .Throws<DiskFullException>(() => SafeFile.Write(path, overwrite: true, stream =>
                    {
                        stream.Write(new byte[100_000]);
                        throw new IOException("No space left on device", NoSpace);
                    }))
                .Message
        );
        Assert.Equal(["out.png"], Contents);
        Assert.Equal("old", File.ReadAllText(path));
    }

    [Fact]
    public void A_folder_that_cannot_be_made_and_an_interruption_each_give_one_line()
    {
        string input = Save("in.png", Smeared.Blurred);
        Assert.Contains("Cannot write", Run("restore", input, "-o", PathOf("in.png/out.png")).OnlyError);
        Cli.Outcome stopped = Pipe([], ["restore", input], new CancellationToken(canceled: true));
        Assert.Equal((130, "unsmear: Interrupted."), (stopped.Status, stopped.OnlyError.Trim()));
        Assert.Equal(["in.png"], Contents);
    }
}
