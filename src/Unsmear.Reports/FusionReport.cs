using System.Globalization;
using Unsmear.Fusion;
using Unsmear.Imaging;

namespace Unsmear.Reports;

/// <summary>The page that shows a fused still, and each frame's part in it.</summary>
internal static class FusionReport
{
    private const int LongestSide = 1400;

    private const int ThumbnailSide = 240;

    private const string Aligning =
        "Each frame is aligned by a homography and a dense flow, and masked where it contradicts the still's own.";

    /// <param name="title">What the inputs are called.</param>
    /// <param name="selection">The frames and the options.</param>
    /// <param name="still">The still.</param>
    /// <param name="nameOf">A frame's own file, if it has one.</param>
    /// <param name="inputs">The files that were read.</param>
    /// <param name="output">The file that was written.</param>
    /// <param name="command">The command that repeats the run.</param>
    public static string Of(
        string title,
        FrameSelection selection,
        FusedStill still,
        Func<int, string?> nameOf,
        IEnumerable<(string Name, string Sha256)> inputs,
        NamedFile output,
        string command
    )
    {
        FuseOptions options = selection.Options;
        (var before, var after) = (
            new Pyramid(selection.Frames.First(each => each.Number == still.Frame).Read()),
            new Pyramid(still.Picture)
        );
        Box? thing = still.Region?.Grown(16, 16).Within(before.Picture.Bounds);
        Box? scaled = thing is { } box
            ? new Box(
                box.X * options.Scale,
                box.Y * options.Scale,
                box.Width * options.Scale,
                box.Height * options.Scale
            )
            : null;
        string verdict = still.IsFused ? $"Unsmear {FusionText.Summary(still)}." : Sentences.Verdict(still.Estimate);
        Html closeUps = thing is null
            ? Html.Empty
            : ReportPage.Row(
                Photo(before.Picture.Crop(thing.Value), "The thing in that frame"),
                Photo(still.Corners is null ? still.Picture.Crop(scaled!.Value) : still.Picture, "In the still")
            );
        Html recipe = ReportPage.Table([
            ("Method", MethodOf(still, options)),
            (
                "Blur",
                options.Blur is null
                    ? options.Combine is Combine.Auto or Combine.Solve
                        ? "Found from the motion between frames, or from all frames together"
                        : "Not looked for"
                    : "Stated"
            ),
            ("Confidence", PictureReport.ConfidenceOf(still.Estimate)),
            ("Thing followed", (object?)options.Corners ?? options.Region),
            ("Prior", Provenance.PriorOf(new PageResult(still.Estimate) { Prior = still.Prior })),
            ("Frames named", options.Named),
            ("Fields", FieldsOf(options)),
            ("Scale", options.Scale),
            ("Strength", options.Strength),
            ("Blur happened in", Provenance.LightOf(still.Estimate)),
            ("Version", $"Unsmear {ReportPage.Version}"),
            .. inputs.Select(input => ($"SHA-256 of {input.Name}", (object?)ReportPage.Code(input.Sha256))),
            ("Output", output.Name),
            ("Output SHA-256", ReportPage.Code(output.Sha256)),
            ("Command", ReportPage.Code(command)),
        ]);
        return ReportPage.Of(
            title,
            Html.Of(
                $"""
                <p class="verdict">{verdict}</p>
                {ReportPage.Warnings(FusionText.Notices(still, selection.IsPart))}
                {ReportPage.Row(Whole(before, $"Frame {still.Frame}"), Whole(after, "The still"))}
                {closeUps}
                <h2>The frames</h2>
                <table class="columns">
                <tr><th>Frame</th><th>Time</th><th>Weight</th><th>Motion from the still</th><th>Blur</th>
                <th>Left out</th><th>As tracked</th></tr>
                {still.Frames.Zip(selection.Frames, (frame, own) =>
                    Row(frame, own.ShownAt, nameOf(frame.Number), Tracked(frame, own))
                )}</table>
                <h2>How it was made</h2>
                {recipe}
                """
            )
        );

        Html Whole(Pyramid picture, string caption)
        {
            int step = picture.StepFor(LongestSide);
            return Photo(picture.At(step), step == 1 ? caption : $"{caption}, at 1/{step} size");
        }

        // The frame's own pixels, unwarped, so that a wrong thing is seen as it was.
        Html Tracked(FusedFrame frame, ClipFrame own)
        {
            Box whole = before.Picture.Bounds;
            if (
                frame.Motion is not { } motion
                || (still.Region is { } region ? motion.Map.Of(region).Within(whole) : whole) is not { Area: > 0 } part
            )
            {
                return Html.Empty;
            }

            var crop = new Pyramid(own.Read().Crop(part));
            return Photo(crop.At(crop.StepFor(still.Region is null ? ThumbnailSide : 2 * ThumbnailSide)), $"{part}");
        }

        Html Photo(Picture picture, string caption) =>
            ReportPage.Figure("image/png", Illustrations.Encoded(before.Shown(picture), PictureFormat.Png), caption);
    }

    private static string MethodOf(FusedStill still, FuseOptions options) =>
        (still.Combine, options.Combine) switch
        {
            (null, _) => $"The still's own frame is restored alone, at quality {Names.Of(options.Quality)}",
            (_, Combine.Auto) =>
                $"{Aligning} They are joined by Fourier burst accumulation. One scene is also solved for, "
                    + $"at quality {Names.Of(options.Quality)}, and taken where it explains them",
            (Combine.Solve, _) =>
                $"{Aligning} One scene is solved for from all, at quality {Names.Of(options.Quality)}",
            (Combine.Accumulate, _) => $"{Aligning} They are joined by Fourier burst accumulation",
            ({ } way, _) => $"{Aligning} Each pixel is their {Names.Of(way)}",
        };

    private static string FieldsOf(FuseOptions options) =>
        options.Fields switch
        {
            Fields.Auto => "Not stated; the frames decided",
            Fields.None => "None; the frames are progressive",
            var first => $"Interlaced, {Names.Of(first)} field first; each field counted as a frame",
        };

    private static Html Row(FusedFrame frame, TimeSpan? time, string? name, Html tracked)
    {
        string motion = frame.Motion is { } moved
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"{moved.X:0.00} px right, {moved.Y:0.00} px down, {moved.Scale:0.000} times the size, "
                    + $"turned {moved.Turn:0.00}°"
            )
            : "";
        string shown = time is { } known ? FormattableString.Invariant($"{known.TotalSeconds:0.000} s") : "",
            reason = frame.LeftOut is { } why ? FusionText.Reason(why) : "";
        return Html.Of(
            $"""
            <tr><td>{frame.Number}{(name is null ? Html.Empty : Html.Of($": {ReportPage.Code(name)}"))}</td>
            <td class="number">{shown}</td><td class="number">{frame.Weight * 100:0.0}%</td><td>{motion}</td>
            <td>{frame.Blur?.Describe()}</td><td>{reason}</td><td class="crop">{tracked}</td></tr>
            """
        );
    }
}
