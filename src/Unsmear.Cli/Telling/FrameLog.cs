using Unsmear.Batch.Folders;

namespace Unsmear.Cli;

/// <summary>
/// Tells of a video's frames as they are done: their JSON, the rate and the time left, and at the end a summary.
/// </summary>
/// <param name="names">The input and the output.</param>
/// <param name="expected">About how many frames there will be; null for a stream.</param>
/// <param name="json">Whether to print JSON.</param>
/// <param name="records">The manifest and the report.</param>
/// <param name="reporter">Prints results.</param>
/// <param name="terminal">Prints the rest.</param>
internal sealed class FrameLog(
    Frame names,
    int? expected,
    bool json,
    BatchRecords records,
    Reporter reporter,
    Terminal terminal
)
{
    private readonly Pace pace = new(terminal);
    private int count,
        unchanged;
    private PageResult? first;

    public void Add(PageResult page, TimeSpan? time = null, int? number = null)
    {
        (count, unchanged, first) = (
            count + 1,
            unchanged + (page.Estimate.Blur.Kind == BlurKind.None ? 1 : 0),
            first ?? page
        );
        if (json)
        {
            reporter.FoundInFrame(names.Input, names.Output, number ?? count, time, page);
        }

        records.Add(new FrameResult(names with { Input = $"{names.Input}#{number ?? count}" }, [page]));
        pace.Show(count, expected);
    }

    public void Finish()
    {
        if (count == 1 && !json)
        {
            reporter.Found(names.Input, names.Output, [first!]);
        }
        else if (!json)
        {
            string left = unchanged > 0 ? $", {unchanged} of them left unchanged" : "";
            string written = names.Output == PictureStreams.Standard ? "" : $" Wrote {names.Output}.";
            terminal.Note($"{count} frames done in {Pace.Words(pace.Elapsed)}{left}.{written}");
        }
    }
}
