using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation;

/// <summary>How a candidate was arrived at. The scorer knows what each way is worth.</summary>
internal enum Origin
{
    Line,
    Disc,
    Curve,
    Kernel,
    Trail,

    /// <summary>A straight path with uneven light along it.</summary>
    Profile,

    /// <summary>A smooth field over the whole picture.</summary>
    Field,

    /// <summary>A field that also follows near and far things.</summary>
    Depth,

    /// <summary>The same, of paths that share a bend.</summary>
    Bent,

    /// <summary>Segments or lanes.</summary>
    Steps,

    /// <summary>One thing that moved. An answer may hold several.</summary>
    Thing,

    /// <summary>A smeared background behind sharp subjects.</summary>
    Pan,
}

/// <summary>A blur that a proposer offers, with the part that it covers and what was learned on the way.</summary>
internal sealed record Candidate(Blur Blur, Origin Origin)
{
    /// <summary>The pixels that moved; null if all did.</summary>
    public RegionProposal? Support { get; init; }

    /// <summary>The fit to the spectrum, if the proposer made one.</summary>
    public SpectralMatch? Match { get; init; }

    /// <summary>Whether a kernel was measured in linear light.</summary>
    public bool LinearLight { get; init; }

    /// <summary>Whether it is the candidate just before it, turned half round.</summary>
    public bool ReversesLast { get; init; }

    /// <summary>What only its proposer can tell the scorer.</summary>
    public (string Name, double Value)[] Diagnostics { get; init; } = [];
}
