namespace Unsmear.Estimation;

/// <summary>A blur, the chance that it is right, and the runners-up.</summary>
internal sealed record Finding(Blur Blur, double Confidence, IReadOnlyList<Blur> Guesses)
{
    /// <summary>No estimate from one picture deserves more; 1 is kept for what the user states.</summary>
    public const double Surest = 0.99;

    public double? Uncertainty { get; init; }

    /// <summary>The dB that the judge expects restoring to gain.</summary>
    public double Gain { get; init; }

    /// <summary>What to answer if the result turns out a wreck; null if the blur is beyond doubt or the user insists.</summary>
    public Finding? Retreat { get; init; }

    public Finding Capped() => this with { Confidence = Math.Min(Surest, Confidence) };
}
