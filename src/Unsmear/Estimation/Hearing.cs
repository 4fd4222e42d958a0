using Unsmear.Estimation.Judging;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation;

/// <summary>
/// One picture's way through the stages: proposers offer, each offer is refined and examined, and the judge rules.
/// </summary>
internal sealed class Hearing(Evidence evidence, CancellationToken cancellation)
{
    private readonly List<Candidate> candidates = [];
    private readonly List<Dossier> dossiers = [];
    private readonly bool[] asked = new bool[Inquiry.Proposers.Count];
    private Examiner? examiner;
    private Ruling? ruling;

    public Inquiry Inquiry { get; } = new(evidence, cancellation);

    public IReadOnlyList<Candidate> Candidates => candidates;

    public IReadOnlyList<Dossier> Dossiers => dossiers;

    public Ruling Ruling => ruling ??= Judge.Trained.Rule(dossiers, asked);

    /// <summary>
    /// Asks for lines, and then the cheapest of these proposers that the judge expects something of, until none is
    /// left.
    /// </summary>
    public Hearing AskWhileWorthwhile(Func<IProposer, bool> allowed)
    {
        Ask(0);
        while (
            Ruling.NextToAsk(
                proposer => !asked[proposer] && allowed(Inquiry.Proposers[proposer]),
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
    public Hearing AskAll(BlurKind kind)
    {
        Inquiry.Insists = true;

        // The judge has always heard the lines first.
        foreach ((int index, _) in Inquiry.Proposers.Index().Where(each => each.Index == 0 || each.Item.Kind == kind))
        {
            Ask(index);
        }

        return this;
    }

    /// <summary>Gives one of <see cref="Inquiry.Proposers"/> its turn.</summary>
    public void Ask(int proposer)
    {
        cancellation.ThrowIfCancellationRequested();
        asked[proposer] = true;
        Admit([
            .. Inquiry.Proposers[proposer].Propose(Inquiry).Select(offer => SpectralRefinement.Refine(evidence, offer)),
        ]);
    }

    /// <summary>Examines candidates as they are. The first of a hearing must have a spectral match.</summary>
    public Hearing Admit(params IReadOnlyList<Candidate> offers)
    {
        cancellation.ThrowIfCancellationRequested();
        examiner ??= new Examiner(evidence, offers[0].Match!);
        dossiers.AddRange(examiner.Examine(offers));
        candidates.AddRange(offers);
        (asked[0], ruling) = (true, null);
        return this;
    }
}
