namespace Unsmear.Blurs;

/// <summary>A blur as a linear map between two planes of one size.</summary>
internal interface IBlurOperator
{
    void Apply(Plane scene, Plane blurred);

    /// <summary>The transpose: ⟨Apply(a), b⟩ = ⟨a, ApplyAdjoint(b)⟩.</summary>
    void ApplyAdjoint(Plane blurred, Plane scene);
}
