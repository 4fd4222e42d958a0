namespace Unsmear.Estimation;

/// <summary>A blur, the chance that it is right, and the runners-up.</summary>
internal sealed record BlurEstimate(Blur Blur, double Confidence, IReadOnlyList<Blur> Guesses)
{
    /// <summary>No estimate from one picture deserves more; 1 is kept for what the user states.</summary>
    public const double Surest = 0.99;

    /// <summary>The search's best candidates, for a picture that it calls sharp and a later look does not.</summary>
    public IReadOnlyList<Blur> Reserves { get; init; } = [];

    /// <summary>Whether the first guess is nearly as likely as the blur, and gives text other shapes.</summary>
    public bool HasRival { get; init; }

    public double? Uncertainty { get; init; }

    /// <summary>The dB that the scorer expects restoring to gain.</summary>
    public double Gain { get; init; }

    /// <summary>What answers from different searches are compared by.</summary>
    public double Worth => Gain * Confidence;

    /// <summary>
    /// What to answer if the result turns out a wreck; null if the blur is beyond doubt or the user insists.
    /// </summary>
    public BlurEstimate? Retreat { get; init; }

    /// <summary>A chance whose odds are multiplied, by what its scorer did not know.</summary>
    public static double Likelier(double chance, double factor) =>
        Math.Min(Surest, factor * chance / ((factor * chance) + 1 - chance));

    /// <summary>The same finding in a picture of another size or place.</summary>
    public BlurEstimate With(Func<Blur, Blur> moved) =>
        this with
        {
            Blur = moved(Blur),
            Guesses = [.. Guesses.Select(moved)],
            Retreat = Retreat?.With(moved),
        };

    public BlurEstimate Capped() => this with { Confidence = Math.Min(Surest, Confidence) };
}
