namespace Unsmear.Text;

/// <summary>What was found in one page, and what was done about it.</summary>
internal sealed record PageResult(Estimate Estimate, NamedMethod? Method = null, IReadOnlyList<string>? Warnings = null)
{
    public Prior? Prior { get; init; }

    /// <summary>The SHA-256 of the learned prior's weights. A journal may hold those of an earlier release.</summary>
    public string? Weights
    {
        get => field ?? (Prior == Unsmear.Prior.Learned ? Priors.LearnedPrior.Hash : null);
        init;
    }

    public static PageResult Of(Restoration restoration) =>
        new(restoration.Estimate, restoration.Method, restoration.Warnings) { Prior = restoration.Prior };
}
