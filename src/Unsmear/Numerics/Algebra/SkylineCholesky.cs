namespace Unsmear.Numerics;

/// <summary>
/// A symmetric positive definite matrix in double precision, stored and factorised from each row's first entry to its
/// diagonal. That is a band, plus the corners that periodic edges add.
/// </summary>
internal sealed class SkylineCholesky
{
    private readonly int[] first;
    private readonly double[][] rows;

    /// <summary>The matrix Σ weight·v·vᵀ over sparse vectors v, factorised.</summary>
    public SkylineCholesky(int size, IReadOnlyList<((int At, double Value)[] Vector, double Weight)> terms)
    {
        first = [.. Enumerable.Range(0, size)];
        foreach (var (vector, _) in terms.Where(term => term.Vector.Length > 0))
        {
            int least = vector.Min(entry => entry.At);
            Array.ForEach(vector, entry => first[entry.At] = Math.Min(first[entry.At], least));
        }

        rows = [.. first.Select((start, i) => new double[i - start + 1])];
        foreach (var (vector, weight) in terms)
        {
            foreach ((int i, double a) in vector)
            {
                foreach ((int j, double b) in vector)
                {
                    if (j <= i)
                    {
                        rows[i][j - first[i]] += weight * a * b;
                    }
                }
            }
        }

        Factorise();
    }

    /// <summary>Solves for eight right-hand sides at once, one in each lane.</summary>
    public void Solve(Span<Vector512<double>> values)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            ReadOnlySpan<double> row = rows[i].AsSpan(..^1);
            Span<Vector512<double>> earlier = values.Slice(first[i], row.Length);
            Vector512<double> rest = values[i];
            for (int k = 0; k < row.Length; k++)
            {
                rest -= earlier[k] * row[k];
            }

            values[i] = rest * (1 / rows[i][^1]);
        }

        for (int i = rows.Length - 1; i >= 0; i--)
        {
            ReadOnlySpan<double> row = rows[i].AsSpan(..^1);
            Span<Vector512<double>> earlier = values.Slice(first[i], row.Length);
            Vector512<double> known = values[i] *= 1 / rows[i][^1];
            for (int k = 0; k < row.Length; k++)
            {
                earlier[k] -= known * row[k];
            }
        }
    }

    private void Factorise()
    {
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = first[i]; j <= i; j++)
            {
                int from = Math.Max(first[i], first[j]);
                ReadOnlySpan<double> own = rows[i].AsSpan(from - first[i], j - from),
                    other = rows[j].AsSpan(from - first[j], j - from);
                double rest = rows[i][j - first[i]];
                for (int k = 0; k < own.Length; k++)
                {
                    rest -= own[k] * other[k];
                }

                // A pivot that rounding has eaten is given a floor, which damps that one direction.
                rows[i][j - first[i]] = j < i ? rest / rows[j][^1] : Math.Sqrt(Math.Max(rest, 1e-14));
            }
        }
    }
}
