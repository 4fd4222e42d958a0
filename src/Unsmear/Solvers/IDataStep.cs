namespace Unsmear.Solvers;

/// <summary>The half of an ADMM iteration that knows the blur: it moves the scene towards the data.</summary>
internal interface IDataStep
{
    /// <summary>
    /// Moves w towards the minimum of |Mask(Blur(w)) − g|² + smooth·|∇w|² + near·|w|² − 2·pullᵀw.
    /// </summary>
    void Improve(int channel, Plane scene, Plane pull, float smooth, float near);
}
