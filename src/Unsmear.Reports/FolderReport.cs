using Unsmear.Batch.Folders;

namespace Unsmear.Reports;

/// <summary>The page that sums up a batch. Its size does not grow with the number of frames.</summary>
internal sealed class FolderReport(string title, RestoreOptions options, string command)
{
    private const int MostListed = 100;

    private readonly Trace lengths = new(),
        angles = new(),
        confidences = new(isShare: true);
    private readonly List<(string, object?)> doubtful = [],
        failed = [];
    private int frames,
        doubts,
        failures,
        unchanged,
        unresolved;

    private long Restored => frames - unchanged - failures;

    private long Sharp => unchanged - unresolved;

    public void Add(FrameResult result)
    {
        if (result.Error is not null && failures++ < MostListed)
        {
            failed.Add((result.Frame.Input, result.Error));
        }

        if (
            result.Pages.FirstOrDefault(page =>
                page.Estimate is { Confidence: < Sentences.Sure } or { Verdict: Verdict.Unresolved }
            )
                is { } unsure
            && doubts++ < MostListed
        )
        {
            doubtful.Add((result.Frame.Input, Sentences.Verdict(unsure.Estimate)));
        }

        Estimate? first = result.Pages is [PageResult page, ..] ? page.Estimate : null;
        Smear? smear = first?.Blur is null or { Kind: BlurKind.None } ? null : first.Blur.Typical;
        (frames, unchanged) = (frames + 1, unchanged + (first is not null && smear is null ? 1 : 0));
        unresolved += first?.Verdict == Verdict.Unresolved ? 1 : 0;
        lengths.Add(smear?.Length);

        // 179° and 1° are neighbours, so angles are plotted on the same turn as the first.
        angles.Add(
            first?.Blur is DefocusBlur
                ? null
                : smear?.Angle - (180 * Math.Round((smear?.Angle - angles.First ?? 0) / 180))
        );
        confidences.Add(first?.Confidence);
    }

    public override string ToString() =>
        ReportPage.Of(
            title,
            Html.Of(
                $"""
                <p class="verdict">{frames:N0} pictures: {Restored:N0} restored, {unchanged:N0} left unchanged
                ({Sharp:N0} sharp, {unresolved:N0} unresolved), {failures:N0} failed.
                {doubts:N0} are doubtful.</p>
                {Plot(lengths, "Length (px)")}{Plot(angles, "Angle (°)")}{Plot(confidences, "Confidence")}
                {Listed("Doubtful", doubtful, doubts)}{Listed("Failed", failed, failures)}
                {ReportPage.Recipe(options, command)}
                """
            )
        );

    private static Html Plot(Trace trace, string label) =>
        trace.First is null
            ? Html.Empty
            : ReportPage.Figure(
                "image/svg+xml",
                System.Text.Encoding.UTF8.GetBytes(trace.Svg(label)),
                $"{label} over the frames."
                    + (
                        trace.FramesEach > 1
                            ? $" Each point is the mean of {trace.FramesEach}, and the band their range."
                            : ""
                    )
            );

    private static Html Listed(string heading, List<(string, object?)> rows, int count) =>
        count == 0
            ? Html.Empty
            : Html.Of(
                $"""
                <h2>{heading}</h2>{ReportPage.Table(rows)}{(
                    count > rows.Count
                        ? Html.Of($"<p>And {count - rows.Count:N0} more; <code>--manifest</code> lists them all.</p>")
                        : Html.Empty
                )}
                """
            );
}
