namespace Unsmear.Tests.Cli;

public class ForgivingTests : Workspace
{
    private static readonly string[] Stated = ["--length", "15", "--angle", "40", "--quality", "fast"];

    [Fact]
    public void A_file_alone_is_restored()
    {
        Succeed(Save("photo.png", Smeared.Blurred));
        Succeed(["-o", PathOf("other.png"), PathOf("photo.png"), .. Stated]);
        Assert.All(["photo.restored.png", "other.png"], name => AssertAbove(3, Smeared.GainOf(Load(name))));
    }

    [Fact]
    public void Help_is_a_command_too()
    {
        Assert.Equal(Succeed("restore", "--help").Output, Succeed("help", "restore").Output);
        Assert.Contains("Commands:", Succeed("help").Output);
    }

    [Theory]
    [InlineData("restor a.png", "Did you mean `restore`?")]
    [InlineData("estiamte a.png", "Did you mean `estimate`?")]
    [InlineData("help fuze", "Did you mean `fuse`?")]
    [InlineData("restore a.png --lenght 9", "Did you mean `--length`?")]
    [InlineData("a.png --qual=best", "Did you mean `--quality`?")]
    [InlineData("restore a.png -angle 9", "Did you mean `--angle`?")]
    [InlineData("serve --prot 80", "Did you mean `--port`?")]
    [InlineData("--verison", "Did you mean `--version`?")]
    [InlineData("--json estimate a.png", "The command comes first")]
    [InlineData("sharpen a.png", "no command or file 'sharpen'. See")]
    [InlineData("simulate a.png b.png --length 9 --angle 0", "put -o before it")]
    [InlineData("restore a.png --case --overwrite", "needs its text")]
    [InlineData("restore a.png -o b.png --notes Front camera --report r.html", "Put quotes around")]
    [InlineData("restore a.png --case 12", "needs --report")]
    public void A_slip_gets_one_line_and_nothing_is_written(string line, string advice)
    {
        Save("a.png", Smeared.Blurred);
        Outcome outcome = Run([
            .. line.Split(' ').Select(word => Path.GetExtension(word) is ".png" or ".html" ? PathOf(word) : word),
        ]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(advice, outcome.OnlyError);
        Assert.Equal(["a.png"], Contents);
    }

    [Fact]
    public void A_second_name_without_o_is_explained_and_never_written()
    {
        Outcome missing = Run(["restore", Save("a.png", Smeared.Blurred), PathOf("b.png"), .. Stated]);
        Assert.Equal(1, missing.Status);
        Assert.Contains("put -o before it", missing.Errors);
        Assert.Equal(["a.png", "a.restored.png"], Contents);

        byte[] before = File.ReadAllBytes(Save("b.png", Smeared.Truth));
        Succeed(["restore", PathOf("a.png"), PathOf("b.png"), "--overwrite", .. Stated]);
        Assert.Equal(before, File.ReadAllBytes(PathOf("b.png")));
    }

    [Fact]
    public void Wildcards_are_expanded_as_a_shell_would_in_the_order_of_their_numbers()
    {
        Array.ForEach(
            ["day1/f10.png", "day1/f9.png", "day2/f1.png", "day2/.f2.png", "day2/f3.bmp", "night/f4.png"],
            name => Save(name, Smeared.Blurred)
        );
        Assert.Equal(["day1/f9.png", "day1/f10.png", "day2/f1.png"], Inputs("day?/*.png"));
        Assert.Contains("*.tif", Run("estimate", PathOf("*.tif")).OnlyError);
        Succeed([PathOf("night/*.png"), "-o", PathOf("out"), .. Stated]);
        Assert.Contains("out/f4.png", Contents);
        if (!OperatingSystem.IsWindows())
        {
            Save("day2/*.png", Smeared.Blurred);
            Assert.Equal(["day2/*.png"], Inputs("day2/*.png"));
        }

        IEnumerable<string> Inputs(string pattern) =>
            Succeed("estimate", PathOf(pattern), "--length=15", "--angle", "40", "--json")
                .Lines.Select(line =>
                    Path.GetRelativePath(Folder, line.GetProperty("input").GetString()).Replace('\\', '/')
                );
    }

    [Fact]
    public void The_help_of_restore_starts_with_the_everyday_options_and_ends_with_three_examples()
    {
        string[] groups = Succeed("restore", "--help").Output.ReplaceLineEndings("\n").TrimEnd().Split("\n\n");
        Assert.StartsWith("Everyday:\n  -o, --output", groups[3]);
        Assert.Equal(4, groups[^1].Split('\n').Length);
        Assert.Equal(
            ["--max-megapixels"],
            groups[^2].Split(' ').Where(word => word.StartsWith("--", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_report_holds_the_case_as_text_and_the_hash_of_the_mask()
    {
        string mask = Save("mask.png", Smeared.Blurred.Select(_ => 1));
        Succeed([
            Save("a.png", Smeared.Blurred),
            .. Stated,
            "--mask",
            mask,
            "--report",
            PathOf("a.html"),
            "--case",
            "<b>7</b>",
            "--notes",
            "</h1>&",
        ]);
        string page = File.ReadAllText(PathOf("a.html"));
        Assert.Contains("&lt;b&gt;7&lt;/b&gt;", page);
        Assert.Contains("&lt;/h1&gt;&amp;", page);
        Assert.Contains(
            Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(mask))),
            page
        );
        Assert.DoesNotContain("--case", page);
        Assert.Equal(1, Run([PathOf("a.png"), "-o", PathOf("b.png"), .. Stated, "--report", PathOf("a.html")]).Status);
        Assert.Equal(page, File.ReadAllText(PathOf("a.html")));
    }
}
