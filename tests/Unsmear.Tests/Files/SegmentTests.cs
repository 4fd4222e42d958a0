using System.Text;
using NetVips;
using Unsmear.Files;
using Unsmear.Tests.Cli;
using static Unsmear.Tests.Files.Made;

namespace Unsmear.Tests.Files;

/// <summary>Every part of a file is kept, or its loss is named.</summary>
public class SegmentTests : Workspace
{
    private const string XmpMark = "http://ns.adobe.com/xap/1.0/\0";

    internal static byte[] MotionXmp =>
        Bytes(
            XmpMark
                + """<x:xmpmeta><rdf:Description GCamera:MotionPhoto="1" dc:title="Gate 4" """
                + """GCamera:MicroVideoOffset='99'><Container:Directory><rdf:li/></Container:Directory>"""
                + "</rdf:Description></x:xmpmeta>"
        );

    internal static byte[] JpegWith(params (int Number, byte[] Body)[] segments)
    {
        byte[] plain = Vips(Ramp()).JpegsaveBuffer(keep: Enums.ForeignKeep.None);
        return
        [
            .. plain[..2],
            .. segments.SelectMany(each =>
                (byte[])
                    [
                        0xFF,
                        (byte)(0xE0 + each.Number),
                        (byte)((each.Body.Length + 2) >> 8),
                        (byte)(each.Body.Length + 2),
                        .. each.Body,
                    ]
            ),
            .. plain[2..],
        ];
    }

    internal static byte[] PngEndingIn(string name, byte[] body) =>
        Vips(Ramp()).PngsaveBuffer(keep: Enums.ForeignKeep.None) is var plain
            ? [.. plain[..^12], .. PngChunks.Chunk(name, body), .. plain[^12..]]
            : [];

