namespace Unsmear.Priors;

/// <summary>
/// The term smooth·|∇w|² + near·|w|² − 2·pullᵀw, which a data step minimises together with the misfit.
/// </summary>
/// <param name="Pulls">The pull on each channel.</param>
/// <param name="Smooth">The weight of the gradients.</param>
/// <param name="Near">The weight of the values.</param>
internal sealed record Penalty(Plane[] Pulls, float Smooth, float Near);

/// <summary>
/// What is believed of a sharp scene, as the prior's half of a splitting method such as ADMM. One instance serves one
/// scene, so it may remember earlier rounds.
/// </summary>
internal interface IPrior
{
    int Rounds { get; }

    /// <summary>Its half of a round.</summary>
    /// <returns>The data step's half; null if the prior has asked the data and moved the scene by itself.</returns>
    Penalty? Step(int round, Plane[] scene);

    /// <summary>Leaves its result in the scene, after the last round.</summary>
    void Finish(Plane[] scene) { }
}
