using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Scoring;

/// <summary>Everything that the scorer is told of one candidate.</summary>
/// <param name="Facts">Numbers that stand by themselves.</param>
/// <param name="Scores">
/// Numbers that are also compared between the candidates; NaN where a kind of blur has none.
/// </param>
internal sealed record FeatureVector(float[] Facts, float[] Scores);

/// <summary>Puts every candidate of one picture through the same tests.</summary>
internal sealed class FeatureExtractor
{
    private const int ShapeCount = 5,
        SpectralFactCount = 12,
        SpectralScoreCount = 4;

    private readonly SpectrumSet spectra;
    private readonly TrialPart[] parts;
    private readonly PatchFeatures panel;
    private readonly double[] picture;
    private readonly SpectralView view;

    /// <param name="spectra">The picture.</param>
    /// <param name="first">The first candidate's match. All spectra are compared in its view.</param>
    public FeatureExtractor(SpectrumSet spectra, SpectralMatch first)
    {
        (this.spectra, view) = (spectra, first.View);
        Plane grey = spectra.Image.Grey;
        parts = Work.Select(2, i => new TrialPart(spectra.Image, i + 1));
        panel = new PatchFeatures(grey, first.Blur.Typical);
        picture = [.. PictureFeatures.Of(spectra), .. panel.Features];
    }

    public FeatureVector[] Extract(IReadOnlyList<Candidate> candidates)
    {
        // Views are made when they are first needed, which must not be on two threads at once.
        SpectralMatch?[] matches = [.. candidates.Select(MatchOf)];
        bool linearLight = spectra.LikelyLinear && (view.LinearLight || spectra.HasLamps);
        double[][] trials = TrialPart.Scores(parts, candidates, linearLight);
        return
        [
            .. candidates.Select(
                (candidate, i) =>
                    new FeatureVector(
                        Floats(
                            [
                                .. picture,
                                .. Origins(candidate),
                                .. ShapeOf(candidate.Blur),
                                .. SpectralFacts(matches[i]),
                            ],
                            missing: 0
                        ),
                        Floats(
                            [.. SpectralScores(matches[i]), .. trials[i], .. panel.Scores(candidate.Blur)],
                            missing: float.NaN
                        )
                    )
            ),
        ];
    }

    private static double[] Missing(int count) => [.. Enumerable.Repeat(double.NaN, count)];

    private static float[] Floats(double[] values, float missing) =>
        Array.ConvertAll(values, value => double.IsFinite(value) ? (float)value : missing);

    // Kinds that differ across the picture have a set of diagnostics of their own, so that no slot changes its meaning
    // much.
    private static double[] Origins(Candidate candidate)
    {
        double[] flags =
        [
            .. Enum.GetValues<Origin>().Select(origin => origin == candidate.Origin ? 1.0 : 0),
            candidate.LinearLight ? 1 : 0,
        ];
        int[] lengths = [2, 4, 3, 2, Candidate.MostDiagnostics, Candidate.MostDiagnostics];
        int slot = candidate.Origin switch
        {
            Origin.Line or Origin.Disc => 0,
            Origin.Curve => 1,
            Origin.Kernel => 2,
            Origin.Trail => 3,
            Origin.Objects => 5,
            _ => 4,
        };
        return
        [
            .. flags,
            .. lengths.SelectMany(
                (length, i) =>
                    Enumerable.Range(0, length).Select(k => i == slot ? candidate.Diagnostics.ElementAtOrDefault(k) : 0)
            ),
        ];
    }

    private static double[] SpectralFacts(SpectralMatch? match) =>
        match is null
            ? Missing(SpectralFactCount)
            :
            [
                .. PictureFeatures.SceneShape(match.Fit),
                match.View.LinearLight ? 1 : 0,
                match.View.WithoutLamps ? 1 : 0,
                Math.Log(match.Fill + 0.01),
                match.Fit.Fill,
                Math.Asinh(match.Gain / 30),
            ];

    private double[] SpectralScores(SpectralMatch? own)
    {
        if (own is null)
        {
            return Missing(SpectralScoreCount);
        }

        SpectralMatch match = own.View == view ? own : SpectralMatch.Of(view, own.Blur);
        double ripple =
            (Whittle.Fit(view.Low, match.Fit.WithFill(0.999), 5, holdShape: true, holdFill: true).Cost - match.Fit.Cost)
            / view.Tiles.Count;
        return [Math.Asinh(match.Gain / 30), Math.Asinh(match.Merit / 30), Math.Asinh(ripple / 15), -match.Fill];
    }

    private SpectralMatch? MatchOf(Candidate candidate) =>
        candidate.Match ?? (candidate.Blur is IConvolution ? SpectralMatch.Of(view, candidate.Blur) : null);

    // Its size, and for a kernel how thick and how ragged it is: a true trail is thin and in one piece.
    private double[] ShapeOf(Blur blur)
    {
        double length = Math.Max(blur.Typical.Length, 0.5),
            side = Math.Min(spectra.Image.Bounds.Width, spectra.Image.Bounds.Height);
        double[] shape = [Math.Log(length), Math.Min(length / side, 1), 0, 0, 0];
        if (blur is LineBlur line)
        {
            shape[2] = Math.Log(1 + line.Defocus);
        }
        else if (blur is PathBlur { Weights: var kernel })
        {
            (double xx, _, double yy) = KernelShape.Covariance(kernel);
            double width = Math.Sqrt(Math.Max(0, (12 * (xx + yy)) - (length * length))),
                energy = kernel.MeanProduct(kernel) * kernel.Area;
            float faint = 0.02f * kernel.Range().Greatest;
            var islands = Islands.Of(kernel.Map(weight => weight & Lane.Above(weight, faint)));
            shape =
            [
                .. shape[..2],
                Math.Log(1 + width),
                -Math.Log(energy * (length + width)),
                1 - (islands.Max(each => each.Weight) / islands.Sum(each => each.Weight)),
            ];
        }

        return shape[..ShapeCount];
    }
}
