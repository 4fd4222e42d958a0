using Unsmear.Blurs;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>Holds the searches that the options call for, and turns the scorer's selection into an answer.</summary>
internal static class BlurSearch
{
    // A large photo's blur may outreach every proposer, so it is also searched shrunk by this factor, and by its
    // square. Kernels are looked for again only while the shorter side keeps the larger of these sizes.
    private const int Shrink = 3,
        SmallestShrunkSide = 240,
        SmallestKernelSide = 400;

    // A blur that is shorter than this in the shrunk picture was within reach before.
    private const double ShortestShrunkBlur = 6;

    public static BlurEstimate Find(SpectrumSet spectra, RestoreOptions options, CancellationToken cancellation)
    {
        if (
            options.Guidance is { } guidance
            && options is { Blur: null, Measure: null, Trail: null, Model: not BlurKind.Varying }
            && options.StatedBlur != Blur.None
            && (guidance.HasEmptyView || options.StatedBlur is null)
        )
        {
            return HintedSearch.InMarks(spectra.Image, guidance, options, cancellation);
        }

        if (options.StatedBlur is { } stated)
        {
            return StatedBlur.Completed(spectra.Image, stated, options, cancellation);
        }

        if (options.Measure is { } box)
        {
            spectra = new SpectrumSet(Pointing.Measurable(spectra.Image, box), spectra.Gamma);
        }

        if (spectra.IsTooSmall)
        {
            return options.Insists ? throw SpectrumSet.TooSmall() : BlurEstimate.Unknown;
        }

        var search = new CandidateSearch(spectra, cancellation);
        if (options.Trail is { } trail)
        {
            Pointing.CheckTrail(spectra.Image, trail);
            search.AskAll(BlurKind.Line).Admit(TrailProposer.InBox(search.SearchContext, trail));
            return search.Best(candidate => candidate.Origin == Origin.Trail);
        }

        if (options.Length is not null || options.Angle is not null)
        {
            search.Admit(LineProposer.With(spectra, options.Length, options.Angle));
        }

        BlurEstimate found = Scored(search, options, kind =>
            kind is not (BlurKind.Varying or BlurKind.Objects) || options.MayVary
        );
        return options is { Length: null, Angle: null, Model: not (BlurKind.Varying or BlurKind.Objects) }
            ? WithShrunk(found, spectra, options, cancellation)
            : found;
    }

    /// <summary>The chance that a line or a disc which was found some other way is right.</summary>
    public static double ChanceOf(SpectrumSet spectra, Blur blur, CancellationToken cancellation)
    {
        SpectralMatch match = spectra.InBestView(SpectralMatch.Of(spectra.Likeliest, blur));
        return new CandidateSearch(spectra, cancellation)
            .Admit(LineProposer.Offer(match, match.Fit.Spread))
            .Best(_ => true)
            .Confidence;
    }

    /// <summary>
    /// The best blur of the kind that the user states, or the line that was admitted for a length or an angle.
    /// </summary>
    public static BlurEstimate Insisted(CandidateSearch search, RestoreOptions options) =>
        options is { Length: null, Angle: null, Model: { } only }
            ? search.AskAll(only).Best(candidate => candidate.Blur.Kind == only)
            : search.Best(_ => true);

    private static BlurEstimate Scored(CandidateSearch search, RestoreOptions options, Func<BlurKind, bool> allowed) =>
        options.Insists
            ? Insisted(search, options)
            : search.AskWhileWorthwhile(proposer => allowed(proposer.Kind)).Answer();

    private static BlurEstimate WithShrunk(
        BlurEstimate best,
        SpectrumSet spectra,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        MaskedImage image = spectra.Image;
        for (
            int factor = Shrink;
            !IsSettled(best) && Math.Min(image.Bounds.Width, image.Bounds.Height) / Shrink >= SmallestShrunkSide;
            factor *= Shrink
        )
        {
            image = image.With([.. image.Colours.Select(colour => colour.Pooled(Shrink))], null);
            bool withKernels = Math.Min(image.Bounds.Width, image.Bounds.Height) >= SmallestKernelSide;
            var search = new CandidateSearch(new SpectrumSet(image, spectra.Gamma), cancellation);
            BlurEstimate shrunk = Scored(search, options, kind =>
                kind == BlurKind.Defocus || (kind == BlurKind.Path && withKernels)
            );
            double size = shrunk.Blur.Typical.Length;
            if (size > ShortestShrunkBlur && size * factor < 0.9 * Limits.BlurSize && shrunk.Worth > best.Worth)
            {
                best = Enlarged(shrunk, factor);
            }
            else if (
                withKernels
                && shrunk.Blur.Kind == BlurKind.None
                && best.Blur.Kind == BlurKind.None
                && shrunk.Confidence < best.Confidence
            )
            {
                // Close up, a long blur can pass for a soft scene.
                best = Enlarged(shrunk, factor);
            }
        }

        return best;

        // The tiles of a spectrum hold about this long a smear.
        static bool IsSettled(BlurEstimate finding) =>
            finding.Blur.Kind != BlurKind.None
            && finding.Confidence > BlurEstimate.Sure
            && finding.Blur.Typical.Length < 140;
    }

    private static BlurEstimate Enlarged(BlurEstimate finding, int factor) =>
        finding.With(blur => Rescaled.Uniform(blur, factor));
}
