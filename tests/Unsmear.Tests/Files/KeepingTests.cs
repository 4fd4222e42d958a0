using System.Runtime.InteropServices;
using System.Text;
using NetVips;
using Unsmear.Files;
using Unsmear.Tests.Cli;
using static Unsmear.Tests.Files.Made;

namespace Unsmear.Tests.Files;

public class KeepingTests : Workspace
{
    private static readonly string[] Stated = ["--length", "15", "--angle", "40", "--quality", "fast"];
    private static readonly (int Width, int Height) Size = (Smeared.Blurred.Width, Smeared.Blurred.Height);
    private static readonly byte[] Grey = [.. Smeared.Blurred.Values().Select(v => (byte)Math.Round(v * 255))];

    private static readonly (int, object)[] Place =
    [
        (33550, new[] { 0.5, 0.5, 0 }),
        (33922, new[] { 0, 0, 0, 5e5, 41e5, 0 }),
        (34735, new ushort[] { 1, 1, 0, 1, 3072, 0, 1, 32633 }),
        (34737, "WGS 84|"),
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_map_keeps_its_place_its_type_and_its_gaps(bool bigEndian)
    {
        var tiff = new MadeTiff(bigEndian);
        short[] heights =
        [
            .. Grey.Select(
                (v, i) => i % Size.Width < 30 && i / Size.Width < 40 ? short.MinValue : (short)((8 * v) - 100)
            ),
        ];
        byte[] input = tiff.Page(
            Size.Width,
            Size.Height,
            16,
            1,
            tiff.Encoded(heights),
            [.. Place, (339, (ushort)2), (42113, "-32768")]
        ).Bytes;
        Dictionary<int, byte[]> before = MadeTiff.Pages(input)[0],
            after = MadeTiff.Pages(Restored(input))[0];
        Assert.All([33550, 33922, 34735, 34737, 42113, 339, 258], code => Assert.Equal(before[code], after[code]));
        short[] result =
        [
            .. after[0]
                .Chunk(2)
                .Select(pair => (short)(bigEndian ? (pair[0] << 8) | pair[1] : (pair[1] << 8) | pair[0])),
        ];
        Assert.Equal(heights.Select(v => v == short.MinValue), result.Select(v => v == short.MinValue));
        Picture scene = Pixels.Of(Size.Width, Size.Height, 1, (x, y, _) =>
            (result[(y * Size.Width) + x] + 100) / 2040.0
        );
        AssertAbove(Smeared.Blurred.Psnr(Smeared.Truth, IsGround) + 2, scene.Psnr(Smeared.Truth, IsGround));
        Assert.Contains(
            "georeferencing and gaps",
            Succeed(["restore", PathOf("in.tif"), "-o", PathOf("out.png"), .. Stated]).Errors
        );

        static bool IsGround(int x, int y) => x >= 30 || y >= 40;
    }

    [Fact]
    public void Bands_are_restored_and_only_real_alpha_is_alpha()
    {
        byte[] pixels = [.. Grey.SelectMany((v, i) => (byte[])[v, v, v, v, (byte)(200 + (i % 2)), v])];
        Dictionary<int, byte[]> page = MadeTiff.Pages(
            Restored(new MadeTiff().Page(Size.Width, Size.Height, 8, 6, pixels, (338, new ushort[] { 0, 2, 0 })).Bytes)
        )[0];
        Assert.Equal([0, 0, 2, 0, 0, 0], page[338]);
        Assert.Equal(pixels.Where((_, i) => i % 6 == 4), page[0].Where((_, i) => i % 6 == 4));
        Assert.All([3, 5], band =>
            AssertAbove(
                2,
                Smeared.GainOf(Picture.FromBytes([.. page[0].Where((_, i) => i % 6 == band)], Size.Width, Size.Height))
            )
        );
    }

    [Fact]
    public void A_stack_keeps_its_axes_and_its_pixels_follow_one_another()
    {
        var tiff = new MadeTiff(bigEndian: true);
        (int, object)[] tags =
        [
            (270, "ImageJ=1.54f\nimages=2\nchannels=2\nunit=micron\n"),
            (282, new uint[] { 31, 7 }),
            (283, new uint[] { 31, 7 }),
            (296, (ushort)1),
            (50839, "IJIJinfo"u8.ToArray()),
        ];
        byte[] input =
                tiff.Page(Size.Width, Size.Height, 8, 1, Grey, tags).Page(Size.Width, Size.Height, 8, 1, Grey).Bytes,
            output = Restored(input);
        List<Dictionary<int, byte[]>> pages = MadeTiff.Pages(output);
        Assert.All(tags, tag => Assert.Equal(MadeTiff.Pages(input)[0][tag.Item1], pages[0][tag.Item1]));
        Assert.Equal([.. pages[0][0], .. pages[1][0]], output[^(2 * Grey.Length)..]);
    }

    [Fact]
    public void An_OME_file_no_longer_names_the_smeared_one()
    {
        const string Before =
                """<OME UUID="urn:a"><Pixels PhysicalSizeX="0.2" PhysicalSizeXUnit="µm"><TiffData IFD="0">""",
            After = "</TiffData></Pixels></OME>";
        byte[] input = new MadeTiff()
            .Page(
                Size.Width,
                Size.Height,
                8,
                1,
                Grey,
                (270, $"""{Before}<UUID FileName="in.tif">urn:a</UUID>{After}""")
            )
            .Bytes;
        Assert.Equal($"{Before}{After}\0", Encoding.UTF8.GetString(MadeTiff.Pages(Restored(input))[0][270]));
    }

    [Fact]
    public void Other_sample_types_open_and_are_written_as_they_were()
    {
        var big = new MadeTiff(bigEndian: true);
        (int Bits, ushort Format, byte[] Pixels, float[] Values)[] kinds =
        [
            (64, 3, big.Encoded(new[] { -0.5, 0.25, 3 }), [-0.5f, 0.25f, 3]),
            (16, 3, big.Encoded(new[] { (Half)(-2), (Half)0.5, (Half)1 }), [-2, 0.5f, 1]),
            (12, 1, [0x00, 0x0F, 0xFF, 0x55, 0x50], [0, 1, 1 / 3f]),
            (24, 1, [0, 0, 7, 1, 0, 0, 0, 2, 0], [7, 65536, 512]),
            (8, 2, [0x80, 0xFF, 5], [-128, -1, 5]),
        ];
        Assert.All(kinds, kind =>
        {
            PictureFile file = Read(
                new MadeTiff(bigEndian: true)
                    .Page(3, 1, kind.Bits, 1, MadeTiff.Deflated(kind.Pixels), (339, kind.Format), (259, (ushort)8))
                    .Bytes
            );
            Assert.Equal(kind.Values, file.Picture.Values());
            Assert.Equal(kind.Pixels, MadeTiff.Pages(Written(file, PictureFormat.Tiff))[0][0]);
        });
    }

    [Theory]
    [InlineData(Enums.BandFormat.Double, Enums.ForeignTiffPredictor.Float, true)]
    [InlineData(Enums.BandFormat.Short, Enums.ForeignTiffPredictor.Horizontal, true)]
    [InlineData(Enums.BandFormat.Int, Enums.ForeignTiffPredictor.Horizontal, false)]
    public void Predictors_and_tiles_are_undone(
        Enums.BandFormat format,
        Enums.ForeignTiffPredictor predictor,
        bool tiled
    )
    {
        Image counts = ((Vips(Ramp(channels: 1)) * 3) - 200).Cast(format);
        byte[] file = counts.TiffsaveBuffer(
            compression: Enums.ForeignTiffCompression.Lzw,
            predictor: predictor,
            tile: tiled,
            tileWidth: 16,
            tileHeight: 16
        );
        AssertClose(Ramp(channels: 1).Select(v => Math.Round(v * 765) - 200), Read(file).Picture, 0);
    }

    [Theory]
    [InlineData(4095)]
    [InlineData(100)]
    public void A_PNM_keeps_its_counts_its_maximum_and_its_comments(int maximum)
    {
        byte[] file = Pnm($"P5\n# gain 3\n3 1\n{maximum}\n", maximum > 255 ? [0, 1, 8, 7, 0x0F, 0xFF] : [1, 57, 100]);
        Assert.Equal(file, Written(Read(file), PictureFormat.Pnm));
        Assert.Equal(file, Pipe(file, "restore", "-", "--length", "0").Bytes);
        Assert.Contains($"counts up to {maximum}", Read(file).LossIn(PictureFormat.Png));
    }

    [Fact]
    public void Every_tag_of_a_video_is_kept()
    {
        byte[] header =
            "YUV4MPEG2 W32 H18 F30000:1001 Ib A10:11 C420mpeg2 XYSCSS=420MPEG2 XNOTE=7\nFRAME Xtime=3\n"u8.ToArray();
        Assert.Equal(
            header,
            Pipe([.. header, .. Grey[..864]], "restore", "-", "--length", "5", "--angle", "0").Bytes[..^864]
        );
    }

    [Fact]
    public void Smaller_copies_are_left_out_and_named()
    {
        byte[] input = new MadeTiff()
            .Page(Size.Width, Size.Height, 8, 1, Grey)
            .Page(8, 8, 8, 1, Grey[..64], (254, 1u))
            .Bytes;
        Outcome outcome = Succeed(["restore", Save("in.tif", input), "--json", .. Stated]);
        Assert.Contains("smaller copies", outcome.Lines.Single().GetProperty("warnings")[0].GetString());
    }

    [Fact]
    public void The_table_in_the_docs_says_what_each_format_holds_and_the_rest_is_named()
    {
        string[][] table =
        [
            .. File.ReadLines(Path.Join(Repository.Root, "docs/files.md"))
                .SkipWhile(line => !line.StartsWith("| Holds", StringComparison.Ordinal))
                .TakeWhile(line => line != "")
                .Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1]),
        ];
        Assert.Equal(Losses.Holdings.Select(holding => holding.Name), table[2..].Select(row => row[0]));
        PictureFile[] files = [Read(Laden(floats: false)), Read(Laden(floats: true))];
        foreach ((Losses.Holding holding, string[] row) in Losses.Holdings.Zip(table[2..]))
        {
            PictureFile file = files.First(holding.IsIn);
            foreach ((string name, string cell) in table[0].Zip(row).Skip(1))
            {
                PictureFormat format = Enum.Parse<PictureFormat>(name, ignoreCase: true);
                PictureFile back = Read(Written(file, format));
                bool isKept =
                    holding.IsIn(back) || (holding.Name == "16 bits" && back.Depth == SampleDepth.FloatingPoint);
                Assert.Equal(
                    (holding.Name, name, cell == "yes", cell == "yes"),
                    (holding.Name, name, isKept, file.LossIn(format)?.Contains(holding.Phrase) != true)
                );
            }
        }
    }

    [Theory]
    [InlineData(PictureFormat.Jpeg)]
    [InlineData(PictureFormat.Png)]
    [InlineData(PictureFormat.WebP)]
    public void Camera_date_and_place_go_from_TIFF_to_EXIF_and_back(PictureFormat format)
    {
        byte[] other = Written(Read(Laden(floats: false)), format);
        using Image seen = Image.NewFromBuffer(other);
        Assert.StartsWith("2020:01:02", (string)seen.Get("exif-ifd2-DateTimeOriginal"));
        Assert.StartsWith("WGS-84", (string)seen.Get("exif-ifd3-GPSMapDatum"));
        Assert.Matches(
            "(?s)Maker.*2020:01:02 03:04:05.*WGS-84",
            Encoding.Latin1.GetString(Written(Read(other), PictureFormat.Tiff))
        );
    }

    private static byte[] Laden(bool floats)
    {
        var tiff = new MadeTiff();
        float[] values =
        [
            .. Enumerable.Range(0, 16 * 16 * 5).Select(i => floats && i == 10 ? float.NaN : 0.2f + (i % 7 / 10f)),
        ];
        return tiff.Page(
            16,
            16,
            floats ? 32 : 16,
            5,
            floats
                ? MemoryMarshal.AsBytes(values.AsSpan()).ToArray()
                : tiff.Encoded(values.Select(v => (ushort)(v * 65000)).ToArray()),
            [
                .. Place,
                (338, new ushort[] { 2, 0 }),
                (339, Enumerable.Repeat((ushort)(floats ? 3 : 1), 5).ToArray()),
                (270, "ImageJ=1.54f\nunit=um\n"),
                (271, "Maker"),
                (282, new uint[] { 300, 1 }),
                (283, new uint[] { 300, 1 }),
                (700, "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\"/>"u8.ToArray()),
                (33723, new byte[] { 0x1C, 2, 5, 0, 3, 65, 66, 67 }),
                (34675, (byte[])Vips(Ramp()).IccTransform("p3", inputProfile: "srgb").Get("icc-profile-data")),
                (34665, tiff.Directory((36867, "2020:01:02 03:04:05"))),
                (34853, tiff.Directory((18, "WGS-84"))),
            ]
        ).Bytes;
    }

    private byte[] Restored(byte[] input)
    {
        Assert.DoesNotContain(
            "lacks",
            Succeed(["restore", Save("in.tif", input), "-o", PathOf("out.tif"), .. Stated]).Errors
        );
        return File.ReadAllBytes(PathOf("out.tif"));
    }
}
