using Unsmear.Batch.Folders;

namespace Unsmear.Cli;

/// <summary>Tells of a batch as it goes: each frame, the rate and the time left, and at the end a summary.</summary>
internal sealed class BatchLog(Terminal terminal, bool json, int total, BatchRecords records) : IDisposable
{
    private readonly Reporter reporter = new(terminal, json);
    private readonly Pace pace = new(terminal);
    private int done,
        earlier,
        changed,
        failed,
        unresolved;

    public void Add(FrameResult result)
    {
        bool wasDone = result is { Before: Standing.Finished, Error: null };
        (done, earlier) = (done + 1, earlier + (wasDone ? 1 : 0));
        (changed, failed) = (
            changed + (result is { Before: Standing.Outdated, Error: null } ? 1 : 0),
            failed + (result.Error is null ? 0 : 1)
        );
        unresolved += !wasDone && result.Pages.Any(page => page.Estimate.Verdict == Verdict.Unresolved) ? 1 : 0;
        if (!wasDone || json)
        {
            reporter.Tell(result);
        }

        records.Add(result);
        pace.Show(done - earlier, total - earlier);
    }

    /// <summary>Prints the summary, and returns the exit status.</summary>
    public int Finish()
    {
        records.Finish();
        (int Count, string Words)[] others =
        [
            (changed, "of them again because the input changed"),
            (unresolved, "of them unresolved"),
            (earlier, "were done before"),
            (failed, "failed"),
        ];
        string rest = string.Concat(
            others.Where(each => each.Count > 0).Select(each => $", {each.Count} {each.Words}")
        );
        terminal.Note($"{done - earlier - failed} of {total} pictures done in {Pace.Words(pace.Elapsed)}{rest}.");
        return reporter.Status;
    }

    public void Dispose() => records.Dispose();
}
