using System.CommandLine;
using System.CommandLine.Parsing;
using Unsmear.Batch.Folders;
using Unsmear.Reports;

namespace Unsmear.Cli;

/// <summary>The pictures to restore, where they go, and the records to keep of them.</summary>
internal sealed class BatchFlags(string outputHelp)
{
    private readonly Option<bool> recursive = Flags.Recursive();
    private readonly Option<string?> manifest = Flags.Text(
        "--manifest",
        "F",
        "Write each frame's blur, confidence and outcome to F.csv or F.jsonl."
    );
    private readonly Option<string?> report = Flags.Text(
        "--report",
        "F.html",
        "Write a page that shows and explains the result."
    );
    private readonly CaseFlags notes = new();

    public Argument<string[]> Inputs { get; } = Flags.Inputs();

    public Option<string?> Output { get; } = Flags.Output(outputHelp);

    public Option[] Options => [recursive, report, .. notes.Options, manifest];

    public bool WantsRecords(ParseResult parsed) => (parsed.GetValue(manifest) ?? parsed.GetValue(report)) is not null;

    public BatchPlan Plan(ParseResult parsed, RunSettings run, params string[] leftOut) =>
        new(
            InputList.Batch(
                [.. parsed.GetRequiredValue(Inputs).Where(input => !leftOut.Contains(input))],
                parsed.GetValue(Output),
                parsed.GetValue(recursive),
                run.FilesNamed
            ),
            run.Options,
            run.Overwrite,
            run.PixelLimit
        )
        {
            WantsEarlierResults = run.Json || WantsRecords(parsed),
        };

    /// <param name="parsed">The command line.</param>
    /// <param name="run">What is asked.</param>
    /// <param name="unrepeated">
    /// Options that have no bearing on the result, or hold secrets, and are left out of the report's command.
    /// </param>
    public BatchRecords OpenRecords(ParseResult parsed, RunSettings run, params Option[] unrepeated)
    {
        (string[] inputs, string? list, string? page) = (
            parsed.GetRequiredValue(Inputs),
            parsed.GetValue(manifest),
            parsed.GetValue(report)
        );
        if (
            (list is not null && !Manifest.IsManifestName(list)) || (page is not null && !ReportFile.IsReportName(page))
        )
        {
            throw new UsageException("A manifest's name must end in .csv or .jsonl, and a report's in .html.");
        }

        var records = new BatchRecords(InputList.Title(inputs), run.Options, notes.Read(parsed, report), () =>
            CommandOf("restore", parsed, [manifest, report, .. notes.Options, .. unrepeated])
        );
        try
        {
            Open(list, records.OpenManifest);
            Open(page, records.OpenReport);
            return records;
        }
        catch (UnsmearException)
        {
            records.Dispose();
            throw;
        }

        void Open(string? path, Action<string, bool> open)
        {
            if (path is not null)
            {
                PictureStreams.CheckOutput(path, [.. inputs, .. run.FilesNamed], overwrite: true);
                open(path, run.Overwrite);
            }
        }
    }

    /// <summary>The command line as a shell takes it, without some options.</summary>
    public static string CommandOf(string command, ParseResult parsed, Option[] leftOut)
    {
        Token[] dropped =
        [
            .. leftOut
                .Select(parsed.GetResult)
                .OfType<OptionResult>()
                .SelectMany(result => result.Tokens.Append(result.IdentifierToken))
                .OfType<Token>(),
        ];
        return ShellCommand.Of(
            parsed
                .Tokens.Skip(1)
                .Where(token => !dropped.Contains(token, ReferenceEqualityComparer.Instance))
                .Select(token => token.Value)
                .Prepend(command)
        );
    }
}
