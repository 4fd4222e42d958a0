using System.Text.RegularExpressions;
using Unsmear.Tests.Batch;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests;

/// <summary>Runs the examples of the docs and of the help. <c>.ci/packages</c> runs those in C#.</summary>
public partial class DocsTests : Workspace
{
    private static readonly string[] Pages =
    [
        Path.Join(Repository.Root, "README.md"),
        .. Directory.GetFiles(Path.Join(Repository.Root, "docs")),
    ];

    public static TheoryData<string> Examples =>
        [
            .. Pages
                .SelectMany(page => ShellBlock().Matches(File.ReadAllText(page)))
                .Select(match => match.Groups[1].Value)
                .Where(block => !block.Contains("dotnet ")),
        ];

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_runs_and_its_pictures_are_sharper(string block)
    {
        Prepare(block);
        bool video = block.Contains("restored.mp4");
        using NatsServer server = block.Contains("nats://") ? new NatsServer("-js", "-sd", PathOf("store")) : null;
        using Running worker = server is null ? null : Running.InShell(Folder, Here(block.Split(" &\n")[0]));
        string[] before = Contents;
        string told = Running.Shell(
            Folder,
            Here(block.Split(" &\n")[^1]) + (video ? "ffmpeg -v error -i restored.mp4 -pix_fmt gray %d.png" : "")
        );
        string[] results = [.. Contents.Except(before).Where(name => Path.GetExtension(name) is ".png" or ".jpg")];
        Assert.NotEmpty(results);
        Assert.All(results, name => Assert.True(Smeared.GainOf(new Picture(Load(name).Planes[0])) > 1.5, told));

        string Here(string lines) => lines.Replace("nats://localhost:4222", server?.Url);
    }

    [Fact]
    public void The_first_command_of_the_README_restores_the_sample()
    {
        string[] arguments = FirstCommand().Match(File.ReadAllText(Pages[0])).Groups[1].Value.Split(' ');
        Succeed([arguments[0], Path.Join(Repository.Root, arguments[1]), "-o", PathOf("plate.png")]);
        AssertAbove(
            4,
            Camera.Take(Scene.Plate(), Camera.Straight(34, 12), 34, 0.004, linearLight: true).GainOf(Load("plate.png"))
        );
    }

    [Theory]
    [InlineData("restore")]
    [InlineData("estimate")]
    [InlineData("fuse")]
    [InlineData("simulate")]
    [InlineData("despeckle")]
    [InlineData("compare")]
    [InlineData("tune")]
    public void The_examples_of_the_help_run(string command)
    {
        string[] examples = Succeed(command, "--help")
            .Output.Split("Examples:")[1]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Assert.NotEmpty(examples);
        foreach (string example in examples)
        {
            Array.ForEach(Directory.GetFiles(Folder, "*", SearchOption.AllDirectories), File.Delete);
            Prepare(example);
            foreach (
                string name in ((string[])["sharp.png", "restored.png", "smeared.png", "noisy.png"]).Where(name =>
                    !example.Contains($"-o {name}")
                )
            )
            {
                Save(name, name is "sharp.png" or "restored.png" ? Smeared.Truth : Smeared.Blurred);
            }

            Running.Shell(Folder, example);
        }
    }

    [Fact]
    public void Every_link_within_the_docs_leads_somewhere() =>
        Assert.All(
            Pages.SelectMany(page => Link().Matches(File.ReadAllText(page)), (page, match) => (page, match.Groups)),
            link =>
            {
                string target =
                    link.Groups[1].Length == 0
                        ? link.page
                        : Path.Join(Path.GetDirectoryName(link.page), link.Groups[1].Value);
                Assert.True(File.Exists(target), target);
                Assert.True(
                    link.Groups[2].Length == 0
                        || File.ReadLines(target)
                            .Any(line =>
                                line.StartsWith('#')
                                && line.TrimStart('#', ' ').ToLowerInvariant().Replace("'", "").Replace(' ', '-')
                                    == link.Groups[2].Value
                            ),
                    link.Groups[0].Value
                );
            }
        );

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    [GeneratedRegex("dotnet run --project src/Unsmear.Cli -- (.*)")]
    private static partial Regex FirstCommand();

    [GeneratedRegex(@"\]\((?!https:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();

    private void Prepare(string lines)
    {
        Save("photo.jpg", Smeared.Blurred);
        Array.ForEach([1, 2, 3, 4], index => Save($"frames/{index}.png", Camera.Noisy(Smeared.Blurred, 0.002, index)));
        if (lines.Contains(".mp4"))
        {
            Running.Shell(
                Folder,
                $"{Running.Find("ffmpeg")} -v error -stream_loop 2 -i frames/%d.png -crf 0 -pix_fmt yuv420p clip.mp4"
            );
        }
    }
}
