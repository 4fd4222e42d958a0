using System.CommandLine;

namespace Unsmear.Cli;

/// <summary>What the commands share: their help's shape, and the options that all of them take.</summary>
internal abstract class UnsmearCommand : Command
{
    protected UnsmearCommand(string name, string summary, params string[] examples)
        : base(name, summary) => Examples = examples;

    public string[] Examples { get; }

    protected Option<bool> Json { get; } = new("--json") { Description = "Print one line of JSON for each picture." };

    protected Option<bool> Overwrite { get; } =
        new("--overwrite") { Description = "Replace outputs that exist. An input is never replaced." };

    protected Option<double?> Megapixels { get; } =
        Flags.Number(
            "--max-megapixels",
            "N",
            $"Accept pictures up to this size (default {PictureFile.DefaultPixelLimit / 1_000_000})."
        );

    public abstract int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation);

    protected void AddOptions(params Option[] options)
    {
        Array.ForEach(options, Options.Add);
        Options.Add(Json);
        Options.Add(Megapixels);
    }

    protected PictureStreams StreamsOf(ParseResult parsed, Terminal terminal) =>
        new(
            terminal,
            parsed.GetValue(Megapixels) switch
            {
                null => null,
                > 0 and < 1e9 and double limit => (long)(limit * 1e6),
                _ => throw new UsageException("--max-megapixels must be above 0."),
            }
        );
}
