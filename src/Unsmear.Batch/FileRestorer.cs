using Unsmear.Imaging;

namespace Unsmear.Batch;

/// <summary>Restores every page of a file, for the command, a batch, a worker and the workbench alike.</summary>
internal static class FileRestorer
{
    /// <param name="file">The input.</param>
    /// <param name="output">
    /// The format in which the result will be written. What it cannot hold is named in the first page's warnings.
    /// </param>
    /// <param name="request">How to restore. What is settled holds for the first page alone.</param>
    /// <param name="progress">Told the share of the work that is done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static (PictureFile File, PageResult[] Pages) Restore(
        PictureFile file,
        PictureFormat output,
        Request request,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        request = request with { RoundsResult = output != PictureFormat.Pfm && file.Pages.Count == 1 };
        Restoration[] pages =
        [
            .. file.Pages.Select(
                (page, number) =>
                    Restorer.Run(
                        page,
                        number == 0
                            ? request
                            : request with
                            {
                                Settled = null,
                                Settling = null,
                                CalibrationFrame = null,
                            },
                        progress is null ? null : new Immediate(done => progress((number + done) / file.Pages.Count)),
                        cancellation
                    )
            ),
        ];
        PictureFile result = file with
        {
            Pages = [.. file.Pages.Zip(pages, WithGaps)],
            Bands =
            [
                .. file.Bands.Zip(pages, (bands, page) =>
                    bands
                        .Select(band =>
                            WithGaps(
                                band,
                                Restorer.Restore(band, ForBands(request.Options, page.Estimate), null, cancellation)
                            )
                        )
                        .ToArray()
                ),
            ],
        };
        pages[0] = result.LossIn(output) is { } loss
            ? pages[0] with
            {
                Warnings = [.. pages[0].Warnings, loss],
            }
            : pages[0];
        return (result, Array.ConvertAll(pages, PageResult.Of));

        Picture WithGaps(Picture input, Restoration restored) =>
            file.Depth == SampleDepth.FloatingPoint ? NonFinite.PutBack(input, restored.Picture) : restored.Picture;
    }

    // All bands were exposed together, so they share the page's blur and its fields.
    private static RestoreOptions ForBands(RestoreOptions options, Estimate found) =>
        new()
        {
            Blur = found.Blur,
            Mask = options.Mask,
            Fields =
                !found.Noticed.Contains(Noticed.Interlaced) ? Fields.None
                : options.Fields == Fields.Auto ? Fields.Top
                : options.Fields,
            Mosaic = Mosaic.None,
            Quality = options.Quality,
            Prior = options.Prior,
            Subject = found.Subject == Subject.Scene ? Subject.Scene : options.Subject,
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
