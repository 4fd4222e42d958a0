namespace Unsmear.Estimation.Maps;

/// <summary>The ways to explain a picture that start from its maps.</summary>
internal enum RegionKind
{
    /// <summary>One thing that moved.</summary>
    Thing,

    /// <summary>A smeared background behind sharp subjects.</summary>
    Pan,

    /// <summary>A smooth field over the whole picture.</summary>
    Field,

    /// <summary>A field that also follows near and far things.</summary>
    Depth,

    /// <summary>The same, of paths that share a bend.</summary>
    Bent,

    /// <summary>Segments or lanes.</summary>
    Steps,
}

/// <summary>A refined proposal, which is accepted or declined by itself.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Blur">Its blur in the picture.</param>
/// <param name="FitQuality">What its refinement saw.</param>
internal sealed record Region(RegionKind Kind, Blur Blur, FitQuality FitQuality)
{
    /// <summary>For a thing or a pan, the pixels that moved.</summary>
    public RegionProposal? Shape { get; init; }
}
