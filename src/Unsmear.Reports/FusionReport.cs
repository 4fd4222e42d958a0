using System.Globalization;
using Unsmear.Fusion;

namespace Unsmear.Reports;

/// <summary>The page that shows a fused still, and each frame's part in it.</summary>
internal static class FusionReport
{
    private const int LongestSide = 1400;

    private const string Method =
        "Each frame is aligned by a homography and given its own blur, and what disagrees is masked. "
        + "One scene is then solved for from all frames";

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
                Photo(still.Picture.Crop(scaled!.Value), "In the still")
            );
        Html recipe = ReportPage.Table([
            ("Method", $"{Method}, at quality {Names.Of(options.Quality)}"),
            (
                "Blur",
                options.Blur is null
                    ? "Found from the motion between frames, or from each frame and then against the others"
                    : "Stated"
            ),
            ("Confidence", PictureReport.ConfidenceOf(still.Estimate)),
            ("Thing followed", options.Region),
            ("Prior", Provenance.PriorOf(new PageResult(still.Estimate) { Prior = still.Prior })),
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
                <tr><th>Frame</th><th>Weight</th><th>Motion from the still</th><th>Blur</th><th>Left out</th></tr>
                {still.Frames.Select(frame => Row(frame, nameOf(frame.Number)))}</table>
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

        Html Photo(Picture picture, string caption) =>
            ReportPage.Figure("image/png", Illustrations.Encoded(before.Shown(picture), PictureFormat.Png), caption);
    }

    private static Html Row(FusedFrame frame, string? name)
    {
        string motion = frame.Motion is { } moved
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"{moved.X:0.00} px right, {moved.Y:0.00} px down, {moved.Scale:0.000} times the size, "
                    + $"turned {moved.Turn:0.00}°"
            )
            : "";
        return Html.Of(
            $"""
            <tr><td>{frame.Number}{(name is null ? "" : $": {name}")}</td><td>{frame.Weight
                * 100:0.0}%</td><td>{motion}</td>
            <td>{frame.Blur?.Describe()}</td><td>{(
                frame.LeftOut is { } reason ? FusionText.Reason(reason) : ""
            )}</td></tr>
            """
        );
    }
}
