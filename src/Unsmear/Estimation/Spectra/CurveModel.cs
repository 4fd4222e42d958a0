using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// A smooth path p(t) = ½·Σ cₖ·Pₖ(t) for t from −1 to 1, in Legendre polynomials, with the pairs c₁, c₂... as
/// parameters. c₁ alone is a straight smear; c₂ is a steady acceleration, which bends the path or changes its speed. A
/// hand or a vehicle can do little more in a short exposure. Power cannot tell a path from the same path turned half
/// round.
/// </summary>
internal sealed class CurveModel : IBlurModel
{
    /// <summary>The highest frequency at which the model's steps are fine enough.</summary>
    public const float Highest = 0.3f;

    private readonly int order,
        steps;

    // The polynomials at the first half of the steps. At the rest, the odd ones only change their sign.
    private readonly float[] basis;

    /// <param name="order">The number of polynomials.</param>
    /// <param name="length">About how long the path is.</param>
    public CurveModel(int order, double length)
    {
        (this.order, steps) = (order, (int)(0.7 * Math.Min(length, 200)) + 10);
        basis =
        [
            .. Enumerable
                .Range(0, (steps + 1) / 2)
                .SelectMany(step => Legendre(order, step, steps))
                .Select(value => (float)value),
        ];
    }

    /// <summary>The parameters of the path smear·t + bend·(t² − 1/12), for t from −½ to ½.</summary>
    public static double[] ShapeOf(Smear smear, Smear bend) => [smear.X, smear.Y, bend.X / 3, bend.Y / 3];

    public static Smear BendOf(double[] shape) => new Smear(shape[2], shape[3]) * 3;

    public static Plane Kernel(double[] shape)
    {
        int order = shape.Length / 2,
            steps = (int)(8 * shape.Sum(Math.Abs)) + 16;
        return Trail.Draw([
            .. Enumerable
                .Range(0, steps)
                .Select(step => Legendre(order, step, steps))
                .Select(p =>
                    (
                        p.Select((value, k) => value * shape[2 * k]).Sum() / 2,
                        p.Select((value, k) => value * shape[(2 * k) + 1]).Sum() / 2,
                        1.0
                    )
                ),
        ]);
    }

    public Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes)
    {
        // H is the mean of exp(−iπφ) with φ = Σ uₖ·Pₖ and uₖ = f·cₖ, so ∂H/∂uₖ is −iπ times the mean of Pₖ·exp(−iπφ).
        Span<Lanes> cycles = stackalloc Lanes[order];
        Span<ComplexLanes> moments = stackalloc ComplexLanes[order];
        Lanes spread = Lanes.Zero;
        for (int k = 0; k < order; k++)
        {
            cycles[k] = (group.Fx * shape[2 * k]) + (group.Fy * shape[(2 * k) + 1]);
            spread += Square(cycles[k]) * (3f / ((2 * k) + 3));
        }

        ComplexLanes sum = default;
        for (int at = 0; at < basis.Length; at += order)
        {
            Lanes odd = Lanes.Zero,
                even = Lanes.Zero;
            for (int k = 0; k < cycles.Length; k += 2)
            {
                odd = MulAdd(cycles[k], Of(basis[at + k]), odd);
                even = k + 1 < cycles.Length ? MulAdd(cycles[k + 1], Of(basis[at + k + 1]), even) : even;
            }

            // The waves at t and −t add up to 2·cos(odd)·exp(i·even), and differ by 2i·sin(odd)·exp(i·even).
            ComplexLanes turn = LaneMath.Wave(odd),
                wave = LaneMath.Wave(even);
            float copies = steps % 2 == 1 && at + order == basis.Length ? 1 : 2;
            sum = sum.Plus(wave, turn.Re * copies);
            for (int k = 0; k < moments.Length; k++)
            {
                moments[k] = moments[k].Plus(wave, (k % 2 == 0 ? turn.Im : turn.Re) * (copies * basis[at + k]));
            }
        }

        for (int k = 0; k < moments.Length; k += 2)
        {
            moments[k] = new ComplexLanes(-moments[k].Im, moments[k].Re);
        }

        float scale = 1f / (steps * steps);
        Lanes power = sum.Power * scale,
            envelope = LineBlur.Envelope(Sqrt(spread));
        for (int k = 0; k < order; k++)
        {
            Lanes slope =
                (moments[k].TimesConjugate(sum).Im * (-2 * MathF.PI * scale * (1 - fill)))
                - (Square(envelope) * cycles[k] * (12 * MathF.PI * MathF.PI * fill / ((2 * k) + 3)));
            (slopes[2 * k], slopes[(2 * k) + 1]) = (slope * group.Fx, slope * group.Fy);
        }

        slopes[shape.Length] = envelope - power;
        return MulAdd(envelope - power, Of(fill), power);
    }

    private static double[] Legendre(int order, int step, int steps)
    {
        double t = (((2 * step) + 1.0) / steps) - 1,
            before = 1,
            value = t;
        var values = new double[order];
        for (int k = 1; k <= order; k++)
        {
            values[k - 1] = value;
            (before, value) = (value, ((((2 * k) + 1) * t * value) - (k * before)) / (k + 1));
        }

        return values;
    }
}
