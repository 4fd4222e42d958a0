namespace Unsmear.Estimation.Kernels;

/// <summary>How one round measures a kernel. The defaults found the most kernels in simulated and real shake.</summary>
/// <param name="Price">The price of an edge pixel.</param>
internal sealed record Strictness(double Price)
{
    /// <summary>The price of a weight where the kernel so far is faint, as a share of its brightest place.</summary>
    public float Sparsity { get; init; } = 0.15f;

    /// <summary>
    /// The ridge, as a share of the edges' energy. Less lets noise into long kernels, and more thickens every trail.
    /// </summary>
    public float Ridge { get; init; } = 0.1f;

    /// <summary>
    /// The power by which places with strong edges are played down, so that one window frame cannot decide alone.
    /// </summary>
    public float Evenness { get; init; } = 0.3f;

    /// <summary>The share of the brightest place below which a weight is dropped.</summary>
    public float Faint { get; init; } = 0.05f;

    /// <summary>The share of the heaviest island below which an island is dropped.</summary>
    public float LightIsland { get; init; } = 0.08f;
}
