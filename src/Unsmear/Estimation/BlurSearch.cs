using Unsmear.Blurs;
using Unsmear.Estimation.Judging;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Preparation;

namespace Unsmear.Estimation;

/// <summary>Holds the hearings that the options call for, and turns the judge's ruling into an answer.</summary>
internal static class BlurSearch
{
    // Above this chance an answer needs no runners-up and no second hearing.
    private const double Sure = 0.9;

    // Below this risk a result is not looked at again, which spares an estimate the restoration.
    private const double NegligibleRisk = 0.02;

    // A large photo's blur may outreach every proposer, so it is also heard shrunk by this factor, and by its square.
    // Kernels are looked for again only while the shorter side keeps the larger of these sizes.
    private const int Shrink = 3,
        SmallestShrunkSide = 240,
        SmallestKernelSide = 400;

    // A blur that is shorter than this in the shrunk picture was within reach before.
    private const double ShortestShrunkBlur = 6;

    private const int MostGuesses = 3;

    public static Finding Find(Evidence evidence, RestoreOptions options, CancellationToken cancellation)
    {
        if (
            options.Guidance is { } guidance
            && options is { Blur: null, Measure: null, Trail: null }
            && options.StatedBlur != Blur.None
            && (guidance.HasEmptyView || options.StatedBlur is null)
        )
        {
            return Marked(evidence, guidance, options, cancellation);
        }

        if (options.StatedBlur is { } stated)
        {
            return StatedBlur.Completed(evidence.Survey, stated, options, cancellation);
        }

        if (options.Measure is { } box)
        {
            evidence = new Evidence(Pointing.Measurable(evidence.Survey, box), evidence.Gamma);
        }

        if (evidence.IsTooSmall)
        {
            return options.Insists ? throw Evidence.TooSmall() : new Finding(Blur.None, 0.5, []);
        }

        var hearing = new Hearing(evidence, cancellation);
        if (options.Trail is { } trail)
        {
            Pointing.CheckTrail(evidence.Survey, trail);
            hearing.AskAll(BlurKind.Line).Admit(TrailProposer.InBox(hearing.Inquiry, trail));
            Finding pointed = Best(hearing, candidate => candidate.Origin == Origin.Trail);
            return pointed with { Retreat = Declined(hearing, pointed.Blur) };
        }

        if (options.Length is not null || options.Angle is not null)
        {
            return Best(hearing.Admit(LineProposer.With(evidence, options.Length, options.Angle)), _ => true);
        }

        Finding found = Heard(hearing, options, kind =>
            kind is not (BlurKind.Varying or BlurKind.Objects) || options.MayVary
        );
        bool insistsOnParts = options.Model is BlurKind.Varying or BlurKind.Objects;
        found = insistsOnParts ? found : WithShrunk(found, evidence, options, cancellation);
        return options.MayVary && (options.Model is null || insistsOnParts)
            ? PartSearch.Beside(evidence, found, options.Model, cancellation)
            : found;
    }

    /// <summary>The chance that a line or a disc which was found some other way is right.</summary>
    public static double ChanceOf(Evidence evidence, Blur blur, CancellationToken cancellation)
    {
        SpectralMatch match = evidence.InBestView(SpectralMatch.Of(evidence.Likeliest, blur));
        return Best(new Hearing(evidence, cancellation).Admit(LineProposer.Offer(match, match.Fit.Spread)), _ =>
            true
        ).Confidence;
    }

