using Unsmear.Estimation;

namespace Unsmear.Batch;

/// <summary>Restores every page of a file, for the command, a batch, a worker and the workbench alike.</summary>
internal static class FileRestorer
{
    /// <param name="file">The input.</param>
    /// <param name="output">The format in which the result will be written. What it cannot hold is named in the first page's warnings.</param>
    /// <param name="options">How to restore.</param>
    /// <param name="progress">Told the share of the work that is done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static (PictureFile File, PageResult[] Pages) Restore(PictureFile file, PictureFormat output, RestoreOptions options, Action<double>? progress, CancellationToken cancellation)
    {
        Restoration[] pages = [.. file.Pages.Select((page, number) => Restorer.Restore(
            page, number == 0 ? options : options with { Followed = null }, progress is null ? null : new Immediate(done => progress((number + done) / file.Pages.Count)), cancellation))];
        PictureFile result = file with
        {
            Pages = [.. pages.Select(page => page.Picture)],
            Bands = [.. file.Bands.Zip(pages, (bands, page) => bands.Select(band => Restorer.Restore(band, ForBands(options with { Prior = page.Prior ?? options.Prior }, page.Estimate), null, cancellation).Picture).ToArray())],
        };
        pages[0] = result.LossIn(output) is { } loss ? pages[0] with { Warnings = [.. pages[0].Warnings, loss] } : pages[0];
        return (result, Array.ConvertAll(pages, PageResult.Of));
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

    // All bands were exposed together, so they share the page's blur, its fields and its prior.
    private static RestoreOptions ForBands(RestoreOptions options, Estimate found) => new()
    {
        Blur = found.Blur,
        Mask = options.Mask,
        Fields = !found.Noticed.Contains(Noticed.Interlaced) ? Fields.None : options.Fields == Fields.Auto ? Fields.Top : options.Fields,
        Mosaic = Mosaic.None,
        Quality = options.Quality,
        Prior = options.Prior,
        Strength = options.Strength,
        Gamma = options.Gamma,
        Method = options.Method,
        Edges = options.Edges,
    };

    private sealed class Immediate(Action<double> show) : IProgress<double>
    {
        public void Report(double value) => show(value);
    }
}