    private static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text);

    private static string Text(PictureFile file, PictureFormat format) =>
        Encoding.Latin1.GetString(Written(file, format));

    [Fact]
    public void A_chunk_has_the_checksum_of_the_standard() =>
        Assert.Equal("0000000049454E44AE426082", Convert.ToHexString(PngChunks.Chunk("IEND", [])));

    [Theory]
    [InlineData(1, "FLIR\0\u0001\0\0FFF\0counts", "thermal camera")]
    [InlineData(3, "temperatures", "thermal camera")]
    [InlineData(1, "http://ns.adobe.com/xmp/extension/\0more", "extended XMP")]
    public void A_JPEG_keeps_segments_that_other_formats_name(int number, string body, string phrase)
    {
        PictureFile file = Read(JpegWith((number, Bytes(body))));
        Assert.Contains(body, Text(file, PictureFormat.Jpeg));
        Assert.Null(file.LossIn(PictureFormat.Jpeg));
        Assert.Contains(phrase, file.LossIn(PictureFormat.Png));
    }

    [Fact]
    public void Packed_text_is_kept_and_never_shown_to_the_decoder()
    {
        byte[] png = PngEndingIn("zTXt", Bytes("Comment\0\0packed"));
        using var shown = (MemoryStream)new PngChunks(new MemoryStream(png)).InOrder();
        Assert.Equal(Vips(Ramp()).PngsaveBuffer(keep: Enums.ForeignKeep.None), shown.ToArray());
        Assert.Contains("zTXtComment\0\0packed", Text(Read(png), PictureFormat.Png));
    }

    [Fact]
    public void Long_XMP_is_kept_where_it_fits_and_named_where_not()
    {
        string history = new('h', 63_000);
        PictureFile file = Read(JpegWith((1, Bytes($"{XmpMark}<x>{history}</x>"))));
        Assert.All((PictureFormat[])[PictureFormat.Jpeg, PictureFormat.Png, PictureFormat.WebP], format =>
            Assert.Contains(
                history,
                Encoding.Latin1.GetString(Read(Written(file, format)).Metadata.Blocks[Metadata.Xmp])
            )
        );
        file = Read(PngEndingIn("iTXt", Bytes($"XML:com.adobe.xmp\0\0\0\0\0<x>{history}{history}</x>")));
        Assert.Contains("too long for JPEG", file.LossIn(PictureFormat.Jpeg));
        Assert.Contains(history + history, Text(file, PictureFormat.Tiff));
    }

    [Fact]
    public void Signed_provenance_is_dropped_and_named()
    {
        byte[] webp = Vips(Ramp()).WebpsaveBuffer();
        BitConverter.GetBytes(webp.Length + 4).CopyTo(webp, 4);
        byte[][] files =
        [
            JpegWith((11, Bytes("JP\0\u0001\0\0\0\u0001\0\0\0 jumb c2pa"))),
            PngEndingIn("caBX", Bytes("c2pa")),
            [.. webp, .. Bytes("C2PA\u0004\0\0\0c2pa")],
        ];
        Assert.All(files.Select(bytes => Read(bytes)), file =>
        {
            Assert.DoesNotContain("c2pa", Text(file, file.Format));
            Assert.Contains("signed provenance", file.LossIn(file.Format));
        });
    }

    [Fact]
    public void A_motion_photo_loses_its_clip_and_its_pointers_and_no_more()
    {
        PictureFile file = Read([.. JpegWith((1, MotionXmp)), .. Bytes("\0\0\0\u0018ftypmp42 and then a short clip")]);
        Assert.Contains(
            """<x:xmpmeta><rdf:Description dc:title="Gate 4"></rdf:Description></x:xmpmeta>""",
            Text(file, PictureFormat.Jpeg)
        );
        Assert.Matches("what followed.*pointers", file.LossIn(PictureFormat.Jpeg));
    }

    [Fact]
    public void A_depth_map_after_a_photo_is_no_second_frame()
    {
        byte[] small = Vips(Ramp(18, 10, 1)).JpegsaveBuffer();
        Assert.All(
            (byte[][])
                [
                    [.. JpegWith(), .. small],
                    [.. JpegWith((1, MotionXmp)), .. JpegWith()],
                ],
            bytes => Assert.Contains("depth map", Read(bytes).LossIn(PictureFormat.Jpeg))
        );
    }

    [Theory]
    [InlineData("tEXt", "Comment\0Gate 4, caf\u00e9", "comments")]
    [InlineData("prVt", "a program's own", "other chunks")]
    public void A_PNG_keeps_chunks_from_after_its_pixels(string name, string body, string phrase)
    {
        PictureFile file = Read(PngEndingIn(name, Bytes(body)));
        Assert.Contains(name + body, Text(Read(Written(file, PictureFormat.Png)), PictureFormat.Png));
        Assert.Contains(phrase, file.LossIn(PictureFormat.Jpeg));
    }

    [Fact]
    public void EXIF_after_the_pixels_is_read()
    {
        PictureFile file = Read(
            PngEndingIn("eXIf", Bytes("II*\0\b\0\0\0\u0001\0\u000f\u0001\u0002\0\u0004\0\0\0Mkr\0\0\0\0\0"))
        );
        Assert.All((PictureFormat[])[PictureFormat.Png, PictureFormat.Jpeg, PictureFormat.Tiff], format =>
            Assert.Contains("Mkr", Text(file, format))
        );
    }

    [Fact]
    public void A_GIF_names_its_comment()
    {
        byte[] gif = Vips(Ramp()).GifsaveBuffer();
        Assert.Null(Read(gif).LossIn(PictureFormat.Png));
        Assert.Contains("comments", Read([.. gif[..^1], 0x21, 0xFE, 1, 65, 0, 0x3B]).LossIn(PictureFormat.Png));
    }

    [Theory]
    [InlineData(12, 13)]
    [InlineData(9, 16)]
    public void An_AVIF_s_colour_tags_go_into_a_PNG_or_are_named(byte primaries, byte transfer)
    {
        Save("a.png", Ramp(64, 64));
        Running.Shell(Folder, $"{Running.Find("ffmpeg")} -v error -i a.png -pix_fmt yuv420p -cpu-used 8 a.avif");
        byte[] avif = File.ReadAllBytes(PathOf("a.avif"));
        Assert.Null(Read(avif).LossIn(PictureFormat.Jpeg));
        int at = avif.AsSpan().IndexOf("nclx"u8) + 4;
        (avif[at + 1], avif[at + 3]) = (primaries, transfer);
        Assert.Contains($"cICP{(char)primaries}{(char)transfer}\0\u0001", Text(Read(avif), PictureFormat.Png));
        Assert.Contains("colour tags", Read(avif).LossIn(PictureFormat.Jpeg));
    }

    // The colour is sRGB's (204, 102, 51).
    [Theory]
    [InlineData(6, new byte[] { 127, 85, 183 }, false)]
    [InlineData(6, new byte[] { 125, 91, 176 }, true)]
    [InlineData(8, new byte[] { 139, 37, 46 }, false)]
    [InlineData(9, new byte[] { 139, 165, 174 }, false)]
    public void Other_colour_spaces_of_a_TIFF_become_RGB(ushort photometric, byte[] pixel, bool isStudio)
    {
        uint[] levels = isStudio
            ? [16, 1, 235, 1, 128, 1, 240, 1, 128, 1, 240, 1]
            : [0, 1, 255, 1, 128, 1, 255, 1, 128, 1, 255, 1];
        PictureFile file = Read(
            new MadeTiff()
                .Page(
                    1,
                    1,
                    8,
                    3,
                    pixel,
                    [
                        (262, photometric),
                        .. photometric == 6 ? [(530, new ushort[] { 1, 1 }), (532, levels)] : ((int, object)[])[],
                    ]
                )
                .Bytes
        );
        Picture back = Read(Written(file, PictureFormat.Tiff)).Picture;
        Assert.All(back.Values().Zip([204, 102, 51]), each => Assert.Equal(each.Second, 255 * each.First, 2.0));
    }

    [Theory]
    [InlineData("a.tif")]
    [InlineData("a.pfm")]
    public void Gaps_stay_gaps(string name)
    {
        Picture holed = Pixels.Of(Smeared.Blurred.Width, Smeared.Blurred.Height, 1, (x, y, _) => x < 9 && y < 9
                ? double.NaN
            : (x, y) == (50, 60) ? double.PositiveInfinity
            : Smeared.Blurred.At(x, y));
        string[] restore = ["restore", Save(name, holed, SampleDepth.FloatingPoint), "--length", "15", "--angle", "40"];
        Succeed([.. restore, "-o", PathOf($"out{name}")]);
        Picture result = Load($"out{name}");
        Assert.Equal(
            holed.Values().Select(v => double.IsFinite(v) ? 0 : v),
            result.Values().Select(v => double.IsFinite(v) ? 0 : v)
        );
        AssertAbove(Smeared.Blurred.Psnr(Smeared.Truth, Clear) + 2, result.Psnr(Smeared.Truth, Clear));
        Assert.Contains("its gaps", Succeed([.. restore, "-o", PathOf("out.png")]).Errors);

        static bool Clear(int x, int y) => x > 60;
    }

    [Theory]
    [InlineData("scan.pdf", "%PDF-1.4\n", "a PDF document")]
    [InlineData("scan.mp4", "%PDF-1.4\n", "a PDF document")]
    [InlineData("letter.docx", "PK\u0003\u0004", "office document")]
    [InlineData("layers.psd", "8BPS", "Photoshop")]
    [InlineData("data.bin", "some program's own header ", "not a picture")]
    public void A_file_with_a_JPEG_inside_is_named_and_is_no_clip(string name, string start, string cause)
    {
        Outcome outcome = Run("restore", Save(name, [.. Bytes(start), .. JpegWith(), .. JpegWith()]));
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal([name], Contents);
    }
}
