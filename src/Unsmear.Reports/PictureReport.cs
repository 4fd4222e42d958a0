using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using static System.FormattableString;

namespace Unsmear.Reports;

/// <summary>A file by its name and the SHA-256 of its bytes.</summary>
internal sealed record NamedFile(string Name, PictureFile Contents, string Sha256)
{
    public static string HashOf(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static (string Name, string Sha256) Hashed(string path) =>
        FileErrors.Explained(() =>
        {
            using FileStream bytes = File.OpenRead(path);
            return (path, Convert.ToHexStringLower(SHA256.HashData(bytes)));
        });
}

/// <summary>The page that shows and explains one file's restoration.</summary>
internal static class PictureReport
{
    private const int LongestSide = 1400,
        MostPagesShown = 12;

    /// <param name="input">The file that was read.</param>
    /// <param name="output">The file that was written.</param>
    /// <param name="pages">What was found in each page.</param>
    /// <param name="options">What was asked.</param>
    /// <param name="command">The command that repeats the run.</param>
    /// <param name="others">The other files that the command reads, with their SHA-256.</param>
    public static string Of(
        NamedFile input,
        NamedFile output,
        IReadOnlyList<PageResult> pages,
        RestoreOptions options,
        string command,
        IEnumerable<(string Name, string Sha256)> others
    )
    {
        (string, object?)[] files =
        [
            ("Input", input.Name),
            ("Input SHA-256", ReportPage.Code(input.Sha256)),
            .. others.Select(file => ($"SHA-256 of {file.Name}", (object?)ReportPage.Code(file.Sha256))),
            ("Output", output.Name),
            ("Output SHA-256", ReportPage.Code(output.Sha256)),
        ];
        Html pointings = Pointings(input.Contents.Picture, options);
        return ReportPage.Of(
            input.Name,
            Html.Of($"{pages.Select(Page)}{pointings}{ReportPage.Recipe(options, command, files)}")
        );

        Html Page(PageResult page, int i)
        {
            Html pictures =
                i < MostPagesShown
                    ? Pictures(new Pyramid(input.Contents.Pages[i]), new Pyramid(output.Contents.Pages[i]), page)
                    : Html.Empty;
            return Html.Of(
                $"""
                {(pages.Count > 1 ? Html.Of($"<h2>Page {i + 1}</h2>") : Html.Empty)}
                <p class="verdict">{Sentences.Verdict(page.Estimate)}</p>
                {ReportPage.Warnings(Sentences.Notices(page, restored: true))}
                {(
                    i < MostPagesShown
                        ? Rival(input.Contents.Pages[i], output.Contents.Pages[i], page.Estimate, options)
                        : Html.Empty
                )}
                {pictures}
                """
            );
        }
    }

    // The result beside what the other blur would have made, cut to the things on which they differ.
    private static Html Rival(Picture input, Picture output, Estimate estimate, RestoreOptions options)
    {
        if (!estimate.HasRival)
        {
            return Html.Empty;
        }

        Blur rival = estimate.Guesses[0];
        Picture other = Restorer.Restore(input, options with { Blur = rival, Length = null, Angle = null }).Picture;
        Box part = (rival, estimate.Blur) is (ObjectsBlur theirs, ObjectsBlur ours)
            ? theirs.Objects.Except(ours.Objects).Select(thing => thing.Box).DefaultIfEmpty(input.Bounds).First()
            : input.Bounds;
        return Html.Of(
            $"""
            <h2>Two results are nearly as likely</h2>
            {ReportPage.Row(
                Small(new Pyramid(output.Crop(part)), $"With {estimate.Blur.Describe()}"),
                Small(new Pyramid(other.Crop(part)), $"With {rival.Describe()}")
            )}
            """
        );
    }

    private static Html Pointings(Picture input, RestoreOptions options)
    {
        IEnumerable<Box?> things = (options.Blur as ObjectsBlur)?.Objects.Select(thing => (Box?)thing.Box) ?? [];
        (string Caption, Picture? Picture)[] all =
        [
            .. things.Take(MostPagesShown).Select(box => Cut("The thing in", box)),
            Cut("The trail in", options.Trail),
            Cut("Measured in", options.Measure),
            ("The mask", options.Mask),
            ("The empty view", options.EmptyScene),
        ];
        Html[] figures =
        [
            .. all.Where(each => each.Picture is not null)
                .Select(each => Small(new Pyramid(each.Picture!), each.Caption)),
        ];
        return figures is []
            ? Html.Empty
            : Html.Of($"<h2>What was pointed at</h2>{figures.Chunk(3).Select(ReportPage.Row)}");

        (string, Picture?) Cut(string caption, Box? box) =>
            ($"{caption} {box}", box?.Within(input.Bounds) is { Area: > 0 } inside ? input.Crop(inside) : null);
    }

    private static Html Small(Pyramid picture, string caption) =>
        ReportPage.Figure(
            "image/png",
            Illustrations.Encoded(picture.Shown(picture.At(picture.StepFor(LongestSide / 2))), PictureFormat.Png),
            caption
        );

