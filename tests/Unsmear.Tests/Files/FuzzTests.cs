using System.Text;
using Unsmear.Files;
using static Unsmear.Tests.Files.Made;

namespace Unsmear.Tests.Files;

/// <summary>Seeded mutations of valid input. UNSMEAR_FUZZ sets how many each parser gets.</summary>
public class FuzzTests : Cli.Workspace
{
    private const long MostAllocated = 200 << 20;

    private static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("UNSMEAR_FUZZ"), out int count)
        ? count
        : 3000;
    private static readonly string[] Splices =
    [
        "-1",
        "0",
        "1e308",
        "2147483647",
        "99999999999",
        "NaN",
        "null",
        "[]",
        "{}",
        "\"\"",
        ",",
        ":",
        "\n",
        "\uD800",
        "1e-320",
        "-",
    ];

    [Fact]
    public void BMP() =>
        Fuzz(
            bytes => Read(bytes, 2_000_000),
            Written(new PictureFile(Ramp(5, 3, 4)), PictureFormat.Bmp),
            Written(new PictureFile(Ramp(5, 3)), PictureFormat.Bmp),
            Bmp(4, 2, 8, 1, Palette, [2, 3, 0, 2, 1, 0, 0, 0, 0, 3, 1, 2, 3, 0, 0, 1]),
            Bmp(2, 2, 4, 2, Palette, [2, 0x30, 0, 0, 2, 0x12, 0, 1]),
            Bmp(9, 1, 1, 0, [0, 9], [1, 2, 3, 4])
        );

    [Fact]
    public void PNM() =>
        Fuzz(
            bytes => Read(bytes),
            Pnm("P1 3 2 101010"),
            Pnm("P3 # c\n2 1 300 1 2 3 4 5 6"),
            Pnm("P4 9 1\n", 1, 2),
            Pnm("P5 2 1 999\n", 1, 2, 3, 4),
            Pnm("PF 1 1 -1\n", new byte[12])
        );

    [Fact]
    public void TIFF()
    {
        var tagged = new MadeTiff(bigEndian: true);
        Fuzz(
            WriteAgain,
            tagged
                .Page(
                    2,
                    2,
                    8,
                    5,
                    new byte[20],
                    (338, new ushort[] { 2, 0 }),
                    (42113, "0"),
                    (274, (ushort)6),
                    (34665, tagged.Directory((36867, "2020:01:02")))
                )
                .Bytes,
            new MadeTiff()
                .Page(
                    3,
                    2,
                    64,
                    1,
                    MadeTiff.Deflated(new byte[48]),
                    (339, (ushort)3),
                    (259, (ushort)8),
                    (317, (ushort)3),
                    (42113, "nan")
                )
                .Bytes,
            new MadeTiff()
                .Page(3, 1, 12, 3, new byte[14], (282, new uint[] { 3, 1 }), (283, new uint[] { 3, 1 }))
                .Page(1, 1, 16, 1, [1, 2], (339, (ushort)2))
                .Bytes
        );
    }

    [Fact]
    public void JPEG() =>
        Fuzz(
            WriteAgain,
            Vips(Ramp(20, 12)).JpegsaveBuffer(optimizeCoding: true, restartInterval: 1),
            Vips(Ramp(20, 12)).JpegsaveBuffer(interlace: true),
            SegmentTests.JpegWith((1, "FLIR\0"u8.ToArray()), (1, SegmentTests.MotionXmp), (11, "JP\0jumb"u8.ToArray()))
        );

    [Fact]
    public void Chunks_and_blocks() =>
        Fuzz(
            WriteAgain,
            SegmentTests.PngEndingIn("iTXt", "XML:com.adobe.xmp\0\0\0\0\0<a/>"u8.ToArray()),
            SegmentTests.PngEndingIn("gAMA", [0, 1, 0, 0]),
            Vips(Ramp(5, 3)).WebpsaveBuffer(),
            Vips(Ramp(5, 3)).GifsaveBuffer()
        );

    [Fact]
    public void Y4M() =>
        Fuzz(
            bytes =>
            {
                var outcome = Pipe(bytes, "restore", "-", "--length", "0", "--max-megapixels", "1");
                Assert.InRange(outcome.Status, 0, 2);
                Assert.DoesNotContain("please report it", outcome.Errors);
            },
            Pnm("YUV4MPEG2 W4 H2 F25:1 It A1:1 C420jpeg XCOLORRANGE=FULL\nFRAME\n", new byte[12]),
            Pnm("YUV4MPEG2 W3 H1 Cmono16\nFRAME Ip\n", new byte[6])
        );

    [Fact]
    public void Blur_files() =>
        Fuzz(
            bytes => Use(BlurJson.Parse(TextFile.Decode(bytes))),
            Utf8(
                """{"blur":{"kind":"line","length":4,"angle":30,"defocus":2,"version":1}}""",
                """{"kind":"path","kernel":[[0,1],[2,1]]}""",
                """{"kind":"varying","angle":0,"segments":[{"start":0,"end":9,"length":3},{"start":9,"length":5}]}""",
                """{"kind":"varying","field":{"width":20,"height":12,"dx":[[1,2],[3,4]],"dy":[[0,0],[1,1]]}}""",
                """{"kind":"objects","objects":["""
                    + """{"x":1,"y":1,"width":9,"height":8,"length":3,"angle":0,"outline":[[1,1,9,1,9,8]]}]}""",
                BlurJson.Format(new LengthMapBlur(Pixels.Of(20, 12, 1, (x, _, _) => x / 4)))
            )
        );

    [Fact]
    public void Speed_tables() =>
        Fuzz(
            bytes => SpeedProfile.Parse(TextFile.Decode(bytes)).ToBlur(20, 9),
            [
                .. Utf8("t,v\n0,1\n1,2.5\n2,-1\n", "Run 1\n\"0,5\";3\n1,5;4"),
                Encoding.Unicode.GetBytes("\uFEFF0\t1\r\n2\t3"),
            ]
        );

    [Fact]
    public void Segments_and_boxes() =>
        Fuzz(
            bytes =>
                Use(
                    Encoding.UTF8.GetString(bytes) is var text && text.Contains('@')
                        ? new ObjectsBlur([MovingObject.Parse(text)])
                        : SegmentBlur.Parse(text)
                ),
            Utf8("0-9:3,9-14:4.5,14-:0", "2,2,9,8:4@30")
        );

    [Fact]
    public void Command_lines()
    {
        string input = Save("in.pgm", Ramp(20, 12, 1));
        Fuzz(
            bytes =>
            {
                // No system passes a zero byte in an argument. A fault of ours in one picture also ends with status 1.
                var outcome = Run(["estimate", input, .. Encoding.UTF8.GetString(bytes).Split(' ', '\0')]);
                Assert.InRange(outcome.Status, 0, 2);
                Assert.DoesNotContain("please report it", outcome.Errors);
            },
            Utf8(
                "--length 4 --angle=30 --gamma none --json",
                "--lanes 0-6:2,6-:3 --edges zero --max-megapixels 1",
                "--region 1,1,9,9:3@0 --defocus 2"
            )
        );
    }

    private static void WriteAgain(byte[] bytes)
    {
        PictureFile file = Read(bytes, 200_000);
        Assert.NotEqual("", file.LossIn(PictureFormat.Png));
        byte[] written = Written(file, PictureFormat.Tiff);
        Assert.Equal(file.Pages.Count, Unsmear.Files.Tiff.DirectoryReader.Pages(new MemoryStream(written)).Count);
    }

    private static byte[][] Utf8(params string[] texts) => [.. texts.Select(Encoding.UTF8.GetBytes)];

    private static void Use(Blur blur)
    {
        Assert.Equal(blur.Kind, BlurJson.Parse(BlurJson.Format(blur)).Kind);
        Assert.NotEmpty(blur.Describe());
        Assert.Equal(20, BlurPictures.LengthMap(blur, 20, 12).Width);
    }

    private static void Fuzz(Action<byte[]> parse, params byte[][] seeds)
    {
        (var random, int refused) = (new Random(1), 0);
        for (int round = 0; round < Count; round++)
        {
            byte[] bytes = Mutated(seeds[round % seeds.Length], random);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception error = Record.Exception(() => parse(bytes));
            refused += error is null ? 0 : 1;
            Assert.True(error is null or UnsmearException, $"{Convert.ToHexString(bytes)}: {error}");
            Assert.True(
                GC.GetAllocatedBytesForCurrentThread() - before < MostAllocated,
                $"{Convert.ToHexString(bytes)} took too much memory"
            );
        }

        Assert.InRange(refused, 0, Count - (Count / 50));
    }

    private static byte[] Mutated(byte[] seed, Random random)
    {
        List<byte> bytes = [.. seed];
        for (int change = random.Next(3); change >= 0 && bytes.Count > 0; change--)
        {
            int at = random.Next(bytes.Count);
            switch (random.Next(6))
            {
                case 0:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                case 1:
                    bytes[at] = (byte)(random.Next(2) * 255);
                    break;
                case 2:
                    bytes[at] = (byte)('0' + random.Next(10));
                    break;
                case 3:
                    bytes.RemoveRange(at, random.Next(Math.Min(random.Next(2) == 0 ? 4 : 999, bytes.Count - at)) + 1);
                    break;
                case 4:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(Splices[random.Next(Splices.Length)]));
                    break;
                default:
                    bytes.InsertRange(at, seed.Skip(random.Next(seed.Length)).Take(random.Next(12)));
                    break;
            }
        }

        return [.. bytes];
    }
}
