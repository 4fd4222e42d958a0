using System.Globalization;
using Unsmear.Files;

namespace Unsmear.Tests.Cli;

/// <summary>
/// Whatever the size, the box or the mask, a command gives a finite result or one line with the cause.
/// </summary>
public class OddInputTests : Workspace
{
    private static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("UNSMEAR_FUZZ"), out int count)
        ? count / 100
        : 12;

    private static readonly Picture[] Scenes =
    [
        .. from seed in Enumerable.Range(0, 12)
        select Camera.Smear(Scene.Leaves(340, 330, seed, 1 + (2 * (seed % 2))), 7, 20 * seed).Blurred,
    ];

    [Theory]
    [InlineData("restore 0.tif")]
    [InlineData("restore 0.tif --region BOX")]
    [InlineData("restore 0.tif --region BOX:LENGTH@ANGLE")]
    [InlineData("restore 0.tif --region BOX --subject text")]
    [InlineData("restore 0.tif --mask mask.png")]
    [InlineData("restore 0.tif --background 1.tif")]
    [InlineData("restore 0.tif --length LENGTH --angle ANGLE --mask mask.png --quality best")]
    [InlineData("restore 0.tif --measure BOX")]
    [InlineData("restore 0.tif --trail BOX")]
    [InlineData("simulate 0.tif --length LENGTH --angle ANGLE")]
    [InlineData("despeckle 0.tif")]
    [InlineData("fuse 0.tif 1.tif 2.tif")]
    [InlineData("fuse 0.tif 1.tif 2.tif --region BOX --scale 2")]
    [InlineData("estimate 0.tif --region BOX")]
    [InlineData("rank 0.tif 1.tif 2.tif --region BOX")]
    [InlineData("compare 0.tif 1.tif")]
    public void Any_size_box_and_mask_gives_a_result_or_a_cause(string line)
    {
        int results = 0;
        for (int seed = 0; seed < Count; seed++)
        {
            var random = new Random((1000 * seed) + line.Sum(sign => sign));
            (int width, int height) = seed == 0 ? (120, 90) : (Side(random), Side(random));
            Box box = seed == 0 ? new Box(20, 20, 70, 50) : BoxIn(width, height, random);
            Picture scene = Scenes[seed % Scenes.Length];
            Array.ForEach(Contents, name => File.Delete(PathOf(name)));
            for (int frame = 0; frame < 3; frame++)
            {
                Save($"{frame}.tif", scene.Crop(new Box(4 * frame, 0, width, height)), SampleDepth.FloatingPoint);
            }

            Save("mask.png", Pixels.Of(width, height, 1, (x, y, _) => box.Contains(new Box(x, y, 1, 1)) ? 1 : 0));
            bool writes = line.Split(' ')[0] is not ("estimate" or "rank" or "compare");
            string filled = line.Replace("BOX", $"{box}")
                .Replace("LENGTH", Side(random).ToString(CultureInfo.InvariantCulture))
                .Replace("ANGLE", random.Next(180).ToString(CultureInfo.InvariantCulture));
            Outcome outcome = Run([
                .. (filled + (writes ? " -o out.tif" : ""))
                    .Split(' ')
                    .Select(word => Path.HasExtension(word) ? PathOf(word) : word),
            ]);
            string told = $"{filled} on {width}x{height}: {outcome.Errors}{outcome.Output}";
            Assert.False(told.Contains("please report it") || told.Contains("NaN"), told);
            Assert.True(outcome.Status == 0 || (outcome.Status <= 2 && outcome.OnlyError != ""), told);
            Assert.True(outcome.Status != 0 || !writes || Load("out.tif").Values().All(v => double.IsFinite(v)), told);
            results += outcome.Status == 0 ? 1 : 0;
        }

        Assert.NotEqual(0, results);

        static int Side(Random random) =>
            (int)Math.Pow(random.Next(4) == 0 ? 300 : 130, Math.Sqrt(random.NextDouble()));

        static Box BoxIn(int width, int height, Random random) =>
            (random.Next(2) * random.Next(width), random.Next(2) * random.Next(height)) is var (x, y)
                ? new Box(x, y, Math.Min(2 * Side(random), width - x), Math.Min(2 * Side(random), height - y))
                : default;
    }

    [Fact]
    public void A_picture_that_equals_its_empty_view_is_not_called_sharp()
    {
        string path = Save("a.png", Smeared.Blurred);
        Outcome outcome = Succeed("estimate", path, "--background", path, "--json");
        Assert.Equal("unresolved", outcome.Lines[0].GetProperty("verdict").GetString());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void A_blank_picture_gets_no_guess(double level) =>
        Assert.Empty(
            Restorer.Estimate(Smeared.Blurred.Select(_ => level), null, TestContext.Current.CancellationToken).Guesses
        );

    [Theory]
    [InlineData(" \n", "is empty.")]
    [InlineData("""{"kind":"line","length":NaN,"angle":0}""", "holds NaN or infinity")]
    [InlineData("{\n\"kind\":\"line\",\n\"length\": -Infinity}", "where it needs a number (line 3)")]
    [InlineData("""{"kind":"line","len""", "is cut short")]
    [InlineData("{\"kind\":\"none\"}\n{\"kind\":\"none\"}", "not several")]
    public void A_bad_blur_file_gets_its_own_cause(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<UnsmearException>(() => BlurJson.Parse(json)).Message);

    [Fact]
    public void An_output_that_cannot_be_written_is_refused_before_the_input_is_read() =>
        Assert.Contains(
            "Cannot write",
            Run("restore", Save("a.png", "no picture"), "-o", Path.Join(Save("file", ""), "out.png")).OnlyError
        );

    [Fact]
    public void A_closed_terminal_leaves_no_part_file()
    {
        Running.Shell(Folder, $"{Running.Find("ffmpeg")} -v error -f lavfi -i testsrc2=d=120 -preset ultrafast a.mp4");

        // Under nohup a child inherits an ignored SIGHUP, which no shell may reset.
        string[] restore = [Running.Command, "restore", PathOf("a.mp4"), "--length", "9", "--angle", "10", "--json"];
        using Running run = Running.Tool("perl", ["-e", "$SIG{HUP} = 'DEFAULT'; exec @ARGV", "dotnet", .. restore]);
        Running.Until(() => run.Text.Contains("\"frame\":3"));
        Running.Shell(Folder, $"kill -HUP {run.Process.Id}; kill -HUP {run.Process.Id} || true");
        Assert.Equal(130, run.Finish());
        Assert.Equal(["a.mp4"], Contents);
    }
}
