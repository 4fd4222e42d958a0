using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Scoring;

/// <summary>Puts every candidate of one picture through the tests that apply to it.</summary>
internal sealed class FeatureExtractor
{
    private readonly SpectrumSet spectra;
    private readonly TrialPart[] parts;
    private readonly PatchFeatures panel;
    private readonly (string, double)[] picture;
    private readonly SpectralView view;

    /// <param name="spectra">The picture.</param>
    /// <param name="gate">Where it may have moved.</param>
    /// <param name="first">The first candidate's match. All spectra are compared in its view.</param>
    public FeatureExtractor(SpectrumSet spectra, SmearGate gate, SpectralMatch first)
    {
        (this.spectra, view) = (spectra, first.View);
        parts = Work.Select(2, i => new TrialPart(spectra.Image, i + 1));
        panel = new PatchFeatures(spectra.Image.Grey, first.Blur.Typical);
        picture = [.. PictureFeatures.Of(spectra), .. PictureFeatures.Of(gate), .. panel.Features];
    }

    /// <param name="candidates">The candidates.</param>
    /// <param name="map">Gives the smear map, which is read only for blurs that differ from place to place.</param>
    /// <param name="cancellation">Stops the work.</param>
    public CandidateFeatures[] Extract(
        IReadOnlyList<Candidate> candidates,
        Func<SmearMap> map,
        CancellationToken cancellation
    )
    {
        // Views and maps are made when they are first needed, which must not be on two threads at once.
        SpectralMatch?[] matches = [.. candidates.Select(MatchOf)];
        SmearMap? read = candidates.All(each => each.Blur is IConvolution) ? null : map();
        bool linearLight = spectra.LikelyLinear && (view.LinearLight || spectra.HasLamps);
        (string, double)[][] trials = TrialPart.Scores(parts, candidates, linearLight),
            local = Work.Select(candidates.Count, i =>
                candidates[i].Blur is IConvolution
                    ? []
                    : LocalFeatures.Of(spectra.Image, read!, candidates[i], cancellation)
            );
        return
        [
            .. candidates.Select(
                (candidate, i) =>
                    new CandidateFeatures(
                        [
                            .. picture,
                            .. Enum.GetValues<Origin>()
                                .Select(each => ($"origin {each}", each == candidate.Origin ? 1.0 : 0)),
                            ("measured in linear light", candidate.LinearLight ? 1 : 0),
                            .. candidate.Diagnostics,
                            .. ShapeOf(candidate.Blur),
                            .. SpectralFacts(matches[i]),
                            .. local[i],
                        ],
                        [
                            .. SpectralScores(matches[i]),
                            .. trials[i],
                            .. panel.Scores(candidate.Blur),
                            .. candidate.Blur is VaryingBlur ? LocalFeatures.Compared(local[i]) : [],
                        ]
                    )
            ),
        ];
    }

    private static (string, double)[] SpectralFacts(SpectralMatch? match) =>
        match is null
            ? []
            :
            [
                .. PictureFeatures.SceneShape("restored scene", match.Fit),
                ("fitted in linear light", match.View.LinearLight ? 1 : 0),
                ("fitted without lamps", match.View.WithoutLamps ? 1 : 0),
                ("log of own fill", Math.Log(match.Fill + 0.01)),
                ("own fill", match.Fit.Fill),
                ("own spectral gain", Math.Asinh(match.Gain / 30)),
            ];

    private (string, double)[] SpectralScores(SpectralMatch? own)
    {
        if (own is null)
        {
            return [];
        }

        SpectralMatch match = own.View == view ? own : SpectralMatch.Of(view, own.Blur);
        double ripple =
            (Whittle.Fit(view.Low, match.Fit.WithFill(0.999), 5, holdShape: true, holdFill: true).Cost - match.Fit.Cost)
            / view.Tiles.Count;
        return
        [
            ("spectral gain", Math.Asinh(match.Gain / 30)),
            ("spectral merit", Math.Asinh(match.Merit / 30)),
            ("spectral gain from zeros", Math.Asinh(ripple / 15)),
            ("cleanness of zeros", -match.Fill),
        ];
    }

    private SpectralMatch? MatchOf(Candidate candidate) =>
        candidate.Match ?? (candidate.Blur is IConvolution ? SpectralMatch.Of(view, candidate.Blur) : null);

    // Its size, and for a kernel how thick and how ragged it is: a true trail is thin and in one piece.
    private (string, double)[] ShapeOf(Blur blur)
    {
        double length = Math.Max(blur.Typical.Length, 0.5),
            side = Math.Min(spectra.Image.Bounds.Width, spectra.Image.Bounds.Height);
        (string, double)[] size = [("length", Math.Log(length)), ("length over the side", Math.Min(length / side, 1))];
        if (blur is not PathBlur { Weights: var kernel })
        {
            return blur is LineBlur line ? [.. size, ("line's defocus", Math.Log(1 + line.Defocus))] : size;
        }

        (double xx, _, double yy) = KernelShape.Covariance(kernel);
        double width = Math.Sqrt(Math.Max(0, (12 * (xx + yy)) - (length * length))),
            energy = kernel.MeanProduct(kernel) * kernel.Area;
        float faint = 0.02f * kernel.Range().Greatest;
        List<double> weights = Islands
            .Of(kernel.Map(weight => weight & Lane.Above(weight, faint)))
            .ConvertAll(island => island.SumOf(kernel));
        return
        [
            .. size,
            ("kernel's width", Math.Log(1 + width)),
            ("kernel's thickness", -Math.Log(energy * (length + width))),
            ("kernel's stray weight", 1 - (weights.Max() / weights.Sum())),
        ];
    }
}
