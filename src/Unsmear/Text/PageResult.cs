namespace Unsmear.Text;

/// <summary>What was found in one page, and what was done about it.</summary>
internal sealed record PageResult(Estimate Estimate, NamedMethod? Method = null, IReadOnlyList<string>? Warnings = null)
{
    public IReadOnlyList<string>? Warnings { get; init; } = Warnings ?? Estimate.Warnings;

    public Prior? Prior { get; init; }

    /// <summary>Whether it is a frame that a decoder may have painted over.</summary>
    public bool IsDamaged { get; init; }

    /// <inheritdoc cref="Restoration.Sureness"/>
    public Picture? Sureness { get; init; }

    /// <summary>The SHA-256 of the learned prior's weights. A journal may hold those of an earlier release.</summary>
    public string? Weights
    {
        get =>
            field
            ?? (
                Prior != Unsmear.Prior.Learned ? null
                : Estimate.Subject == Subject.Text ? Priors.TextPrior.Hash
                : Estimate.Blur.Mixed is not null ? Mixing.MixerNetwork.Hash
                : Priors.SceneNetwork.Hash
            );
        init;
    }

    public static PageResult Of(Restoration restoration) =>
        new(restoration.Estimate, restoration.Method, restoration.Warnings)
        {
            Prior = restoration.Prior,
            Sureness = restoration.Sureness,
        };
}
