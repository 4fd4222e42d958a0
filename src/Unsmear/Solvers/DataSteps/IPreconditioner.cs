namespace Unsmear.Solvers;

/// <summary>A cheap stand-in for the inverse of Blurᵀ·Blur + smooth·∇ᵀ∇ + near.</summary>
internal interface IPreconditioner
{
    void Prepare(float smooth, float near);

    void Apply(Plane residual, Plane target);
}

internal static class Preconditioners
{
    /// <summary>Prepares it for this smoothness alone, and applies it to each plane.</summary>
    public static Plane[] Inverted(this IPreconditioner preconditioner, Plane[] planes, float smooth)
    {
        preconditioner.Prepare(smooth, 1e-6f);
        return Array.ConvertAll(planes, plane =>
        {
            Plane target = plane.Blank();
            preconditioner.Apply(plane, target);
            return target;
        });
    }
}
