using Unsmear.Estimation;

namespace Unsmear.Batch;

/// <summary>Restores every page of a file, for the command, a batch, a worker and the workbench alike.</summary>
internal static class FileRestorer
{
    public static (PictureFile File, PageResult[] Pages) Restore(PictureFile file, RestoreOptions options, Action<double>? progress, CancellationToken cancellation)
    {
        Restoration[] pages = [.. file.Pages.Select((page, number) => Restorer.Restore(
            page, number == 0 ? options : options with { Followed = null }, progress is null ? null : new Immediate(done => progress((number + done) / file.Pages.Count)), cancellation))];
        return (file with { Pages = [.. pages.Select(page => page.Picture)] }, Array.ConvertAll(pages, PageResult.Of));
    }

    /// <summary>The options for each file of a stretch: in a sequence, with the smear that the files show together.</summary>
    public static RestoreOptions[] OptionsFor(IReadOnlyList<string> inputs, RestoreOptions options, Func<string, PictureFile> read, CancellationToken cancellation)
    {
        return !options.Sequence ? [.. inputs.Select(_ => options)] : [.. SequenceSearch.Follow([.. inputs.Select(Sample)], options, cancellation).Select(blur => options with { Followed = blur })];

        FrameSample? Sample(string input)
        {
            using Recycling scope = Recycling.Open();
            try
            {
                return SequenceSearch.Sample(read(input).Picture, options);
            }
            catch (UnsmearException)
            {
                // The frame reports this itself, when its turn comes.
                return null;
            }
        }
    }

    private sealed class Immediate(Action<double> show) : IProgress<double>
    {
        public void Report(double value) => show(value);
    }
}
