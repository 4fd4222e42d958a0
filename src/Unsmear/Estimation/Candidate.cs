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
    Field,
    Steps,
    Objects,
}

/// <summary>A blur that a proposer offers, with what it learned on the way.</summary>
internal sealed record Candidate(Blur Blur, Origin Origin)
{
    /// <summary>How many numbers a <see cref="Diagnostics"/> may hold.</summary>
    public const int MostDiagnostics = 8;

    /// <summary>The fit to the spectrum, if the proposer made one.</summary>
    public SpectralMatch? Match { get; init; }

    /// <summary>Whether a kernel was measured in linear light.</summary>
    public bool LinearLight { get; init; }

    /// <summary>Whether it is the candidate just before it, turned half round.</summary>
    public bool ReversesLast { get; init; }

    /// <summary>Measures that only this origin has, each of about the size of 1.</summary>
    public double[] Diagnostics { get; init; } = [];
}
