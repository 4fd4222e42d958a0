namespace Unsmear.Priors;

/// <summary>
/// What a solver believes of a sharp scene, applied in rounds. Before each, the solver says what the data would still
/// add. One instance serves one scene, so it may remember earlier rounds.
/// </summary>
internal interface IPrior
{
    /// <summary>Whether it needs no more rounds.</summary>
    bool IsDone { get; }

    /// <summary>The weights of the penalty on gradients, one for each correction that it wants to see.</summary>
    IReadOnlyList<float> Weights { get; }

    /// <summary>Does one round, in place.</summary>
    /// <param name="scene">The scene so far.</param>
    /// <param name="corrections">The Wiener filter of the data's residual, for each of <see cref="Weights"/>.</param>
    void Improve(Plane scene, Plane[] corrections);
}
