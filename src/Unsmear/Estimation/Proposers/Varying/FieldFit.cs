using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Fits a smooth field to the patches' smears. A camera that rolls or moves forward, and a plane seen in perspective,
/// give a field that is affine or nearly so; quadratic terms are added where they earn their place.
/// </summary>
internal sealed class FieldFit
{
    private const int Affine = 3, Quadratic = 6, Trials = 400;

    private readonly Box whole;
    private readonly Smear[] weights;

    private FieldFit(Box whole, Smear[] weights) => (this.whole, this.weights) = (whole, weights);

    /// <summary>The best field, and what each patch gains from it; null if too few patches show a smear.</summary>
    public static (FieldFit Field, double[] Gains)? Find(PatchGrid grid)
    {
        Patch[] telling = [.. grid.Telling];
        if (telling.Length < 4)
        {
            return null;
        }

        FieldFit affine = Consensus(grid.Grey.Bounds, telling).Refined(grid, Affine).Refined(grid, Affine), bent = affine.Refined(grid, Quadratic).Refined(grid, Quadratic);
        (double[] affineGains, double[] bentGains) = (grid.Gains(affine.GainAt), grid.Gains(bent.GainAt));
        return bentGains.Sum() > (1.03 * affineGains.Sum()) + 30 ? (bent, bentGains) : (affine, affineGains);
    }

    public Smear At(double x, double y) => Terms(whole, x, y, weights.Length).Zip(weights, (term, weight) => weight * term).Aggregate((a, b) => a + b);

    /// <summary>The field for a picture that is <paramref name="factor"/> times the size of the one it was fitted to.</summary>
    public FieldBlur ToBlur(Box picture, int factor)
    {
        int side = weights.Length == Affine ? 2 : 7;
        var grid = new SmearField(new Plane(side, side), new Plane(side, side));
        for (int node = 0; node < side * side; node++)
        {
            Smear smear = At(node % side * (whole.Width - 1.0) / (side - 1), node / side * (whole.Height - 1.0) / (side - 1)) * factor;
            smear *= Math.Min(1, 0.99 * Limits.BlurSize / Math.Max(smear.Length, 1));
            (grid.X[node % side, node / side], grid.Y[node % side, node / side]) = ((float)Math.Round(smear.X, 3), (float)Math.Round(smear.Y, 3));
        }

        return new FieldBlur(picture.Width, picture.Height, grid);
    }

    // Fields through three patches at a time, with every choice of signs, since a patch cannot tell a smear from its reverse.
    private static FieldFit Consensus(Box whole, Patch[] patches)
    {
        var random = new Random(1);
        FieldFit[] fields = [.. Enumerable.Range(0, Trials).Select(trial => Through(whole, Affine, [.. Enumerable.Range(0, 3).Select(i =>
        {
            Patch patch = patches[random.Next(patches.Length)];
            return (patch, patch.Best.Smear * (i > 0 && (trial >> (i - 1) & 1) == 1 ? -1 : 1), 1.0);
        })]))];
        double[] support = Work.Select(Trials, i => patches.Sum(patch => Math.Sqrt(patch.Best.Gain) * fields[i].Agreement(patch, patch.Best.Smear, 1)));
        return fields[Array.IndexOf(support, support.Max())];
    }

    private static FieldFit Through(Box whole, int terms, List<(Patch Patch, Smear Smear, double Weight)> points)
    {
        // Slopes that no patch speaks for stay at zero.
        const double Ridge = 2e-3;
        (double[,] normal, double[] across, double[] down) = (new double[terms, terms], new double[terms], new double[terms]);
        foreach ((Patch patch, Smear smear, double weight) in points)
        {
            double[] values = Terms(whole, patch.Centre.X, patch.Centre.Y, terms);
            for (int i = 0; i < terms; i++)
            {
                (across[i], down[i]) = (across[i] + (weight * values[i] * smear.X), down[i] + (weight * values[i] * smear.Y));
                for (int j = 0; j <= i; j++)
                {
                    normal[i, j] += weight * ((values[i] * values[j]) + (i == j && i > 0 ? Ridge : 0));
                }
            }
        }

        return new FieldFit(whole, [.. (Cholesky.Solve(normal, across) ?? new double[terms]).Zip(Cholesky.Solve(normal, down) ?? new double[terms], (x, y) => new Smear(x, y))]);
    }

    private static double[] Terms(Box whole, double x, double y, int count)
    {
        (double u, double v) = ((2 * x / whole.Width) - 1, (2 * y / whole.Height) - 1);
        return count == Affine ? [1, u, v] : [1, u, v, u * u, u * v, v * v];
    }

    private double GainAt(Patch patch) => patch.GainOf(At(patch.Centre.X, patch.Centre.Y));

    private double Agreement(Patch patch, Smear smear, double pixels)
    {
        Smear expected = At(patch.Centre.X, patch.Centre.Y);
        return 1 / Math.Pow(1 + Math.Pow(expected.DistanceTo(smear) / (pixels + (0.02 * expected.Length)), 2), 2);
    }

    // Starting each patch from the field lets even the faint ones have their say.
    private FieldFit Refined(PatchGrid grid, int terms)
    {
        const double LeastSpread = 0.15;
        LocalSmear[] found = Work.Select(grid.Patches.Length, i => grid.Patches[i].Refined(At(grid.Patches[i].Centre.X, grid.Patches[i].Centre.Y)));
        return Through(whole, terms, [.. grid.Patches.Zip(found, (patch, local) =>
            (patch, local.Smear, Math.Clamp(local.Gain / PatchGrid.TellingGain, 1e-6, 1) * Agreement(patch, local.Smear, 1.2) / (Math.Pow(local.Spread, 2) + (LeastSpread * LeastSpread))))]);
    }
}
