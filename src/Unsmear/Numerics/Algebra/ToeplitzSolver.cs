namespace Unsmear.Numerics;

/// <summary>
/// Sixteen Hermitian positive definite Toeplitz systems at once, one in each lane: Σⱼ t[i − j]·x[j] = b[i], where t[−k]
/// is the conjugate of t[k]. By Gohberg and Semencul's formula the inverse is A·Aᴴ − B·Bᴴ with triangular Toeplitz
/// matrices, so once those are known a system costs six short transforms.
/// </summary>
internal static class ToeplitzSolver
{
    /// <summary>How many values the factors of a system of this size take.</summary>
    public static int FactorLength(int size) => 2 * FftSize.AtLeast(2 * size);

    /// <param name="column">t[0], t[1] and so on.</param>
    /// <param name="ridge">The share by which the diagonal is raised, which keeps single precision stable.</param>
    /// <param name="factors">Receives the spectra of A and B.</param>
    public static void Factor(ReadOnlySpan<ComplexLanes> column, float ridge, Span<ComplexLanes> factors)
    {
        var plan = FftPlan.For(factors.Length / 2);
        Span<ComplexLanes> a = factors[..plan.Length],
            b = factors[plan.Length..];
        factors.Clear();
        Lanes scale = Lanes.One / (Lane.Sqrt(Predict(column, ridge, a)) * plan.Length);
        for (int i = 0; i < column.Length; i++)
        {
            a[i] *= scale;
            b[column.Length - i] = i == 0 ? default : a[i].Conjugate;
        }

        plan.Forward(a);
        plan.Forward(b);
    }

    /// <param name="factors">What <see cref="Factor"/> made.</param>
    /// <param name="values">b on entry, x on return.</param>
    public static void Solve(ReadOnlySpan<ComplexLanes> factors, Span<ComplexLanes> values)
    {
        var plan = FftPlan.For(factors.Length / 2);
        Span<ComplexLanes> both = Scratch<ComplexLanes>.TakeSecond(factors.Length),
            first = both[..plan.Length],
            second = both[plan.Length..];
        ReadOnlySpan<ComplexLanes> a = factors[..plan.Length],
            b = factors[plan.Length..];
        values.CopyTo(first);
        PadAndTransform(first, values.Length);
        for (int i = 0; i < first.Length; i++)
        {
            second[i] = first[i].TimesConjugate(b[i]);
            first[i] = first[i].TimesConjugate(a[i]);
        }

        plan.Inverse(first);
        plan.Inverse(second);
        PadAndTransform(first, values.Length);
        PadAndTransform(second, values.Length);
        for (int i = 0; i < first.Length; i++)
        {
            first[i] = (first[i] * a[i]) - (second[i] * b[i]);
        }

        plan.Inverse(first);
        first[..values.Length].CopyTo(values);

        void PadAndTransform(Span<ComplexLanes> data, int kept)
        {
            data[kept..].Clear();
            plan.Forward(data);
        }
    }

    // Durbin's recursion. The predictor solves the leading system for (error, 0, ..., 0), and the error is returned.
    private static Lanes Predict(ReadOnlySpan<ComplexLanes> column, float ridge, Span<ComplexLanes> predictor)
    {
        Lanes error = Lane.Max(column[0].Re * (1 + ridge), 1e-20f),
            leastError = error * (ridge / 2);
        predictor[0] = new ComplexLanes(Lanes.One, Lanes.Zero);
        for (int n = 1; n < column.Length; n++)
        {
            ComplexLanes overshoot = default;
            for (int j = 0; j < n; j++)
            {
                overshoot += column[n - j] * predictor[j];
            }

            ComplexLanes reflection = overshoot * (-Lanes.One / error);
            for (int j = 0; j <= n / 2; j++)
            {
                ComplexLanes front = predictor[j],
                    back = predictor[n - j];
                predictor[j] = front.PlusTimesConjugate(reflection, back);
                predictor[n - j] = back.PlusTimesConjugate(reflection, front);
            }

            error = Lane.Max(error * (Lanes.One - reflection.Power), leastError);
        }

        return error;
    }
}
