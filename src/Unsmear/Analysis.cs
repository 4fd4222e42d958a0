using Unsmear.Blurs;
using Unsmear.Classic;
using Unsmear.Estimation;
using Unsmear.Estimation.Lettering;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Mixing;
using Unsmear.Preparation;
using Unsmear.Solvers.Lettering;

namespace Unsmear;

/// <summary>A picture that is ready to be restored.</summary>
/// <param name="Input">The picture as it came.</param>
/// <param name="Exposure">What is to be restored of it.</param>
/// <param name="Blur">The blur, in the exposure's pixels.</param>
/// <param name="Statistics">The exposure's noise and light.</param>
/// <param name="Found">What the search found, in the input's pixels.</param>
/// <param name="Options">The options, with their guidance.</param>
internal sealed record Analysis(
    MaskedImage Input,
    Exposure Exposure,
    Blur Blur,
    Statistics Statistics,
    BlurEstimate Found,
    RestoreOptions Options
)
{
    /// <summary>How the mixer is to be used, with boxes in the input's pixels; null if it is not.</summary>
    public MixSettings? Mixing { get; private init; }

    /// <summary>Whether the mixer may only take or decline the solver's draft whole.</summary>
    public bool IsWhole => MixPolicy.IsWhole(Options, Blur);

    /// <summary>The answer, in the input's pixels.</summary>
    public Estimate Estimate =>
        new(Found.Blur, Math.Round(Found.Confidence, 3), Math.Round(Statistics.Noise, 5))
        {
            Gamma = Statistics.LinearLight ? Gamma.Srgb : Gamma.None,
            Subject = Patches.Count > 0 ? Subject.Text : Subject.Scene,
            HasRival = Found.HasRival,
            Guesses = Found.Guesses,
            Uncertainty = Found.Uncertainty,
            Noticed =
            [
                .. Exposure.Noticed.Where(Matters),
                .. HasCleanedKernel ? [Noticed.KernelBackground] : (Noticed[])[],
            ],
        };

    private bool HasCleanedKernel { get; init; }

    /// <summary>The parts of the exposure that the text prior restores.</summary>
    public IReadOnlyList<TextPatch> Patches { get; private init; } = [];

    /// <summary>
    /// The statistics are measured from the picture and the reported blur alone, so a blur that is found, saved and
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
        text = text is null || exposure.IsPlain ? text : new TextSearch(exposure.Image, options, cancellation);
        MixSettings? restated = MixPolicy.Restated(options);
        restated?.CheckFits(options.Blur!, input.Bounds);
        options = options with
        {
            Guidance = Guidance.Of(input, exposure, options),
            Blur = restated is null ? options.Blur?.Obeyed() : restated.SolvedPart(options.Blur!.Obeyed()),
        };
        (BlurEstimate finding, Blur blur, Statistics statistics, List<TextPatch> patches) = Measure(
            exposure,
            options,
            text,
            settled,
            cancellation
        );

        statistics = options.Noise is { } noise ? statistics.WithNoise(noise) : statistics;
        finding = finding with { Blur = Labelled(finding.Blur, blur, patches) };

        // The text prior is its own guard: a wrong blur leaves its result soft.
        Box bounds = exposure.Image.Bounds;
        bool isAllText = patches.Exists(patch => patch.Box == bounds) || TextPatch.Rest(patches, blur, bounds) is null;
        return new Analysis(input, exposure, blur, statistics, finding, options)
        {
            Patches = patches,
            HasCleanedKernel = cleaned is not null,
            Mixing =
                isAllText || Math.Min(bounds.Width, bounds.Height) < SmearMap.SmallestSide
                    ? null
                    : restated ?? MixPolicy.For(options, finding, input.Bounds),
        };
    }

    /// <summary>
    /// What was found, less the things that the mixer declined while it changed others; null if there are none. The
    /// user's boxes and text stay.
    /// </summary>
    public BlurEstimate? Without(Mix mix)
    {
        if (Options.Blur is not null || mix.Blur.ChangesNothing || Found.Blur is not ObjectsBlur { Objects: var all })
        {
            return null;
        }

        MovingObject[] kept = [.. all.Where((thing, i) => thing.Subject == Subject.Text || !mix.Declined.Contains(i))];
        return kept.Length == all.Count ? null
            : kept.Any(thing => !thing.Smear!.ChangesNothing) ? Found with { Blur = new ObjectsBlur(kept) }
            : Found.Declined();
    }

    /// <summary>The same with the mixer's verdict.</summary>
    public Analysis After(Mix mix)
    {
        if (mix.Blur.ChangesNothing)
        {
            return Blur.ChangesNothing && Found.Confidence < 1 ? this
                : Patches.Count > 0 ? this with { Found = Found with { Blur = Found.Blur with { Mixed = Mixing } } }
                : this with { Found = (Found with { Confidence = Mixing!.Confidence }).Declined() };
        }

        Blur described = (Found.Blur, Exposure.Outward(mix.Blur)) switch
        {
            _ when Blur.ChangesNothing => Exposure.Outward(mix.Blur),
            (ObjectsBlur solved, ObjectsBlur all) => new ObjectsBlur([
                .. solved.Objects,
                .. all.Objects.Skip(solved.Objects.Count),
            ]),
            _ => Found.Blur,
        };
        return this with
        {
            Found = Found with
            {
                Blur = IsWhole ? described : described with { Mixed = Mixing },
                Confidence = Blur switch
                {
                    { ChangesNothing: true } => Math.Min(mix.Confidence, BlurEstimate.Surest),
                    ObjectsBlur => Math.Max(Found.Confidence, Math.Min(mix.Confidence, BlurEstimate.Surest)),
                    _ => Found.Confidence,
                },
            },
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
    private bool Matters(Noticed noticed) =>
        noticed switch
        {
            Noticed.Overlay or Noticed.Levels when Found.Blur.Kind == BlurKind.Objects => false,
            Noticed.Bars or Noticed.FieldOfView or Noticed.Overlay or Noticed.Levels => !Found.IsSharp,
            Noticed.Pattern or Noticed.Palette => !Found.IsSharp,
            Noticed.Interlaced => !Options.StaysInterlaced || !Found.Blur.ChangesNothing,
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
        // The spectra get an image of their own, so that whatever that caches is recycled with them.
        using Recycling scope = Recycling.Open();
        var spectra = new SpectrumSet(exposure.Measurable(), options.Method is null ? options.Gamma : Gamma.None);

        settled = settled?.UncheckedIn is null
            ? settled
            : SequenceSearch.Checked(spectra.Image, exposure.Placement, settled, options);
        BlurEstimate finding = settled ?? Find(spectra, exposure, options, text, cancellation);
        Blur blur = exposure.Inward(finding.Blur);
        List<TextPatch> patches = text?.Patches(blur) ?? [];
        if (TextPatch.Rest(patches, blur, exposure.Image.Bounds) is null)
        {
            double noise = Math.Max(Grain.Noise(exposure.Image.Grey), exposure.Image.Rounding);
            return (finding, blur, new Statistics(noise, noise, Statistics.UsualDetail, patches[0].IsLinear), patches);
        }

        if (blur is LineBlur { Length: > 3 } line && exposure.IsPlain && exposure.Image.HasManyImpulses)
        {
            spectra = new SpectrumSet(
                exposure.Image.RefilledAlong(line.Smear.X / line.Length, line.Smear.Y / line.Length),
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
