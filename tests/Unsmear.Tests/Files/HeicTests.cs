using Unsmear.Files;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Files;

public class HeicTests : Workspace
{
    private string Heic(string inputs)
    {
        Save("a.png", Smeared.Blurred);
        Running.Shell(Folder, $"{Running.Find("heif-enc")} -q 100 {inputs} -o photo.heic");
        return PathOf("photo.heic");
    }

    [Fact]
    public void A_photo_is_restored_to_a_PNG()
    {
        Succeed("restore", Heic("a.png"));
        Picture result = Load("photo.restored.png");
        AssertAbove(3, Smeared.GainOf(Pixels.Of(result.Width, result.Height, 1, (x, y, _) => result.At(x, y))));
    }

    [Fact]
    public void The_turn_that_EXIF_repeats_is_not_made_again()
    {
        using NetVips.Image turned = Made.Vips(Made.Ramp(96, 64))
            .Mutate(image => image.Set(NetVips.GValue.GIntType, "orientation", 6));
        Save("turned.jpg", turned.JpegsaveBuffer(q: 95));
        string path = Heic("turned.jpg");

        // Only newer encoders also write the turn as the picture's own property, which alone counts.
        bool isTurned = File.ReadAllBytes(path).AsSpan().IndexOf("irot"u8) >= 0;
        Assert.Equal(isTurned ? 64 : 96, PictureFile.Read(path).Picture.Width);
    }

    [Fact]
    public void Each_picture_of_a_burst_is_a_page() =>
        Assert.Equal(2, PictureFile.Read(Heic("a.png a.png")).Pages.Count);

    [Fact]
    public void Its_size_is_checked_before_it_is_decoded() =>
        Assert.Contains(
            "over the limit",
            Assert.Throws<UnsmearException>(() => PictureFile.Read(Heic("a.png"), 1000)).Message
        );

    [Fact]
    public void A_cut_off_photo_gets_one_line()
    {
        byte[] bytes = File.ReadAllBytes(Heic("a.png"));
        Assert.Contains("truncated", Run("restore", Save("photo.heic", bytes[..(bytes.Length / 2)])).OnlyError);
    }

    [Fact]
    public void Without_a_program_for_it_one_line_says_what_to_install()
    {
        Heic("a.png");
        Assert.Matches(
            "^unsmear: photo.heic: [^\n]*apt install libheif-examples[^\n]*$",
            Running.Shell(Folder, "host=$(command -v dotnet); ! PATH=/nowhere \"$host\" \"$0\" restore photo.heic")
        );
    }
}
