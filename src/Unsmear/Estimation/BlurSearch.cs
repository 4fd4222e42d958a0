using Unsmear.Blurs;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Scoring;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Preparation;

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

    public const int MostGuesses = 3;

    public static BlurEstimate Find(SpectrumSet spectra, RestoreOptions options, CancellationToken cancellation)
    {
        if (
            options.Guidance is { } guidance
            && options is { Blur: null, Measure: null, Trail: null }
            && options.StatedBlur != Blur.None
            && (guidance.HasEmptyView || options.StatedBlur is null)
        )
        {
            return Marked(spectra, guidance, options, cancellation);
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
            return options.Insists ? throw SpectrumSet.TooSmall() : new BlurEstimate(Blur.None, 0.5, []);
        }

        var search = new CandidateSearch(spectra, cancellation);
        if (options.Trail is { } trail)
        {
            Pointing.CheckTrail(spectra.Image, trail);
            search.AskAll(BlurKind.Line).Admit(TrailProposer.InBox(search.SearchContext, trail));
            return Best(search, candidate => candidate.Origin == Origin.Trail);
        }

        if (options.Length is not null || options.Angle is not null)
        {
            return Best(search.Admit(LineProposer.With(spectra, options.Length, options.Angle)), _ => true);
        }

        BlurEstimate found = Scored(search, options, kind =>
            kind is not (BlurKind.Varying or BlurKind.Objects) || options.MayVary
        );
        bool insistsOnParts = options.Model is BlurKind.Varying or BlurKind.Objects;
        found = insistsOnParts ? found : WithShrunk(found, spectra, options, cancellation);
        return options.MayVary && (options.Model is null || insistsOnParts)
            ? LocalSearch.Beside(spectra, found, options.Model, cancellation)
            : found;
    }

    /// <summary>The chance that a line or a disc which was found some other way is right.</summary>
    public static double ChanceOf(SpectrumSet spectra, Blur blur, CancellationToken cancellation)
    {
        SpectralMatch match = spectra.InBestView(SpectralMatch.Of(spectra.Likeliest, blur));
        return Best(new CandidateSearch(spectra, cancellation).Admit(LineProposer.Offer(match, match.Fit.Spread)), _ =>
            true
        ).Confidence;
    }

    // Things that differ from the empty view have moved. A mask may also mark the part that matters of a picture that
    // is all blurred.
    private static BlurEstimate Marked(
        SpectrumSet spectra,
        Guidance guidance,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        bool isThings = guidance.HasEmptyView || options.Model == BlurKind.Objects;
        BlurEstimate? things =
            isThings || (options.Model is null && options.MayVary)
                ? MarkedSearch.InMarks(spectra.Image, guidance.Marks, options, cancellation)
                : null;
        if (isThings)
        {
            return things!;
        }

        Box? box = options.Model == BlurKind.Varying ? null : MarkedSearch.Around(guidance.Marks);
        SpectrumSet part = box is { } marked ? new SpectrumSet(spectra.Image.Crop(marked), spectra.Gamma) : spectra;
        BlurEstimate whole = Find(
            part,
            options with
            {
                Guidance = null,
                IsUniform = part.Image.Bounds != spectra.Image.Bounds,
            },
            cancellation
        );
        return
            things is null
            || (whole.Blur.Kind != BlurKind.None && whole.Worth > things.Worth)
            || (
                things.Blur.Kind == BlurKind.None
                && (whole.Blur.Kind != BlurKind.None || whole.Confidence < things.Confidence)
            )
            ? whole
            : things;
    }

    private static BlurEstimate Scored(CandidateSearch search, RestoreOptions options, Func<BlurKind, bool> allowed)
    {
        if (options.Model is { } only)
        {
            return Best(search.AskAll(only), candidate => candidate.Blur.Kind == only);
        }

        return search.AskWhileWorthwhile(proposer => allowed(proposer.Kind)).Selection.Winner is { } winner
            ? Accepted(search, winner)
            : Declined(search);
    }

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

    /// <summary>The best of the candidates that the user insists on, however doubtful.</summary>
    public static BlurEstimate Best(CandidateSearch search, Func<Candidate, bool> wanted)
    {
        int[] order = [.. search.Selection.Order.Where(i => wanted(search.Candidates[i]))];
        return order is [int best, ..] ? Accepted(search, best) : Declined(search);
    }

    private static BlurEstimate Accepted(CandidateSearch search, int winner)
    {
        (Candidate candidate, Score score) = (search.Candidates[winner], search.Selection.Scores[winner]);
        Blur blur = candidate is { Origin: Origin.Kernel, Blur: PathBlur rough }
            ? KernelRefinement.Refine(
                search.SearchContext.SpectrumSet.Image,
                rough,
                candidate.LinearLight,
                search.SearchContext.Cancellation
            )
            : candidate.Blur;
        IEnumerable<Blur> guesses =
            score.Chance > BlurEstimate.Sure ? [] : Guesses(search).Where(guess => guess != candidate.Blur);
        return new BlurEstimate(blur, score.Chance, [.. guesses.Take(MostGuesses)])
        {
            Gain = score.Gain,
            Risk = score.Risk,
        }.Capped();
    }

    private static BlurEstimate Declined(CandidateSearch search)
    {
        double sharp = Math.Min(search.Selection.Sharp, BlurEstimate.Surest);
        Blur[] guesses = [.. Guesses(search).Take(MostGuesses)];
        return new BlurEstimate(Blur.None, sharp, sharp > 0.5 ? [] : guesses) { Reserves = guesses };
    }

    private static IEnumerable<Blur> Guesses(CandidateSearch search) =>
        search
            .Selection.Order.Select(i => search.Candidates[i].Blur)
            .Where(blur => !blur.ChangesNothing && blur is not LineBlur { Length: < LineSearch.Smallest, Defocus: 0 });
}