    // Things that differ from the empty view have moved. A mask may also mark the part that matters of a picture that
    // is all blurred.
    private static Finding Marked(
        Evidence evidence,
        Guidance guidance,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        bool isThings = guidance.HasEmptyView || options.Model == BlurKind.Objects;
        Finding? things =
            isThings || (options.Model is null && options.MayVary)
                ? MarkedSearch.InMarks(evidence.Survey, guidance.Marks, options, cancellation)
                : null;
        if (isThings)
        {
            return things!;
        }

        Box? box = options.Model == BlurKind.Varying ? null : MarkedSearch.Around(guidance.Marks);
        Evidence part = box is { } marked ? new Evidence(evidence.Survey.Crop(marked), evidence.Gamma) : evidence;
        Finding whole = Find(
            part,
            options with
            {
                Guidance = null,
                IsUniform = part.Survey.Bounds != evidence.Survey.Bounds,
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

    private static Finding Heard(Hearing hearing, RestoreOptions options, Func<BlurKind, bool> allowed)
    {
        if (options.Model is { } only)
        {
            return Best(hearing.AskAll(only), candidate => candidate.Blur.Kind == only);
        }

        if (hearing.AskWhileWorthwhile(proposer => allowed(proposer.Kind)).Ruling.Winner is not { } winner)
        {
            return Declined(hearing, null);
        }

        Finding accepted = Accepted(hearing, winner);
        if (hearing.Ruling.Opinions[winner].Risk < NegligibleRisk)
        {
            return accepted;
        }

        // If the result is a wreck, the best candidate of another kind gets one try.
        Finding declined = Declined(hearing, accepted.Blur);
        int? second = hearing
            .Ruling.Acceptable.Where(i => hearing.Candidates[i].Blur.Kind != accepted.Blur.Kind)
            .Cast<int?>()
            .FirstOrDefault();
        return accepted with
        {
            Retreat = second is not { } next
                ? declined
                : new Finding(hearing.Candidates[next].Blur, hearing.Ruling.Opinions[next].Chance, [])
                {
                    Retreat = declined,
                }.Capped(),
        };
    }

    private static Finding WithShrunk(
        Finding best,
        Evidence evidence,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        Survey survey = evidence.Survey;
        for (
            int factor = Shrink;
            !IsSettled(best) && Math.Min(survey.Bounds.Width, survey.Bounds.Height) / Shrink >= SmallestShrunkSide;
            factor *= Shrink
        )
        {
            survey = survey.With([.. survey.Colours.Select(colour => colour.Pooled(Shrink))], null);
            bool withKernels = Math.Min(survey.Bounds.Width, survey.Bounds.Height) >= SmallestKernelSide;
            var hearing = new Hearing(new Evidence(survey, evidence.Gamma), cancellation);
            Finding shrunk = Heard(hearing, options, kind =>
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
        static bool IsSettled(Finding finding) =>
            finding.Blur.Kind != BlurKind.None && finding.Confidence > Sure && finding.Blur.Typical.Length < 140;
    }

    private static Finding Enlarged(Finding finding, int factor) =>
        finding.With(blur => Rescaled.Uniform(blur, factor));

    // The best of the candidates that the user insists on, however doubtful.
    private static Finding Best(Hearing hearing, Func<Candidate, bool> wanted)
    {
        int[] order = [.. hearing.Ruling.Order.Where(i => wanted(hearing.Candidates[i]))];
        return order is [int best, ..] ? Accepted(hearing, best) : Declined(hearing, null);
    }

    private static Finding Accepted(Hearing hearing, int winner)
    {
        (Candidate candidate, Opinion opinion) = (hearing.Candidates[winner], hearing.Ruling.Opinions[winner]);
        Blur blur = candidate is { Origin: Origin.Kernel, Blur: PathBlur rough }
            ? KernelRefinement.Refine(
                hearing.Inquiry.Evidence.Survey,
                rough,
                candidate.LinearLight,
                hearing.Inquiry.Cancellation
            )
            : candidate.Blur;
        IEnumerable<Blur> guesses =
            opinion.Chance > Sure ? [] : Guesses(hearing).Where(guess => guess != candidate.Blur);
        return new Finding(blur, opinion.Chance, [.. guesses.Take(MostGuesses)]) { Gain = opinion.Gain }.Capped();
    }

    // A blur that was tried and withdrawn still shows that the picture is not sharp, and is the first guess.
    private static Finding Declined(Hearing hearing, Blur? withdrawn)
    {
        double sharp = Math.Min(hearing.Ruling.Sharp, withdrawn is null ? Finding.Surest : 0.5);
        Blur[] guesses = [.. Guesses(hearing).Take(MostGuesses)];
        return new Finding(Blur.None, sharp, sharp > 0.5 ? [] : guesses) { Reserves = guesses };
    }

    private static IEnumerable<Blur> Guesses(Hearing hearing) =>
        hearing
            .Ruling.Order.Select(i => hearing.Candidates[i].Blur)
            .Where(blur => !blur.ChangesNothing && blur is not LineBlur { Length: < LineSearch.Smallest, Defocus: 0 });
}
