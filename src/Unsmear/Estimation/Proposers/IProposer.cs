namespace Unsmear.Estimation.Proposers;

/// <summary>One way to find blurs. It may be wrong often, and it decides nothing.</summary>
internal interface IProposer
{
    /// <summary>The kind of blur that it offers.</summary>
    BlurKind Kind { get; }

    /// <summary>About the time that asking it in vain takes, beside that of a group of free kernels.</summary>
    double Cost { get; }

    IReadOnlyList<Candidate> Propose(SearchContext context);
}
