namespace Unsmear.Fidelity;

/// <summary>The operator smooth·∇ᵀ∇ + near on a periodic canvas whose width is a whole number of vectors.</summary>
internal static class Stiffness
{
    /// <summary>Adds its effect on the source to the target, and returns the mean of the two planes' product.</summary>
    public static double Add(Plane source, float smooth, float near, Plane target) => Work.SumRows(source, y =>
        {
            source.SetNeighbours(y, source[source.Width - 1, y], source[0, y]);
            Span<Lanes> to = target.Vectors(y),
                here = source.Vectors(y),
                left = source.Vectors(y, -1),
                right = source.Vectors(y, 1);
            Span<Lanes> above = source.Vectors((y + source.Height - 1) % source.Height),
                below = source.Vectors((y + 1) % source.Height);
            Lanes sum = Lanes.Zero;
            for (int i = 0; i < to.Length; i++)
            {
                to[i] += Lane.MulAdd(
                    (here[i] * 4) - left[i] - right[i] - above[i] - below[i],
                    Lane.Of(smooth),
                    here[i] * near
                );
                sum += to[i] * here[i];
            }

            return Vector512.Sum(sum);
        }) / source.Area;
}
