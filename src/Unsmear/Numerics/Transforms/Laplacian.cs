using System.Collections.Concurrent;

namespace Unsmear.Numerics;

/// <summary>The transfer function of ∇ᵀ∇, with differences between neighbours.</summary>
internal static class Laplacian
{
    private static readonly ConcurrentDictionary<int, float[]> Columns = new();

    public static Lanes At(Lanes fx, Lanes fy) => Across(fx) + Across(fy);

    /// <summary>Its part along one axis.</summary>
    public static Lanes Across(Lanes frequency) => Lane.Square(LaneMath.SinPi(frequency)) * 4;

    /// <summary>Its part that runs down the columns, at each place of a strip. The array is shared.</summary>
    public static float[] Down(int height) =>
        Columns.GetOrAdd(height, static height =>
            Array.ConvertAll(FftPlan.For(height).FrequencyAt, k => 4 * MathF.Pow(float.SinPi((float)k / height), 2))
        );

    /// <summary>A spectrum from each value and the Laplacian there. No sine is worked out for each.</summary>
    public static Spectrum MapWithLaplacian(this Spectrum source, Func<ComplexLanes, Lanes, ComplexLanes> formula) =>
        source.Unset().SetWithLaplacian(source, formula);

    /// <inheritdoc cref="MapWithLaplacian"/>
    public static Spectrum SetWithLaplacian(
        this Spectrum target,
        Spectrum source,
        Func<ComplexLanes, Lanes, ComplexLanes> formula
    )
    {
        float[] down = Down(target.Height);
        target.EachStrip(strip =>
        {
            Span<ComplexLanes> from = source.Strip(strip),
                to = target.Strip(strip);
            Lanes across = Across(target.FrequenciesOf(strip));
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = formula(from[i], across + Lane.Of(down[i]));
            }
        });
        return target;
    }
}
