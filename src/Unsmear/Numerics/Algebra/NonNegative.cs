namespace Unsmear.Numerics;

/// <summary>Small quadratic programs whose unknowns may not be negative, by Lawson and Hanson's active set.</summary>
internal static class NonNegative
{
    /// <summary>The x ≥ 0 that minimises ½·xᵀ·A·x − bᵀ·x.</summary>
    /// <param name="matrix">A, which is symmetric and positive definite.</param>
    /// <param name="right">b.</param>
    /// <param name="start">A guess with no negative value. The nearer it is, the fewer steps are needed.</param>
    public static double[] Solve(double[,] matrix, double[] right, double[] start)
    {
        double[] x = [.. start];
        List<int> free = [.. Enumerable.Range(0, x.Length).Where(i => x[i] > 0)];
        double tolerance = 1e-10 * right.Max(Math.Abs);
        for (int step = 0; step < 4 * x.Length; step++)
        {
            var part = new double[free.Count, free.Count];
            for (int i = 0; i < free.Count; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    part[i, j] = matrix[free[i], free[j]];
                }
            }

            if (Cholesky.Solve(part, [.. free.Select(i => right[i])]) is not { } best)
            {
                break;
            }

            // As far towards that as leaves no value negative.
            (double share, int blocker) = (1, -1);
            foreach ((int place, int i) in free.Index())
            {
                if (best[place] < 0 && x[i] / (x[i] - best[place]) is var own && own < share)
                {
                    (share, blocker) = (own, i);
                }
            }

            foreach ((int place, int i) in free.Index())
            {
                x[i] = i == blocker ? 0 : Math.Max(0, double.Lerp(x[i], best[place], share));
            }

            if (free.Remove(blocker))
            {
                continue;
            }

            int steepest = Enumerable.Range(0, x.Length).MaxBy(Descent);
            if (Descent(steepest) <= tolerance)
            {
                break;
            }

            free.Add(steepest);
        }

        return x;

        double Descent(int i)
        {
            if (x[i] > 0 || free.Contains(i))
            {
                return 0;
            }

            double sum = right[i];
            foreach (int j in free)
            {
                sum -= matrix[i, j] * x[j];
            }

            return sum;
        }
    }
}
