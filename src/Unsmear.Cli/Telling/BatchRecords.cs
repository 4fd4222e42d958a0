using Unsmear.Batch.Folders;
using Unsmear.Reports;

namespace Unsmear.Cli;

/// <summary>
/// The manifest and the report of a run, if they are wanted. They appear only when the run is through.
/// </summary>
/// <param name="title">What the run is called in the report.</param>
/// <param name="options">The run's options.</param>
/// <param name="notes">What the examiner adds to the report.</param>
/// <param name="command">Gives the command that repeats the run.</param>
internal sealed class BatchRecords(string title, RestoreOptions options, CaseNotes notes, Func<string> command)
    : IDisposable
{
    private Manifest? manifest;
    private PendingFile? report;
    private FolderReport? summary;
    private string? explanation;

    public bool WantsReport => report is not null;

    public void OpenManifest(string path, bool overwrite) => manifest = new Manifest(path, overwrite);

    public void OpenReport(string path, bool overwrite) =>
        (report, summary) = (
            PendingFile.Replacing(path, ReportPage.Start, overwrite),
            new FolderReport(title, options, command())
        );

    public void Add(FrameResult result)
    {
        manifest?.Add(result);
        summary?.Add(result);
    }

    /// <summary>Makes the report one about a single file, in place of a summary.</summary>
    public void Explain(
        NamedFile input,
        NamedFile output,
        IReadOnlyList<PageResult> pages,
        IEnumerable<string> alsoRead
    ) =>
        explanation = PictureReport.Of(
            input,
            output,
            pages,
            options,
            command(),
            alsoRead.Where(CanBeReadAgain).Select(NamedFile.Hashed)
        );

    /// <param name="summarise">Whether a run that explained no file gets a summary as its report.</param>
    public void Finish(bool summarise = true)
    {
        manifest?.Finish();
        if (report is not null && (explanation ?? (summarise ? summary!.ToString() : null)) is { } page)
        {
            ReportFile.Place(report, notes.AddedTo(page));
        }
    }

    public void Dispose()
    {
        manifest?.Dispose();
        report?.Dispose();
    }

    // A pipe has no length.
    private static bool CanBeReadAgain(string path) =>
        File.Exists(path)
        && new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path)
            is { Exists: true, Length: > 0 };
}
