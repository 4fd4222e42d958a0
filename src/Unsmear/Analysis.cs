using Unsmear.Blurs;
using Unsmear.Classic;
using Unsmear.Estimation;
using Unsmear.Estimation.Lettering;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Preparation;
using Unsmear.Solvers;
using Unsmear.Solvers.Lettering;

namespace Unsmear;

/// <summary>A picture that is ready to be restored.</summary>
/// <param name="Input">The picture as it came.</param>
/// <param name="Exposure">What is to be restored of it.</param>
/// <param name="Blur">The blur, in the exposure's pixels.</param>
/// <param name="Statistics">The exposure's noise and light.</param>
/// <param name="Estimate">The answer, in the input's pixels.</param>
/// <param name="Retreat">What to fall back on if the result is a wreck; null if it need not be looked at.</param>
internal sealed record Analysis(
    MaskedImage Input,
    Exposure Exposure,
    Blur Blur,
    Statistics Statistics,
    Estimate Estimate,
    BlurEstimate? Retreat
)
{
    public Guidance? Guidance { get; private init; }

    /// <summary>The parts of the exposure that the text prior restores.</summary>
    public IReadOnlyList<TextPatch> Patches { get; private init; } = [];

    /// <summary>
    /// The conditions are measured from the picture and the reported blur alone, so a blur that is found, saved and
    /// then stated gives the same result again.
    /// </summary>
    public static Analysis Of(
        Picture picture,
        RestoreOptions options,
        BlurEstimate? settled,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(picture);
        options.Check();
        cancellation.ThrowIfCancellationRequested();
        var input = MaskedImage.Of(picture);
        PathBlur? cleaned = options.Blur is PathBlur { Weights: var kernel } ? KernelBackground.Removed(kernel) : null;
        options = cleaned is null ? options : options with { Blur = cleaned };
        TextSearch? text = options.MayBeText ? new TextSearch(input, options, cancellation) : null;
        var exposure = new Exposure(input, options, isTextCrop: text?.IsCrop == true);
        text = text is null || exposure.IsPlain ? text : new TextSearch(exposure.MaskedImage, options, cancellation);
        options = options with { Guidance = Guidance.Of(input, exposure, options) };
        (BlurEstimate finding, Blur blur, Statistics statistics, List<TextPatch> patches) = Measure(
            exposure,
            options,
            text,
            settled,
            cancellation
        );

        // A named method and a raised strength may ring, and the user asked for them.
        BlurEstimate? retreat = options is { Method: null, Edges: not Edges.Diffused, Strength: <= 1 }
            ? finding.Retreat
            : null;
        var estimate = new Estimate(
            Labelled(finding.Blur, blur, patches),
            Math.Round(finding.Confidence, 3),
            Math.Round(statistics.Noise, 5)
        )
        {
            Gamma = statistics.LinearLight ? Gamma.Srgb : Gamma.None,
            Subject = patches.Count > 0 ? Subject.Text : Subject.Scene,
            HasRival = finding.HasRival,
            Guesses = finding.Guesses,
            Uncertainty = finding.Uncertainty,
            Noticed =
            [
                .. exposure.Noticed.Where(noticed => Matters(noticed, finding, options)),
                .. cleaned is null ? [] : (Noticed[])[Noticed.KernelBackground],
            ],
        };
        return new Analysis(input, exposure, blur, statistics, estimate, retreat)
        {
            Guidance = options.Guidance,
            Patches = patches,
        };
    }

    // Each thing says which prior it got. A box that is text as a whole is the box of its patch.
    private static Blur Labelled(Blur outward, Blur inward, List<TextPatch> patches) =>
        (outward, inward) is (ObjectsBlur things, ObjectsBlur placed) && things.Objects.Count == placed.Objects.Count
            ? new ObjectsBlur(
                things.Objects.Zip(placed.Objects, (thing, own) =>
                    thing with
                    {
                        Subject = patches.Exists(patch => own.Box.Contains(patch.Box)) ? Subject.Text : Subject.Scene,
                    }
                )
            )
            : outward;

    // Straight edges, sharp things and white things are remarkable only in a smeared picture, and a video's fields stay
    // as they are without a blur.
    private static bool Matters(Noticed noticed, BlurEstimate finding, RestoreOptions options) =>
        noticed switch
        {
            Noticed.Overlay or Noticed.Levels when finding.Blur.Kind == BlurKind.Objects => false,
            Noticed.Bars or Noticed.FieldOfView or Noticed.Overlay or Noticed.Levels => finding
                is not { Blur.Kind: BlurKind.None, Confidence: > 0.5, Guesses: [] },
            Noticed.Interlaced => !options.StaysInterlaced || !finding.Blur.ChangesNothing,
            _ => true,
        };

    private static (BlurEstimate BlurEstimate, Blur Blur, Statistics Statistics, List<TextPatch> Patches) Measure(
        Exposure exposure,
        RestoreOptions options,
        TextSearch? text,
        BlurEstimate? settled,
        CancellationToken cancellation
    )
    {
        // The evidence gets a image of its own, so that whatever that caches is recycled with it.
        using Recycling scope = Recycling.Open();
        var spectra = new SpectrumSet(exposure.Measurable(), options.Method is null ? options.Gamma : Gamma.None);

        BlurEstimate finding = settled ?? Find(spectra, exposure, options, text, cancellation);
        Blur blur = exposure.Inward(finding.Blur);
        List<TextPatch> patches = text?.Patches(blur) ?? [];

        // A wreck does not agree with the text prior, and so is not used.
        finding = patches.Exists(patch => patch.Box == exposure.MaskedImage.Bounds)
            ? finding with
            {
                Retreat = null,
            }
            : finding;
        if (TextPatch.Rest(patches, blur, exposure.MaskedImage.Bounds) is null)
        {
            double noise = Math.Max(Grain.Noise(exposure.MaskedImage.Grey), exposure.MaskedImage.Rounding);
            return (
                finding with
                {
                    Retreat = null,
                },
                blur,
                new Statistics(noise, noise, Statistics.UsualDetail, patches[0].IsLinear),
                patches
            );
        }

        if (blur is LineBlur { Length: > 3 } line && exposure.IsPlain && exposure.MaskedImage.HasManyImpulses)
        {
            spectra = new SpectrumSet(
                exposure.MaskedImage.RefilledAlong(line.Smear.X / line.Length, line.Smear.Y / line.Length),
                spectra.Gamma
            );
        }

        return (
            finding,
            blur,
            Calibration.Measure(
                options.Quality == Quality.Fast && blur is IConvolution ? spectra.Glance(blur.Typical.Length) : spectra,
                blur
            ),
            patches
        );
    }

    /// <summary>What the search finds in an exposure, in the input's pixels.</summary>
    public static BlurEstimate Find(
        SpectrumSet spectra,
        Exposure exposure,
        RestoreOptions options,
        TextSearch? text,
        CancellationToken cancellation
    )
    {
        RestoreOptions inner = exposure.Inward(options);
        BlurEstimate found =
            options.Estimator != Estimator.Auto ? PublishedEstimate.Find(spectra, inner, cancellation)
            : text is null ? BlurSearch.Find(spectra, inner, cancellation)
            : text.Find(inner, rest => BlurSearch.Find(spectra, rest, cancellation));
        return options.StatedBlur is { } stated && found.Blur == inner.StatedBlur
            ? found with
            {
                Blur = stated,
            }
            : found.With(exposure.Outward);
    }
}
