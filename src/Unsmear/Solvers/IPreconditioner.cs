namespace Unsmear.Solvers;

/// <summary>A cheap stand-in for the inverse of Blurᵀ·Blur + smooth·∇ᵀ∇ + near.</summary>
internal interface IPreconditioner
{
    void Prepare(float smooth, float near);

    void Apply(Plane residual, Plane target);
}
