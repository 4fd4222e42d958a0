using NetVips;
using Unsmear.Files;
using static NetVips.Enums;
using static Unsmear.Tests.Files.Made;

namespace Unsmear.Tests.Files;

public class ReadingTests
{
    private static readonly Dictionary<string, (Func<Image, byte[]> Save, double Tolerance)> Variants = new()
    {
        ["interlaced PNG"] = (image => image.PngsaveBuffer(interlace: true), 0),
        ["palette PNG"] = (image => image.PngsaveBuffer(palette: true, dither: 0), 0.06),
        ["progressive JPEG"] = (image => image.JpegsaveBuffer(q: 98, interlace: true), 0.03),
        ["tiled LZW TIFF"] = (
            image =>
                image.TiffsaveBuffer(
                    tile: true,
                    tileWidth: 16,
                    tileHeight: 16,
                    compression: ForeignTiffCompression.Lzw
                ),
            0
        ),
        ["deflated BigTIFF"] = (
            image => image.TiffsaveBuffer(bigtiff: true, compression: ForeignTiffCompression.Deflate),
            0
        ),
        ["lossy WebP"] = (image => image.WebpsaveBuffer(q: 98), 0.05),
        ["GIF"] = (image => image.GifsaveBuffer(dither: 0), 0.06),
        ["AVIF"] = (image => image.HeifsaveBuffer(q: 95, compression: ForeignHeifCompression.Av1, effort: 0), 0.05),
    };

    public static TheoryData<string> VariantNames => [.. Variants.Keys];

    [Theory]
    [MemberData(nameof(VariantNames))]
    public void Other_programs_files_are_read_and_refused_when_cut_short(string name)
    {
        byte[] bytes = Variants[name].Save(Vips(Ramp()));
        AssertClose(Ramp(), new Picture(Read(bytes).Picture.Colours), Variants[name].Tolerance + 1e-6);
        Assert.Throws<UnsmearException>(() => Read(bytes[..(bytes.Length * 2 / 3)]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void Few_bits_still_reach_white(int bits)
    {
        Picture stripes = Pixels.Of(12, 5, 1, (x, _, _) => x % 2);
        AssertClose(stripes, Read(Vips(stripes).PngsaveBuffer(bitdepth: bits)).Picture, 0);
        AssertClose(stripes, Read(Vips(stripes).TiffsaveBuffer(bitdepth: bits)).Picture, 0);
    }

    // Where the stored top left pixel is shown, by the EXIF standard.
    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(2, 5, 0)]
    [InlineData(3, 5, 3)]
    [InlineData(4, 0, 3)]
    [InlineData(5, 0, 0)]
    [InlineData(6, 3, 0)]
    [InlineData(7, 3, 5)]
    [InlineData(8, 0, 5)]
    public void Each_orientation_is_applied_once(int orientation, int x, int y)
    {
        Image turned = Vips(Pixels.Of(6, 4, 1, (column, row, _) => column + row == 0 ? 1 : 0))
            .Mutate(image => image.Set(GValue.GIntType, "orientation", orientation));
        PictureFile file = Read(turned.JpegsaveBuffer(q: 100));
        Assert.All(
            [file.Picture, Read(Written(file, PictureFormat.Jpeg)).Picture, Read(turned.TiffsaveBuffer()).Picture],
            picture =>
            {
                Assert.Equal(orientation > 4 ? (4, 6) : (6, 4), (picture.Width, picture.Height));
                AssertAbove(0.9, picture.At(x, y));
            }
        );
    }

    [Fact]
    public void Magenta_and_yellow_ink_make_red()
    {
        Image inks = Vips(Pixels.Of(8, 8, 4, (_, _, c) => c is 1 or 2 ? 1 : 0))
            .Copy(interpretation: Interpretation.Cmyk);
        Assert.All([inks.JpegsaveBuffer(), inks.TiffsaveBuffer()], file =>
            AssertClose(Pixels.Of(8, 8, 3, (_, _, c) => c == 0 ? 1 : 0), Read(file).Picture, 0.2)
        );
    }

    [Fact]
    public void A_big_endian_TIFF_is_read() =>
        Assert.Equal([0, 258 / 65535f, 1], Read(BigEndianTiff(0, 258, 65535)).Picture.Values());

    [Fact]
    public void BMP_palettes_runs_and_bit_fields_are_read()
    {
        float[] redGreenOverBlueBlack = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0];
        byte[][] files =
        [
            Bmp(2, 2, 4, 0, Palette, [0x30, 0, 0, 0, 0x12, 0, 0, 0]),
            Bmp(2, -2, 8, 0, Palette, [1, 2, 0, 0, 3, 0, 0, 0]),
            Bmp(2, 2, 8, 1, Palette, [1, 3, 0, 0, 1, 1, 1, 2, 0, 1]),
            Bmp(2, 2, 4, 2, Palette, [2, 0x30, 0, 0, 2, 0x12, 0, 1]),
            Bmp(2, 2, 16, 3, [0xF800, 0x07E0, 0x001F], [0x1F, 0, 0, 0, 0, 0xF8, 0xE0, 0x07]),
            Bmp(2, 2, 24, 0, [], [255, 0, 0, 0, 0, 0, 9, 9, 0, 0, 255, 0, 255, 0]),
        ];
        Assert.All(files, file => Assert.Equal(redGreenOverBlueBlack, Read(file).Picture.Values()));
    }

    [Fact]
    public void Every_kind_of_PNM_is_read()
    {
        byte[][] files =
        [
            Pnm("P1\n# a comment\n3 1\n101"),
            Pnm("P2 3 1 1000\r\n0 1000 0\r\n"),
            Pnm("P4\n3 1\n", 0b1010_0000),
            Pnm("P5\n3 1\n15\n", 0, 15, 0),
            Pnm("P5 3 1 4095\n", 0, 0, 0x0F, 0xFF, 0, 0),
            Pnm("Pf\n3 1\n1.0\n", 0, 0, 0, 0, 0x3F, 0x80, 0, 0, 0, 0, 0, 0),
        ];
        Assert.All(files, file => AssertClose(Picture.FromFloats([0, 1, 0], 3, 1), Read(file).Picture, 1e-6));
    }

    [Theory]
    [InlineData("\0\0\0\u0018ftypheic\0\0\0\0", "HEIC file is truncated")]
    [InlineData("\0\0\0\u000cJXL \r\n", "JPEG XL.*djxl")]
    [InlineData("II*\0\u0010\0\0\0CR\u0002\0", "camera raw")]
    [InlineData("<svg/>", "not a picture")]
    [InlineData("P5 20000 20000 255 ", "over the limit of 300 megapixels")]
    [InlineData("P5 9000 9000 255 ", "truncated")]
    public void What_cannot_be_read_is_named(string head, string cause) =>
        Assert.Matches(cause, Assert.Throws<UnsmearException>(() => Read(Pnm(head))).Message);

    [Fact]
    public void The_pixel_limit_counts_every_page()
    {
        byte[] pages = Written(new PictureFile([Ramp(40, 20), Ramp(40, 20)], SampleDepth.EightBit), PictureFormat.Tiff);
        Assert.Equal(2, Read(pages, 1600).Pages.Count);
        Assert.Contains("pages together", Assert.Throws<UnsmearException>(() => Read(pages, 1599)).Message);
    }
}
