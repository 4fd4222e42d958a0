namespace Unsmear.Solvers;

/// <summary>The weights of the squared differences along the rows and down the columns.</summary>
internal readonly record struct SmoothingWeights(double Across, double Down)
{
    public SmoothingWeights Transposed => new(Down, Across);

    /// <summary>The same weight both ways.</summary>
    public static implicit operator SmoothingWeights(double alpha) => new(alpha, alpha);
}