    private static Html Pictures(Pyramid before, Pyramid after, PageResult page)
    {
        (Estimate estimate, Box whole, int step) = (page.Estimate, after.Picture.Bounds, before.StepFor(LongestSide));
        Box middle = step == 1 ? whole : new Box(whole.Width / 2, whole.Height / 2, 0, 0).Grown(400, 300).Within(whole);
        (Picture residual, double rms) = Illustrations.Residual(before, after.Picture, estimate, middle);
        string shrunk = step == 1 ? "" : $", at 1/{step} size",
            where = step == 1 ? "" : " of the middle";
        Html pair = Html.Of($"{Photo(before.At(step), $"Before{shrunk}")}{Photo(after.At(step), $"After{shrunk}")}");
        Html closeUps =
            step == 1
                ? Html.Empty
                : ReportPage.Row(
                    Photo(before.Picture.Crop(middle), "The middle before, with every pixel"),
                    Photo(after.Picture.Crop(middle), "The middle after")
                );
        string zeros =
            estimate.Blur is IConvolution
                ? " The blur's zeros are dotted on the upper half, and should lie on the dark bands."
                : "";
        Html evidence = ReportPage.Row(
            BlurFigure(estimate.Blur, after),
            Photo(
                Illustrations.SpectrumWithZeros(before.Picture, estimate.Blur),
                $"The input's spectrum.{zeros}",
                asItIs: true
            ),
            Photo(
                residual,
                $"The residual{where}: the input less the result blurred again. It should look like noise. "
                    + $"Black and white are {Illustrations.ResidualDeviations} times the noise.",
                asItIs: true
            )
        );
        Html facts = ReportPage.Table([
            ("Size", $"{before.Picture.Width} × {before.Picture.Height} pixels"),
            (
                "Verdict",
                estimate is { Verdict: Verdict.Sharp, Confidence: 1 }
                    ? "unchanged, as asked"
                    : Names.Of(estimate.Verdict)
            ),
            (
                "Noticed",
                estimate.Noticed.Count == 0 ? null : string.Join(", ", estimate.Noticed.Select(each => Names.Of(each)))
            ),
            ("Confidence", ConfidenceOf(estimate)),
            ("Noise", Invariant($"{estimate.Noise * 100:0.00}% of white")),
            ("Residual", Invariant($"{rms * 100:0.00}% of white")),
            ("Blur happened in", Provenance.LightOf(estimate)),
            ("Prior", Provenance.PriorOf(page)),
            ("Parameters used", page.Method?.Describe()),
            ("Blur in full", BlurJson.Format(estimate.Blur) is { Length: < 600 } json ? ReportPage.Code(json) : null),
        ]);
        return Html.Of(
            $"""
            <div class="row {(whole.Width > 3 * whole.Height ? "stacked" : "")}">{pair}</div>
            {closeUps}
            {Changes(page.Sureness)}
            <h2>The evidence</h2>
            {evidence}
            {facts}
            """
        );

        Html Photo(Picture picture, string caption, bool asItIs = false) =>
            ReportPage.Figure(
                "image/png",
                Illustrations.Encoded(asItIs ? picture : before.Shown(picture), PictureFormat.Png),
                caption
            );
    }

    private static Html Changes(Picture? sureness) =>
        sureness is null
            ? Html.Empty
            : Html.Of(
                $"""
                <h2>What was changed</h2>
                {ReportPage.Row(
                    ReportPage.Figure(
                        "image/png",
                        Illustrations.Encoded(Illustrations.Sureness(sureness), PictureFormat.Png),
                        "Black is left exactly as it was. Elsewhere, the chance that the place is clearly better runs "
                            + "from dark blue for none to yellow for certain."
                    )
                )}
                """
            );

    public static string ConfidenceOf(Estimate estimate) =>
        estimate.Confidence < 1
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"{estimate.Confidence * 100:0.#}% that "
                    + $"{(estimate.Verdict == Verdict.Restored ? "the blur is right" : "the picture is sharp")}"
            )
            : "The blur was stated, not measured";

    private static Html BlurFigure(Blur blur, Pyramid picture)
    {
        bool varies = blur.Kind is BlurKind.Varying or BlurKind.Objects;
        (Picture shown, double longest) = varies
            ? Illustrations.Lengths(blur, picture)
            : (Illustrations.Kernel(blur), 0);
        string caption = varies
            ? Invariant($"Each pixel's length of smear, from 0 (dark blue) to {longest:0.#} px (yellow).")
            : $"The kernel: what a point of light became. The square is {shown.Width} px wide.";
        Html figure = ReportPage.Figure(
            "image/png",
            Illustrations.Encoded(shown, PictureFormat.Png),
            caption,
            showsPixels: !varies
        );
        Html profile =
            blur is PathBlur path && ProfilePlot.Svg(path) is { } plot
                ? ReportPage.Figure(
                    "image/svg+xml",
                    Encoding.UTF8.GetBytes(plot),
                    "The path is straight. This is the light along it."
                )
                : Html.Empty;
        return Html.Of($"{figure}{profile}");
    }
}
