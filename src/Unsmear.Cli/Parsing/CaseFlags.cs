using System.CommandLine;
using Unsmear.Reports;

namespace Unsmear.Cli;

/// <summary>What an examiner adds to a report.</summary>
internal sealed class CaseFlags
{
    private readonly Option<string?> number = Flags.Words("--case", "The case number, for the report.");
    private readonly Option<string?> examiner = Flags.Words("--examiner", "The examiner's name, for the report.");
    private readonly Option<string?> notes = Flags.Words("--notes", "Notes, for the report.");

    public Option[] Options => [number, examiner, notes];

    public CaseNotes Read(ParseResult parsed, Option report) =>
        parsed.GetResult(report) is null
        && Array.Find(Options, option => parsed.GetResult(option) is not null) is { } lost
            ? throw new UsageException($"{lost.Name} goes into a report, so it needs --report F.html.")
            : new CaseNotes(parsed.GetValue(number), parsed.GetValue(examiner), parsed.GetValue(notes));
}
