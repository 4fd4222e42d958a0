using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Scoring;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation;

/// <summary>
/// One picture's way through the stages: proposers offer, each offer is refined, its features are extracted, and the
/// scorer rates it.
/// </summary>
internal sealed class CandidateSearch(SpectrumSet spectra, CancellationToken cancellation)
{
    private readonly List<Candidate> candidates = [];
    private readonly List<FeatureVector> vectors = [];
    private readonly bool[] asked = new bool[SearchContext.Proposers.Count];
    private FeatureExtractor? extractor;
    private Selection? selection;

    public SearchContext SearchContext { get; } = new(spectra, cancellation);

    public IReadOnlyList<Candidate> Candidates => candidates;

    public IReadOnlyList<FeatureVector> FeatureVectors => vectors;

    public Selection Selection => selection ??= Scorer.Trained.Rule(vectors, asked);

    /// <summary>
    /// Asks for lines, and then the cheapest of these proposers that the scorer expects something of, until none is
    /// left.
    /// </summary>
    public CandidateSearch AskWhileWorthwhile(Func<IProposer, bool> allowed)
    {
        Ask(0);
        while (
            Selection.NextToAsk(
                proposer => !asked[proposer] && allowed(SearchContext.Proposers[proposer]),
                i => candidates[i].Origin
            )
                is { } next
        )
        {
            Ask(next);
        }

        return this;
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

        return this;
    }

    /// <summary>Gives one of <see cref="SearchContext.Proposers"/> its turn.</summary>
    public void Ask(int proposer)
    {
        cancellation.ThrowIfCancellationRequested();
        asked[proposer] = true;
        Admit([
            .. SearchContext
                .Proposers[proposer]
                .Propose(SearchContext)
                .Select(offer => SpectralRefinement.Refine(spectra, offer)),
        ]);
    }

    /// <summary>Adds candidates without refining them. The first of a search must have a spectral match.</summary>
    public CandidateSearch Admit(params IReadOnlyList<Candidate> offers)
    {
        cancellation.ThrowIfCancellationRequested();
        extractor ??= new FeatureExtractor(spectra, offers[0].Match!);
        vectors.AddRange(extractor.Extract(offers));
        candidates.AddRange(offers);
        (asked[0], selection) = (true, null);
        return this;
    }
}
