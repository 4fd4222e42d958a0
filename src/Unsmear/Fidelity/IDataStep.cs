namespace Unsmear.Fidelity;

/// <summary>The half of an ADMM iteration that knows the blur: it moves the scene towards the data.</summary>
internal interface IDataStep
{
    /// <summary>
    /// Moves w towards the minimum of |Mask(Blur(w)) − g|² + smooth·|∇w|² + near·|w|² − 2·pullᵀw.
    /// </summary>
    void Improve(int channel, Plane scene, Plane pull, float smooth, float near);

    /// <summary>Adds Mask(g − Blur(w))² to a plane.</summary>
    void AddErrors(int channel, Plane scene, Plane errors);

    /// <summary>
    /// Mask(g − Blur(w)), in whichever linear form <see cref="Corrections"/> takes. Its square is added to any errors.
    /// </summary>
    Plane Pull(int channel, Plane scene, Plane? errors);

    /// <summary>
    /// About (Blurᵀ·Blur + smooth·∇ᵀ∇)⁻¹·Blurᵀ on each pull, or sum of pulls, which makes it into a Wiener correction.
    /// </summary>
    Plane[] Corrections(Plane[] pulls, float smooth);
}
