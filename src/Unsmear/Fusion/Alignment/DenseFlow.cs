using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// How far each cell of one picture lies away in another, by Lucas and Kanade's steps from coarse to fine. It takes up
/// what a homography cannot: depth, a rolling shutter, and things that turn.
/// </summary>
/// <param name="X">The moves to the right, in cells.</param>
/// <param name="Y">The moves down.</param>
internal sealed record DenseFlow(Plane X, Plane Y)
{
    private const double Window = 3,
        Shading = 4;
    private const int SmallestSide = 20,
        MostLevels = 3,
        Steps = 2;

    // A flow also fits noise. It is dropped where it takes away less than the first share of the error, and is kept
    // whole from the second. An error of less than the third, as a share of the slope's energy, is not worth mending.
    private const float Idle = 0.35f,
        Plain = 0.55f,
        Slight = 0.02f;

    /// <summary>The flow from one picture to another, on cells of twice their size; null if it mends nothing.</summary>
    /// <param name="first">One picture.</param>
    /// <param name="second">The other, nearly aligned and as blurred.</param>
    /// <param name="seen">From 0 to 1, how much each cell counts.</param>
    public static DenseFlow? Between(Plane first, Plane second, Plane seen)
    {
        using Recycling scope = Recycling.Open();
        List<(Plane First, Plane Second, Plane Seen)> levels = [(Halved(first), Halved(second), seen.Pooled(2))];
        while (levels.Count < MostLevels && Math.Min(levels[^1].Seen.Width, levels[^1].Seen.Height) >= 2 * SmallestSide)
        {
            levels.Add((Halved(levels[^1].First), Halved(levels[^1].Second), levels[^1].Seen.Pooled(2)));
        }

        DenseFlow? flow = null;
        foreach ((Plane own, Plane other, Plane weights) in levels.AsEnumerable().Reverse())
        {
            (Plane wanted, Plane found) = (Detail(own), Detail(other));
            flow = flow?.Doubled(own.Bounds) ?? new DenseFlow(own.Blank(), own.Blank());
            for (int step = 0; step < Steps; step++)
            {
                flow.Improve(wanted, found, weights);
            }

            flow.KeepWhereItMends(wanted, found, weights);
        }

        return flow!.Longest < 0.02 ? null : new DenseFlow(scope.Keep(flow.X), scope.Keep(flow.Y));

        static Plane Halved(Plane plane) => Recycling.Only(() => plane.Gaussian(0.7).Pooled(2));

        static Plane Detail(Plane plane) => plane.Map(plane.Gaussian(Shading), (v, around) => v - around);
    }

    private double Longest => Math.Sqrt(X.Map(Y, (x, y) => (x * x) + (y * y)).Range().Greatest);

    private DenseFlow Doubled(Box size)
    {
        return new DenseFlow(Of(X), Of(Y));

        Plane Of(Plane moves) => moves.Scaled(2, size.Width, size.Height).Map(v => v * 2);
    }

    private Plane Warped(Plane plane) =>
        Warper.Sampled([plane], Warper.Places(Homography.Same, X.Width, X.Height, this))[0];

    // Each cell takes the move that fits the window around it, and keeps to its neighbours' as far as that fits badly.
    private void Improve(Plane wanted, Plane found, Plane weights)
    {
        using Recycling scope = Recycling.Open();
        Plane warped = Warped(found),
            mean = warped.Map(wanted, (a, b) => (a + b) * 0.25f),
            errors = wanted.Map(warped, (a, b) => a - b);
        (Plane across, Plane down) = (Slope(1, 0), Slope(0, 1));
        Plane whole = across.Map(X, errors, MulAdd),
            ridge = Sum(errors, errors).Map(v => v + Of(1e-7f));
        whole.Set(down, Y, whole, MulAdd);
        (Plane xx, Plane xy, Plane yy) = (Sum(across, across), Sum(across, down), Sum(down, down));
        (Plane x, Plane y) = (
            ridge.Map(X.Gaussian(Window), Sum(across, whole), MulAdd),
            ridge.Map(Y.Gaussian(Window), Sum(down, whole), MulAdd)
        );
        (xx, yy) = (xx.Set(xx, ridge, (a, b) => a + b), yy.Set(yy, ridge, (a, b) => a + b));
        Plane determinant = xx.Map(yy, xy, (a, b, c) => Max((a * b) - (c * c), a * b * 1e-4f));
        X.Set(yy.Map(x, (a, b) => a * b).Map(xy, y, (a, b, c) => a - (b * c)), determinant, (a, b) => a / b);
        Y.Set(xx.Map(y, (a, b) => a * b).Map(xy, x, (a, b, c) => a - (b * c)), determinant, (a, b) => a / b);

        Plane Slope(int dx, int dy) =>
            mean.Window(dx, dy, mean.Width, mean.Height)
                .Map(mean.Window(-dx, -dy, mean.Width, mean.Height), (a, b) => a - b);

        Plane Sum(Plane a, Plane b) => a.Map(b, weights, (p, q, weight) => p * q * weight).Gaussian(Window);
    }

    private void KeepWhereItMends(Plane wanted, Plane found, Plane weights)
    {
        using Recycling scope = Recycling.Open();
        Plane share = Errors(found)
            .Map(Errors(Warped(found)), wanted.GradientEnergy().Gaussian(2 * Window), (before, after, slope) =>
                Clamp((((before - after) / (before + (slope * Slight) + Of(1e-9f))) - Of(Idle)) / (Plain - Idle), 0, 1)
            )
            .Gaussian(Window);
        X.Set(X, share, (v, by) => v * by);
        Y.Set(Y, share, (v, by) => v * by);

        Plane Errors(Plane other) =>
            wanted.Map(other, weights, (a, b, weight) => Square(a - b) * weight).Gaussian(2 * Window);
    }
}
