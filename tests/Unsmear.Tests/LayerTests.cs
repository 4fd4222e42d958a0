using System.Text.RegularExpressions;

namespace Unsmear.Tests;

public partial class LayerTests
{
    // Each folder of the library may use those before it.
    private static readonly string[] Folders =
    [
        "Numerics",
        "Networks",
        "Imaging",
        "Blurs",
        "Preparation",
        "Fidelity",
        "Priors",
        "Solvers",
        "Metrics",
        "Estimation",
        "Mixing",
        "Ranking",
        "Fusion",
        "Planning",
        "Clips",
        "Classic",
        "Text",
    ];
    private static readonly string[] Projects =
    [
        "Unsmear",
        "Unsmear.Files",
        "Unsmear.Video",
        "Unsmear.Batch",
        "Unsmear.Reports",
        "Unsmear.Workbench",
        "Unsmear.Cli",
    ];

    [Fact]
    public void A_folder_of_the_library_uses_only_the_folders_below_it()
    {
        Assert.Equal(
            Folders.Order(),
            Directory.GetDirectories(Source("Unsmear")).Select(Path.GetFileName).Except(["bin", "obj"]).Order()
        );
        foreach ((int index, string folder) in Folders.Index())
        {
            string[] above =
            [
                .. Folders[(index + 1)..]
                    .SelectMany(higher => Code($"Unsmear/{higher}"))
                    .SelectMany(file => Declared().Matches(file.Text))
                    .Select(match => match.Groups[1].Value),
                "Restorer",
            ];
            var use = new Regex(
                $@"(?<![\w.])(new ({string.Join('|', above)})\b|({string.Join('|', above)})\.[A-Z])"
                    + $@"|Unsmear\.({string.Join('|', Folders[(index + 1)..].Append("Files"))})\b"
            );
            Assert.Empty(
                Code($"Unsmear/{folder}")
                    .SelectMany(file => use.Matches(file.Text).Select(match => $"{file.Name}: {match}"))
            );
        }
    }

    [Theory]
    [InlineData("Spectra", "Kernels LagSpace Maps Refinement Proposers Scoring", "Candidate")]
    [InlineData("Kernels", "LagSpace Maps Refinement Proposers Scoring", "Candidate")]
    [InlineData("LagSpace", "Maps Refinement Proposers Scoring Lettering", "Candidate")]
    [InlineData("Maps", "Refinement Proposers Scoring", "Candidate")]
    [InlineData("Refinement", "Proposers Scoring", "")]
    [InlineData("Proposers", "Scoring", "")]
    [InlineData("Scoring", "Proposers Refinement", "")]
    public void A_stage_of_the_search_uses_no_later_one(string stage, string others, string shared)
    {
        string[] callers =
        [
            "BlurSearch",
            "CandidateSearch",
            "HintedSearch",
            "BlurEstimate",
            "Calibration",
            "LightChoice",
            "Pointing",
            "SequenceSearch",
            .. shared.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ];
        var use = new Regex(
            $@"Estimation\.({others.Replace(' ', '|')})\b|(?<![\w.])({others.Replace(' ', '|')})\.[A-Z]"
                + $@"|\b({string.Join('|', callers)})\b"
        );
        Assert.NotEmpty(Code($"Unsmear/Estimation/{stage}"));
        Assert.All(Code($"Unsmear/Estimation/{stage}"), file =>
            Assert.Contains($"namespace Unsmear.Estimation.{stage};", file.Text)
        );
        Assert.Empty(
            Code($"Unsmear/Estimation/{stage}")
                .SelectMany(file => use.Matches(file.Text).Select(match => $"{file.Name}: {match}"))
        );
    }

    [Fact]
    public void A_project_refers_only_to_the_one_below_it() =>
        Assert.All(Projects.Index(), each =>
            Assert.Equal(
                Projects[Math.Max(0, each.Index - 1)..each.Index],
                Referred()
                    .Matches(File.ReadAllText(Source($"{each.Item}/{each.Item}.csproj")))
                    .Select(match => match.Groups[1].Value)
            )
        );

    [Fact]
    public void The_library_has_no_dependency_and_touches_no_file_console_or_network()
    {
        Assert.All(typeof(Restorer).Assembly.GetReferencedAssemblies(), assembly =>
            Assert.Matches(@"^System\.(?!Net|Console)", assembly.Name)
        );
        Assert.All(Code("Unsmear"), file => Assert.DoesNotMatch(@"\b(File|Directory)\.|FileStream", file.Text));
    }

    [Fact]
    public void Only_the_library_finds_blurs_and_solves() =>
        Assert.All(Projects[1..].SelectMany(Code), file =>
            Assert.DoesNotMatch(@"\b(BlurSearch|\w+Solver|ClassicRestoration)\b", file.Text)
        );

    [Fact]
    public void The_architecture_page_names_every_folder()
    {
        string page = File.ReadAllText(Path.Join(Repository.Root, "docs/architecture.md"));
        Assert.All(
            Folders
                .Select(folder => $"`src/Unsmear/{folder}`")
                .Concat(Projects[1..].Select(project => $"`src/{project}`")),
            name => Assert.Contains(name, page)
        );
    }

    // The formatters leave comments and strings as they are.
    [Fact]
    public void No_line_passes_120_columns() =>
        Assert.Empty(
            from folder in (string[])["src", "tests", "bench", "training", "eval", "packaging"]
            from path in Directory.GetFiles(Path.Join(Repository.Root, folder), "*", SearchOption.AllDirectories)
            where
                Path.GetExtension(path) is ".cs" or ".js" or ".css" or ".html"
                && !path.Split(Path.DirectorySeparatorChar).Any(name => name is "bin" or "obj")
            from line in File.ReadLines(path).Index()
            where line.Item.Length > 120
            select $"{path}:{line.Index + 1}"
        );

    private static string Source(string path) => Path.Join(Repository.Root, "src", path);

    private static IEnumerable<(string Name, string Text)> Code(string folder) =>
        Directory
            .GetFiles(Source(folder), "*.cs", SearchOption.AllDirectories)
            .Where(path => !Path.GetRelativePath(Source(folder), path).StartsWith("obj", StringComparison.Ordinal))
            .Select(path => (Path.GetFileName(path), Comment().Replace(File.ReadAllText(path), "")));

    [GeneratedRegex(
        @"^(?:public|internal) .*?(?:class|record(?: struct)?|struct|interface) (\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declared();

    [GeneratedRegex(@"ProjectReference Include=""\.\./([\w.]+)/")]
    private static partial Regex Referred();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
