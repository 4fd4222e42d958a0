using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Preparation;

namespace Unsmear.Estimation;

/// <summary>
/// Turns a box, a mask, the empty view or what moved between frames into a <see cref="Hint"/>, and searches the part of
/// the picture around it.
/// </summary>
internal static class HintedSearch
{
    private const int SmallestIsland = 200,
        MostIslands = 12;

    /// <summary>
    /// What differs from the empty view has moved. A mask may also mark the part that matters of a picture that is all
    /// blurred.
    /// </summary>
    public static BlurEstimate InMarks(
        MaskedImage image,
        Guidance guidance,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        RegionProposal[] shapes =
        [
            .. Islands
                .Of(guidance.Marks.Map(v => Lane.OneWhere(Lane.Above(v, 0.5f))))
                .Where(pixels => pixels.Count >= SmallestIsland || !guidance.HasEmptyView)
                .OrderByDescending(pixels => pixels.Count)
                .Take(MostIslands)
                .Select(pixels => RegionProposal.Of(pixels, default)),
        ];
        if (Math.Min(image.Bounds.Width, image.Bounds.Height) < SpectrumSet.SmallestSide)
        {
            return BlurEstimate.Unknown;
        }

        // Nothing moved, but the empty view may be as blurred as the picture.
        if (shapes.Length == 0)
        {
            BlurEstimate own = BlurSearch.Find(
                new SpectrumSet(image, options.Gamma),
                new RestoreOptions(),
                cancellation
            );
            return own.Blur.ChangesNothing ? own : own.Declined();
        }

        var hint = new Hint(shapes, options.Length, options.Angle);
        bool isThings = guidance.HasEmptyView || options.Model == BlurKind.Objects;
        return Around(
            image,
            hint,
            options.Gamma,
            search =>
                isThings ? Things(search, options.Insists)
                : options.Insists ? BlurSearch.Insisted(search, options)
                : (options.MayVary ? search.AskAll(BlurKind.Objects) : search)
                    .AskWhileWorthwhile(proposer => proposer.Kind is not (BlurKind.Varying or BlurKind.Objects))
                    .Answer(),
            cancellation
        );
    }

    /// <summary>
    /// The things that these shapes, whose smears are known, turn out to be; null if none is worth trying.
    /// </summary>
    public static BlurEstimate? Outlined(
        MaskedImage image,
        IReadOnlyList<RegionProposal> shapes,
        Gamma gamma,
        CancellationToken cancellation
    ) =>
        shapes.Count > 0
        && Around(image, new Hint(shapes), gamma, search => Things(search, insists: false), cancellation)
            is { Blur: ObjectsBlur } things
            ? things
            : null;

    /// <summary>The thing in a box, which may be loose, with whatever was left out of it filled in.</summary>
    /// <exception cref="UnsmearException">The box is too small to measure.</exception>
    public static (MovingObject Object, double Confidence) InBox(
        MaskedImage image,
        MovingObject stated,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        Box box = stated.Box;
        bool isSmall = Math.Min(box.Width, box.Height) < SpectrumSet.SmallestSide;
        if (stated.Smear is { } known && (stated.Outline.Count > 0 || known.Length < LocalSpectrum.Shortest || isSmall))
        {
            return (stated, 1);
        }

        if (isSmall)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The box {box} is too small to measure; it needs {SpectrumSet.SmallestSide} pixels a side, "
                    + "or a stated length and angle."
            );
        }

        var hint = new Hint(
            [RegionProposal.Of(new MovingObject(box))],
            stated.Smear?.Length ?? options.Length,
            stated.Smear?.Angle ?? options.Angle
        );
        bool isHeld = hint is not { Length: null, Angle: null };
        BlurEstimate found = Around(
            image,
            hint,
            options.Gamma,
            search =>
                Things(search, isHeld) is var things && things.Blur.ChangesNothing && isHeld
                    ? search.Best(candidate => candidate.Origin == Origin.Line)
                    : things,
            cancellation
        );
        MovingObject thing = found.Blur is ObjectsBlur { Objects: [var first, ..] }
            ? first with
            {
                Box = box,
            }
            : stated with
            {
                Smear = found.Blur as LineBlur ?? new LineBlur(0, 0),
            };
        return stated.Smear is null ? (thing, found.Confidence) : (thing with { Smear = stated.Smear }, 1);
    }

    private static BlurEstimate Things(CandidateSearch search, bool insists) =>
        insists
            ? search.AskAll(BlurKind.Objects).Best(candidate => candidate.Origin == Origin.Thing)
            : search.AskAll(BlurKind.Objects).ThingsWorthTrying();

    private static BlurEstimate Around(
        MaskedImage image,
        Hint hint,
        Gamma gamma,
        Func<CandidateSearch, BlurEstimate> answer,
        CancellationToken cancellation
    )
    {
        (Box area, Hint inner) = hint.In(image.Bounds);
        var spectra = new SpectrumSet(image.Crop(area), gamma);
        var search = new CandidateSearch(spectra, cancellation, inner);
        if (hint is not { Length: null, Angle: null })
        {
            search.Admit(LineProposer.With(spectra, hint.Length, hint.Angle));
        }

        return answer(search).With(blur => Rescaled.Whole(blur, area, image.Bounds));
    }
}
