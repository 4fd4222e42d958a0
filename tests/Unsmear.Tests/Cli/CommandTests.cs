using Unsmear.Files;

namespace Unsmear.Tests.Cli;

public class CommandTests : Workspace
{
    [Theory]
    [InlineData("png")]
    [InlineData("jpg")]
    [InlineData("tif")]
    [InlineData("webp")]
    [InlineData("pgm")]
    public void Restore_with_no_option_writes_a_sharper_picture_beside_the_input(string extension)
    {
        Outcome outcome = Succeed("restore", Save($"car.{extension}", Smeared.Blurred));
        Assert.Matches($@"a straight smear of 1[45](\.\d)? px at (39|40).*car\.restored\.{extension}", outcome.Output);
        AssertAbove(4, Smeared.GainOf(new Picture(Load($"car.restored.{extension}").Planes[0])));
    }

    [Fact]
    public void What_estimate_prints_restores_to_the_same_bytes()
    {
        string input = Save("in.png", Smeared.Blurred);
        Outcome estimate = Succeed(
            "estimate",
            input,
            "--json",
            "--save-kernel",
            PathOf("kernel.png"),
            "--save-length-map",
            PathOf("map.tif")
        );
        Succeed("restore", input, "-o", PathOf("blind.png"));
        Succeed("restore", input, "-o", PathOf("told.png"), "--blur", Save("blur.json", estimate.Output));
        Succeed("restore", input, "-o", PathOf("drawn.png"), "--kernel", PathOf("kernel.png"));
        Assert.Equal("line", estimate.Lines[0].GetProperty("blur").GetProperty("kind").GetString());
        Assert.Equal(File.ReadAllBytes(PathOf("blind.png")), File.ReadAllBytes(PathOf("told.png")));
        Assert.Equal(15, Load("map.tif").At(5, 5), 0.3);
        AssertAbove(3, Smeared.GainOf(Load("drawn.png")));
    }

    [Fact]
    public void Simulate_restore_and_compare_work_together()
    {
        string sharp = Save("sharp.png", Smeared.Truth);
        Succeed("simulate", sharp, "-o", PathOf("soft.png"), "--defocus", "8", "--noise", "0.004");
        Succeed("restore", PathOf("soft.png"), "--quality", "fast");
        var lines = Succeed("compare", sharp, PathOf("soft.png"), PathOf("soft.restored.png"), sharp, "--json").Lines;
        AssertAbove(lines[0].GetProperty("psnr").GetDouble() + 3, lines[1].GetProperty("psnr").GetDouble());
        Assert.Equal(0, lines[2].GetProperty("rms").GetDouble());
    }

    [Fact]
    public void A_sharp_picture_is_written_unchanged_with_a_notice()
    {
        Outcome outcome = Succeed("restore", Save("sharp.png", Smeared.Truth));
        Assert.Contains("left alone", outcome.OnlyError);
        AssertClose(Load("sharp.png"), Load("sharp.restored.png"), 0);
    }

    [Fact]
    public void Each_bad_file_gets_one_line_and_the_others_are_still_done()
    {
        string good = Save("good.png", Smeared.Blurred);
        string[] bad =
        [
            PathOf("missing.png"),
            Save("empty.png", ""),
            Save("cut.png", File.ReadAllBytes(good)[..3000]),
            Save("text.png", "no picture"),
        ];
        Outcome outcome = Run(["restore", .. bad, good, "-o", PathOf("out"), "--json"]);
        Assert.Equal(1, outcome.Status);
        Assert.Collection(
            outcome.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order(),
            line => Assert.Matches("1 of 5 pictures done.*4 failed", line),
            line => Assert.Matches("cut.png.*truncated", line),
            line => Assert.Matches("empty.png.*is empty", line),
            line => Assert.Matches("missing.png.*no such file", line),
            line => Assert.Matches("text.png.*not a picture", line)
        );
        Assert.Equal(4, outcome.Lines.Count(line => line.TryGetProperty("error", out _)));
        Assert.Equal(
            ["out/good.png"],
            Contents.Where(name => name.StartsWith("out/", StringComparison.Ordinal) && !name.Contains("/."))
        );
    }

    [Theory]
    [InlineData("--length -3", "from 0 to")]
    [InlineData("--length 1,5", "needs a number")]
    [InlineData("--length NaN", "needs a number")]
    [InlineData("--strength 0", "strength")]
    [InlineData("--quality superb", "one of")]
    [InlineData("--defocus 4 --kernel k.png", "do not go together")]
    [InlineData("--lenght 4", "--lenght")]
    [InlineData("-o result.xyz", "must end in")]
    public void Nonsense_gets_status_2_and_writes_nothing(string options, string cause)
    {
        Outcome outcome = Run(["restore", Save("in.png", Smeared.Blurred), .. options.Split(' ')]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal(["in.png"], Contents);
    }

    [Fact]
    public void An_output_is_replaced_only_on_request_and_an_input_never()
    {
        (string input, string output) = (Save("in.png", Smeared.Blurred), Save("out.png", "old"));
        Assert.Contains("--overwrite", Run("restore", input, "-o", output).OnlyError);
        Assert.Equal("old", File.ReadAllText(output));
        Assert.Contains("never replaced", Run("restore", input, "-o", input, "--overwrite").OnlyError);
        AssertClose(Smeared.Blurred, Load("in.png"), 1e-6);
        Succeed("restore", input, "-o", output, "--overwrite");
        AssertAbove(4, Smeared.GainOf(Load("out.png")));
    }

    [Fact]
    public void A_folder_keeps_its_names_and_with_recursive_its_tree()
    {
        Save("in/a.png", Smeared.Blurred);
        Save("in/deep/b.pgm", Smeared.Blurred);
        Save("in/Thumbs.db", "stray");
        Succeed("restore", PathOf("in"), "-o", PathOf("out"), "--recursive", "--quality", "fast");
        AssertClose(Load("out/a.png"), Load("out/deep/b.pgm"), 0);
        AssertAbove(4, Smeared.GainOf(Load("out/a.png")));
    }

    [Fact]
    public void A_picture_passes_from_standard_input_to_standard_output()
    {
        Outcome outcome = Pipe(File.ReadAllBytes(Save("in.png", Smeared.Blurred)), "restore", "-", "-o", "-");
        AssertAbove(4, Smeared.GainOf(PictureFile.Read(new MemoryStream(outcome.Bytes)).Picture));
        Assert.Contains("straight smear", outcome.OnlyError);
    }

    [Fact]
    public void Help_shows_the_options_and_examples() =>
        Assert.Matches("(?s)--quality.*Examples:.*unsmear restore photo.jpg", Succeed("restore", "--help").Output);
}
