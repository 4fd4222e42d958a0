using System.Globalization;

namespace Unsmear.Reports;

/// <summary>A restoration's method, its source and its parameters, in words.</summary>
internal static class Provenance
{
    private const string Sizikov = "Sizikov, Dovgan and Lavrov (2020)";
    private const string Cai = "Cai (2003), Traveling wave equations and restoration of motion-blurred images";
    private const string Rough = "; under a rough kernel, blended with Richardson-Lucy steps";
    private const string Huang =
        "Huang, Wu, Xiao and Peng, Deblurring approach for motion camera combining FFT with α-confidence goal "
        + "optimization";

    public static IEnumerable<(string Name, object? Value)> Of(RestoreOptions options) =>
        [
            (
                "Method",
                options.Method is { } named
                    ? $"{named.Describe()}; {SourceOf(named.Method)}"
                    : $"Unsmear's own, at quality {Names.Of(options.Quality)}: {OwnMethod(options.Quality)}"
            ),
            (
                "Choice of α",
                options.Method is { Alpha: null, AlphaRule: not AlphaRule.Auto }
                    ? Names.Of(options.Method.AlphaRule)
                    : null
            ),
            (
                "Blur",
                options.StatedBlur is not null
                    ? "Stated; any part left out was measured"
                    : $"Found by {EstimatorOf(options.Estimator)}"
                        + $"{(options.Sequence ? ", over a sequence of frames" : "")}"
            ),
            ("Stated length", options.Length),
            ("Stated angle", options.Angle),
            (
                "Things boxed",
                options.Blur is ObjectsBlur things ? string.Join("; ", things.Objects.Select(thing => thing.Box)) : null
            ),
            ("Measured in", options.Measure),
            ("Trail in", options.Trail),
            ("Mask", options.Mask is null ? null : "Given; black was left as it was"),
            ("Empty view", options.EmptyScene is null ? null : "Given"),
            ("Fields", options.Fields == Fields.Auto ? null : Names.Of(options.Fields)),
            ("Mosaic", options.Mosaic == Mosaic.Auto ? null : Names.Of(options.Mosaic)),
            ("Kind looked for", options.Model is { } kind ? Names.Of(kind) : null),
            (
                "Prior asked for",
                options is { Method: null, Quality: not Quality.Fast } ? Names.Of(options.Prior) : null
            ),
            ("Subject stated", options.Subject == Subject.Auto ? null : Names.Of(options.Subject)),
            ("Strength", options.Method is null ? options.Strength : null),
            ("Gamma", Names.Of(options.Gamma)),
            ("Edges", Names.Of(options.Edges)),
            (
                "Background alignment",
                options.Background is { } background
                    ? string.Create(
                        CultureInfo.InvariantCulture,
                        $"threshold {(object?)background.Threshold ?? "found"}, "
                            + $"level {(object?)background.Level ?? "found"}"
                    )
                    : null
            ),
        ];

    public static string LightOf(Estimate estimate) =>
        estimate.Gamma == Gamma.Srgb ? "Linear light, before the sRGB curve" : "The stored values";

    /// <summary>Null if none was used.</summary>
    public static string? PriorOf(PageResult result) =>
        result.Prior switch
        {
            Prior.Learned when result.Estimate.Subject == Subject.Text =>
                "Learned, for text: networks that know the shapes of print and codes, and no words or numbers. "
                    + $"What the data does not support comes out soft. SHA-256 of their weights: {result.Weights}",
            Prior.Learned when result.Estimate.Blur.Mixed is not null =>
                "Learned, and mixed: at each place a network weighs the input, this restoration and linear "
                    + $"filters for the smears that are likely there. SHA-256 of the weights: {result.Weights}",
            Prior.Learned => "Learned: a network corrects the classic result wherever it then still fits the data. "
                + $"SHA-256 of its weights: {result.Weights}",
            Prior.Classic => "Classic: no trained model touched the pixels",
            _ => null,
        };

    private static string OwnMethod(Quality quality) =>
        quality switch
        {
            Quality.Fast => "Tikhonov regularisation, with the scene beyond the frame solved for",
            Quality.Balanced => $"ADMM with a sparse gradient prior, with the scene beyond the frame solved for{Rough}",
            _ => "ADMM with a sparse gradient prior, then a collaborative filter over this picture's own "
                + $"patches{Rough}",
        };

    private static string EstimatorOf(Estimator estimator) =>
        estimator switch
        {
            Estimator.Spectral => $"the spectral method of {Sizikov}",
            Estimator.Radon => $"the Radon method of {Huang}",
            Estimator.TravellingWave => $"the method of {Cai}",
            _ => "fits of the power spectrum (Whittle, 1953), of sharp edges and of light trails, "
                + "and networks that read the smear at every place, among which a trained scorer chooses",
        };

    private static string SourceOf(Method method) =>
        method switch
        {
            Method.TikhonovRows => $"{Sizikov}, equation 5",
            Method.Tikhonov2D => $"{Sizikov}, equation 8",
            Method.TikhonovMatrix => $"{Sizikov}, equations 12 to 14",
            Method.Cubature => $"{Sizikov}, equation 15",
            Method.TravellingWave => $"{Cai}, equations 14 and 19",
            Method.BoundaryPrediction => $"{Huang}, algorithm 1",
            Method.Wiener => "Wiener (1949)",
            Method.RichardsonLucy => "Richardson (1972) and Lucy (1974)",
            _ => $"the standard form of a method named by {Sizikov}",
        };
}
