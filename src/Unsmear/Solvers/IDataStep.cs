namespace Unsmear.Solvers;

/// <summary>The half of an ADMM iteration that knows the blur: it moves the scene towards the data.</summary>
internal interface IDataStep
{
    /// <summary>
    /// Moves w towards the minimum of |Mask(Blur(w)) − g|² + smooth·|∇w|² + near·|w|² − 2·pullᵀw.
    /// </summary>
    void Improve(int channel, Plane scene, Plane pull, float smooth, float near);

    /// <summary>Adds Mask(g − Blur(w))² to a plane.</summary>
    void AddErrors(int channel, Plane scene, Plane errors);

    /// <summary>The same, and returns Blurᵀ(Mask(g − Blur(w))), the way in which the data pulls the scene.</summary>
    Plane Pull(int channel, Plane scene, Plane errors);

    /// <summary>About the inverse of Blurᵀ·Blur + smooth·∇ᵀ∇ on each plane, which makes a pull into a Wiener correction.</summary>
    Plane[] Inverted(Plane[] pulls, float smooth);
}
