using static System.FormattableString;

namespace Unsmear.Text;

/// <summary>An estimate in plain words.</summary>
internal static class Sentences
{
    /// <summary>Below this confidence, a result deserves a look.</summary>
    public const double Sure = 0.8;

    private const string Pointing =
        "Try --trail X,Y,W,H around a streak of light, or --measure X,Y,W,H around a part with clear edges.";

    public static string Found(PageResult result, string? output)
    {
        (Estimate estimate, NamedMethod? method, _) = result;
        string where = output == "-" ? "standard output" : output ?? "";
        string found =
            estimate.Verdict == Unsmear.Verdict.Unresolved
                ? "a blur that could not be resolved"
                : estimate.Blur.Describe() + Sureness(estimate);
        return estimate.Verdict switch
        {
            _ when output is null => Invariant($"{found}, with noise of {estimate.Noise * 100:0.0#}%."),
            Unsmear.Verdict.Sharp =>
                $"sharp{Sureness(estimate)}; removed nothing, and wrote the picture {Untouched(estimate)} to {where}.",
            Unsmear.Verdict.Unresolved =>
                $"unresolved; removed nothing, and wrote the picture {Untouched(estimate)} to {where}.",
            _ => $"removed {found}{(method is null ? "" : $" by {method.Describe()}")}, and wrote {where}.",
        };
    }

    /// <summary>What was done to a picture and how sure that is, as a sentence of its own.</summary>
    public static string Verdict(Estimate estimate) =>
        (estimate.Verdict, estimate.Confidence) switch
        {
            (Unsmear.Verdict.Sharp, 1) => $"The picture is {Untouched(estimate)}.",
            (Unsmear.Verdict.Sharp, _) =>
                $"No blur was found, so the picture is {Untouched(estimate)}. It is sharp, {Percent(estimate)} sure.",
            (Unsmear.Verdict.Unresolved, _) =>
                $"No blur could be trusted, so the picture is {Untouched(estimate)}. It is unresolved, not sharp.",
            (_, 1) => $"Removed {estimate.Blur.Describe()}, as stated.",
            _ => $"Found {estimate.Blur.Describe()}, {(estimate.Confidence < Sure ? "but only " : "")}"
                + $"{Percent(estimate)} sure.",
        };

    /// <summary>What the user should know beside the result.</summary>
    public static IEnumerable<string> Notices(PageResult result, bool restored) =>
        (result.Warnings ?? [])
            .Prepend(Notice(result.Estimate, restored && result.Estimate.ChangesNothing))
            .Prepend(result.Estimate.BorrowedFrom is { } lenders ? $"The result also draws on frames {lenders}." : null)
            .Prepend(Noticed(result.Estimate))
            .OfType<string>();

    /// <summary>What was done to the picture after the smear; null if nothing was.</summary>
    public static string? Noticed(Estimate estimate) =>
        estimate.Noticed.Count == 0
            ? null
            : $"Noticed {string.Join("; ", estimate.Noticed.Select(each => Describe(each) + Flag(each)))}.";

    private static string Flag(Noticed noticed) =>
        noticed switch
        {
            Unsmear.Noticed.Interlaced => " (--fields none prevents that)",
            Unsmear.Noticed.Mosaic => " (--mosaic none takes it for plain grey)",
            _ => "",
        };

    private static string Describe(Noticed noticed) =>
        noticed switch
        {
            Unsmear.Noticed.Bars => "bars or panels around the photo, which stay as they are",
            Unsmear.Noticed.FieldOfView => "a field of view, whose surround stays as it is",
            Unsmear.Noticed.Overlay => "an overlay, such as a clock or a caption, which stays as it is",
            Unsmear.Noticed.Interlaced => "interlaced fields, which are restored apart",
            Unsmear.Noticed.Mosaic => "a colour sensor's mosaic, which stays one",
            Unsmear.Noticed.Enlarged => "an enlarged picture, which is measured at its own scale",
            Unsmear.Noticed.Pattern =>
                "a sharp pattern over the picture, such as moiré or stripes, which stays as it is",
            Unsmear.Noticed.Palette => "false colour, which is restored along its palette",
            Unsmear.Noticed.Levels => "lamps that burn out below white",
            _ => "a background in the kernel, which was removed",
        };

    private static string Untouched(Estimate estimate) => estimate.ChangesNothing ? "unchanged" : "only deinterlaced";

    private static string Percent(Estimate estimate) => Invariant($"{Math.Floor(estimate.Confidence * 100):0}%");

    private static string Sureness(Estimate estimate)
    {
        string spread = estimate.Uncertainty is { } error ? Invariant($"± {error:0.00} px, ") : "";
        return estimate.Confidence < 1 ? $" ({spread}{Percent(estimate)} sure)" : "";
    }

    private static string? Notice(Estimate estimate, bool restored)
    {
        string guess = estimate.Guesses is [Blur first, ..] ? $"{first.Describe()}; {Forcing(first)} forces it." : "";
        return estimate.Verdict switch
        {
            Unsmear.Verdict.Unresolved =>
                $"No blur could be trusted{(restored ? ", so the picture was left alone" : "")}. "
                    + $"{(guess == "" ? "" : $"The best guess is {guess} ")}{Pointing}",
            Unsmear.Verdict.Sharp => restored && estimate.Confidence < 1
                ? "No blur was found, so the picture was left alone."
                : null,
            _ when estimate.Confidence >= Sure => null,
            _ => $"The blur is uncertain, so look at the result.{(guess == "" ? "" : $" The next guess is {guess}")}",
        };
    }

    private static string Forcing(Blur blur) =>
        blur switch
        {
            LineBlur line => Invariant($"--length {line.Length:0.#} --angle {line.Angle:0.#}"),
            DefocusBlur disc => Invariant($"--defocus {disc.Diameter:0.#}"),
            _ => $"--model {Names.Of(blur.Kind)}",
        };
}
