namespace Unsmear.Numerics;

/// <summary>Small dense symmetric positive definite systems.</summary>
internal static class Cholesky
{
    /// <summary>Solves A·x = b from the lower triangle of A. Null if A is not positive definite.</summary>
    public static double[]? Solve(double[,] matrix, double[] right)
    {
        int n = right.Length;
        var factor = new double[n, n];
        double[] x = [.. right];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = matrix[i, j];
                for (int k = 0; k < j; k++)
                {
                    rest -= factor[i, k] * factor[j, k];
                }

                if (j == i && !(rest > 0))
                {
                    return null;
                }

                factor[i, j] = j == i ? Math.Sqrt(rest) : rest / factor[j, j];
                x[i] = j == i ? x[i] / factor[i, i] : x[i] - (factor[i, j] * x[j]);
            }
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < n; j++)
            {
                x[i] -= factor[j, i] * x[j];
            }

            x[i] /= factor[i, i];
        }

        return x;
    }
}
