using Unsmear.Files;
using Unsmear.Tests.Cli;
using static Unsmear.Tests.Files.Made;

namespace Unsmear.Tests.Files;

public class RefusingTests : Workspace
{
    private static readonly Picture Photo = Camera.Noisy(Scene.Leaves(200, 150, channels: 3), 0.02);

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 5)]
    [InlineData(true, 0)]
    public void A_JPEG_that_lost_data_is_refused_and_one_with_padding_is_not(bool progressive, int restarts)
    {
        byte[] whole = Vips(Photo).JpegsaveBuffer(q: 85, interlace: progressive, restartInterval: restarts);
        (int half, int late) = (whole.Length / 2, whole.Length - 150);
        byte[][] damaged =
        [
            [.. whole[..half], .. whole[(half + 700)..]],
            [.. whole[..half], .. new byte[1500], .. whole[(half + 1500)..]],
            [.. whole[..late], 0xFF, 0xD9],
            whole[..late],
            [.. whole[..whole.AsSpan().LastIndexOf((byte[])[0xFF, 0xDA])]],
        ];
        Assert.All(damaged, file =>
            Assert.Contains("damaged", Assert.Throws<UnsmearException>(() => Read(file)).Message)
        );
        int tables = whole.AsSpan().IndexOf((byte[])[0xFF, 0xDB]);
        byte[][] padded =
        [
            [.. whole[..tables], 7, 7, 7, .. whole[tables..]],
            [.. whole[..^2], .. new byte[30], 0xFF, 0xD9],
            [.. whole, .. "trailer"u8],
        ];
        Assert.All(padded, file => AssertClose(Read(whole).Picture, Read(file).Picture, 0));
    }

    [Fact]
    public void A_raw_file_is_refused_under_any_name()
    {
        var nested = new MadeTiff(bigEndian: true);
        byte[][] files =
        [
            new MadeTiff().Page(2, 2, 8, 3, new byte[12], (50706, new byte[] { 1, 4, 0, 0 })).Bytes,
            new MadeTiff().Page(2, 2, 8, 3, new byte[12]).Page(2, 2, 16, 1, new byte[8], (262, (ushort)32803)).Bytes,
            nested.Page(2, 2, 8, 3, new byte[12], (330, nested.Directory((256, 4000u), (259, (ushort)34713)))).Bytes,
            Pnm("\0MRM\0\0\0\0"),
            Pnm("FOVb\0\0\0\0"),
        ];
        Assert.All(files, file =>
            Assert.Contains("camera raw", Assert.Throws<UnsmearException>(() => Read(file)).Message)
        );
    }

    [Fact]
    public void Frames_that_are_not_pages_are_refused_by_name()
    {
        (byte[] png, byte[] jpeg) = (Vips(Ramp()).PngsaveBuffer(), Vips(Ramp()).JpegsaveBuffer());
        var index = new MadeTiff();
        byte[] stereo =
        [
            .. "MPF\0"u8,
            .. index
                .Page(1, 1, 8, 1, [0], (0xB002, index.Encoded(new uint[] { 0x20020002, 9, 0, 0, 0x20002, 9, 0, 0 })))
                .Bytes,
        ];
        (byte[] File, string Name)[] cases =
        [
            (
                [.. png[..33], 0, 0, 0, 8, .. "acTL"u8, 0, 0, 0, 3, .. new byte[8], .. png[33..]],
                "animated PNG of 3 frames"
            ),
            ([.. jpeg, .. jpeg], "Motion JPEG"),
            ([0xFF, 0xD8, 0xFF, 0xE2, 0, (byte)(stereo.Length + 2), .. stereo, .. jpeg[2..], .. jpeg], "MPO"),
            (Pnm("\0\0\0\u0018ftypavis\0\0\0\0"), "animated AVIF"),
            (new MadeTiff().Page(2, 2, 8, 1, new byte[12], (270, "ImageJ=1.54f\nimages=3\n")).Bytes, "stack"),
            (new MadeTiff().Page(2, 2, 8, 1, new byte[12], (32997, 3u)).Bytes, "stack"),
        ];
        Assert.All(cases, each =>
            Assert.Contains(each.Name, Assert.Throws<UnsmearException>(() => Read(each.File)).Message)
        );
    }

    [Fact]
    public void Names_in_an_old_encoding_each_get_a_line_and_the_rest_is_done()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux allows such names.");
        Save("in/good.png", Ramp());
        string said = Running.Shell(
            Folder,
            """
            cp in/good.png $'in/caf\xe9.png'; cp in/good.png $'in/caf\xe8.png'
            mkdir $'in/\xe9t\xe9'; cp in/good.png $'in/\xe9t\xe9'
            unsmear restore in --recursive -o out --length 0 || echo "status $?"; rm -r in
            """
        );
        Assert.Equal(
            (3, true),
            (said.Split('\n').Count(line => line.Contains("old encoding")), said.Contains("status 1"))
        );
        Assert.Contains("out/good.png", Contents);
    }

    [Fact]
    public void An_input_is_known_under_a_name_that_no_link_explains()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Other systems compare paths.");
        string input = Save("in/a.png", Ramp());

        // A hard link is what a second mount looks like, and needs no rights.
        Running.Shell(Folder, "mkdir mount; ln in/a.png mount/a.png; mkdir copy; cp -p in/a.png copy");
        Assert.Contains("never replaced", Run("restore", input, "-o", PathOf("mount/a.png"), "--overwrite").Errors);
        Assert.Contains("never replaced", Run("restore", PathOf("in"), "-o", PathOf("mount"), "--overwrite").Errors);
        Assert.False(SafeFile.AreSame(input, PathOf("copy/a.png")));
    }
}
