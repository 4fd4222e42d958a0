using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Scoring;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation;

/// <summary>
/// One picture's way through the stages: proposers offer, the features of each offer are extracted, and the scorer
/// rates it.
/// </summary>
internal sealed class CandidateSearch(SpectrumSet spectra, CancellationToken cancellation, Hint? hint = null)
{
    public const int MostGuesses = 3;

    // Two things are rivals for the same pixels if they share this much of the smaller.
    private const double Rivalry = 0.35;

    private readonly List<Candidate> candidates = [];
    private readonly List<CandidateFeatures> features = [];
    private readonly bool[] asked = new bool[SearchContext.Proposers.Count];
    private FeatureExtractor? extractor;
    private Selection? selection;

    public SearchContext SearchContext { get; } = new(spectra, hint, cancellation);

    public IReadOnlyList<Candidate> Candidates => candidates;

    public IReadOnlyList<CandidateFeatures> Features => features;

    public Selection Selection => selection ??= Scorer.Trained.Rule(features, asked);

    /// <summary>
    /// Asks for lines, and then the first of these proposers that the scorer expects something of, until none is
    /// left.
    /// </summary>
    public CandidateSearch AskWhileWorthwhile(Func<IProposer, bool> allowed)
    {
        Ask(0);
        while (Selection.NextToAsk(CostOf, i => candidates[i].Origin) is { } next)
        {
            Ask(next);
        }

        return this;

        double? CostOf(int index) =>
            SearchContext.Proposers[index] is var own && !asked[index] && allowed(own) ? own.Cost : null;
    }

    /// <summary>Asks every proposer of one kind.</summary>
    public CandidateSearch AskAll(BlurKind kind)
    {
        SearchContext.Insists = true;

        // The scorer has always seen the lines first.
        foreach (
            (int index, _) in SearchContext.Proposers.Index().Where(each => each.Index == 0 || each.Item.Kind == kind)
        )
        {
            Ask(index);
        }

        SearchContext.Insists = false;
        return this;
    }

    /// <summary>Gives one of <see cref="SearchContext.Proposers"/> its turn, unless it has had it.</summary>
    public void Ask(int proposer)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!asked[proposer])
        {
            asked[proposer] = true;
            Admit([
                .. SearchContext
                    .Proposers[proposer]
                    .Propose(SearchContext)
                    .Select(offer => SpectralRefinement.Refine(spectra, offer)),
            ]);
        }
    }

    /// <summary>Adds candidates without refining them. The first of a search must have a spectral match.</summary>
    public CandidateSearch Admit(params IReadOnlyList<Candidate> offers)
    {
        cancellation.ThrowIfCancellationRequested();
        extractor ??= new FeatureExtractor(spectra, SearchContext.Gate, offers[0].Match!);
        features.AddRange(extractor.Extract(offers, () => SearchContext.Map!, cancellation));
        candidates.AddRange(offers);
        (asked[0], selection) = (true, null);
        return this;
    }

    /// <summary>The scorer's choice, which may be to leave the picture alone.</summary>
    public BlurEstimate Answer() => AnswerOf([.. Selection.Acceptable.Union(BeforeStillCamera())]);

    /// <summary>
    /// The best of the candidates that the user asks for, however doubtful. Other things must be worthwhile to join it.
    /// </summary>
    public BlurEstimate Best(Func<Candidate, bool> wanted) =>
        AnswerOf([
            .. Selection
                .Order.Where(i => wanted(candidates[i]))
                .Where((i, place) => place == 0 || Selection.Scores[i].IsWorthwhile),
        ]);

    /// <summary>Every thing that the mixer should see, whatever else was found.</summary>
    public BlurEstimate ThingsWorthTrying() => AnswerOf([.. Doubtful()]);

    private IEnumerable<int> BeforeStillCamera() =>
        Doubtful().Where(_ => Selection.Sharp < 0.5 && SearchContext.Map!.IsMostlyStill);

    private IEnumerable<int> Doubtful() =>
        Selection.Order.Where(i => candidates[i].Origin == Origin.Thing && Selection.Scores[i].IsWorthTrying);

    private BlurEstimate AnswerOf(int[] order)
    {
        if (order is not [int winner, ..])
        {
            double sharp = Math.Min(Selection.Sharp, BlurEstimate.Surest);
            return new BlurEstimate(Blur.None, sharp, sharp > 0.5 ? [] : GuessesBeside(null));
        }

        (Candidate candidate, Score score) = (candidates[winner], Selection.Scores[winner]);
        if (candidate.Origin == Origin.Thing)
        {
            return Things(order.Where(i => candidates[i].Origin == Origin.Thing));
        }

        Blur blur = candidate is { Origin: Origin.Kernel, Blur: PathBlur rough }
            ? KernelRefinement.Refine(spectra.Image, rough, candidate.LinearLight, cancellation)
            : candidate.Blur;
        return new BlurEstimate(blur, score.Chance, score.Chance > BlurEstimate.Sure ? [] : GuessesBeside(winner))
        {
            Gain = score.Gain,
            Risk = score.Risk,
        }.Capped();
    }

    // Of rivals for the same pixels, the one that mends most stays. A piece of a car may gain more dB than the whole,
    // and is worth less.
    private BlurEstimate Things(IEnumerable<int> things)
    {
        var kept = new List<int>();
        foreach (
            int thing in things
                .OrderByDescending(i => Selection.Scores[i].IsWorthwhile)
                .ThenByDescending(i => Math.Log(1 + Math.Exp(Selection.Scores[i].Gain)) * Math.Sqrt(Area(i)))
        )
        {
            if (
                kept.TrueForAll(other =>
                    candidates[other].Support!.Overlap(candidates[thing].Support!)
                    < Rivalry * Math.Min(Area(thing), Area(other))
                )
            )
            {
                kept.Add(thing);
            }
        }

        double cover = kept.Sum(i => SearchContext.Map!.ShareOfMoved(candidates[i].Support!));
        return new BlurEstimate(
            new ObjectsBlur(kept.SelectMany(i => ((ObjectsBlur)candidates[i].Blur).Objects)),
            Mean(score => score.Chance),
            []
        )
        {
            Gain = Mean(score => score.Gain) * Math.Min(1, cover),
            Risk = kept.Max(i => Selection.Scores[i].Risk),
        }.Capped();

        double Area(int i) => candidates[i].Support!.Area;

        double Mean(Func<Score, double> value) => kept.Sum(i => Area(i) * value(Selection.Scores[i])) / kept.Sum(Area);
    }

    private Blur[] GuessesBeside(int? taken) =>
        [
            .. Selection
                .Order.Where(i => i != taken)
                .Select(i => candidates[i].Blur)
                .Where(blur =>
                    !blur.ChangesNothing && blur is not LineBlur { Length: < LineSearch.Smallest, Defocus: 0 }
                )
                .Take(MostGuesses),
        ];
}
