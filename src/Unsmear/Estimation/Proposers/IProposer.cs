namespace Unsmear.Estimation.Proposers;

/// <summary>One way to find blurs. It may be wrong often, and it decides nothing.</summary>
internal interface IProposer
{
    /// <summary>The kind of blur that it offers.</summary>
    BlurKind Kind { get; }

    IReadOnlyList<Candidate> Propose(SearchContext context);
}
