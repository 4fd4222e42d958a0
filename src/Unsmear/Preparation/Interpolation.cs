namespace Unsmear.Preparation;

/// <summary>How the rows of a small picture are made into those of a larger one, and the way back.</summary>
internal sealed class Interpolation
{
    // Holds the rows at the ends, of which the larger picture may show only a sliver.
    private const double Smoothing = 1e-4;

    private const int WidestFilter = 4;

    private readonly (int At, double Weight)[][] taps;
    private readonly int small;

    /// <param name="filter">The weight of a row at a distance, in the small picture's pixels.</param>
    /// <param name="stretch">Where the small picture lies in the large one.</param>
    /// <param name="small">The small picture's rows.</param>
    /// <param name="large">The large picture's rows.</param>
    public Interpolation(Func<double, double> filter, Stretch stretch, int small, int large)
    {
        (this.small, taps) = (small, new (int, double)[large][]);
        for (int row = 0; row < large; row++)
        {
            double at = stretch.Inverse.Of(row + 0.5) - 0.5;
            (int At, double Weight)[] near =
            [
                .. Enumerable
                    .Range((int)Math.Floor(at) + 1 - WidestFilter, 2 * WidestFilter)
                    .Select(source => (At: Math.Clamp(source, 0, small - 1), Weight: filter(at - source)))
                    .Where(tap => tap.Weight != 0),
            ];
            double total = near.Sum(tap => tap.Weight);
            taps[row] = Array.ConvertAll(near, tap => (tap.At, tap.Weight / total));
        }
    }

    public static Func<double, double> CatmullRom { get; } = Cubic(0, 0.5);

    /// <summary>
    /// What players, browsers and editors use: nearest, linear, Mitchell's and Keys's cubics, and Lanczos's.
    /// </summary>
    public static IReadOnlyList<Func<double, double>> Filters { get; } =
    [
        t => t is >= -0.5 and < 0.5 ? 1 : 0,
        t => Math.Max(0, 1 - Math.Abs(t)),
        Cubic(1 / 3.0, 1 / 3.0),
        CatmullRom,
        Cubic(0, 0.75),
        Lanczos(3),
        Lanczos(4),
    ];

    public Plane Enlarged(Plane plane)
    {
        var large = new Plane(plane.Width, taps.Length);
        Work.Rows(large, y =>
        {
            Span<Lanes> to = large.Vectors(y);
            foreach ((int at, double weight) in taps[y])
            {
                Span<Lanes> from = plane.Vectors(at);
                for (int i = 0; i < to.Length; i++)
                {
                    to[i] = Lane.MulAdd(from[i], Lane.Of((float)weight), to[i]);
                }
            }
        });
        return large;
    }

    /// <summary>The small picture whose enlargement comes nearest to this one.</summary>
    public Plane Reduced(Plane plane)
    {
        SkylineCholesky normal = Normal;
        var result = new Plane(plane.Width, small);
        Work.Each(plane.Groups, group =>
        {
            var sums = new Lanes[small];
            for (int y = 0; y < taps.Length; y++)
            {
                Lanes values = plane.Vectors(y)[group] & plane.Inside(group);
                foreach ((int at, double weight) in taps[y])
                {
                    sums[at] = Lane.MulAdd(values, Lane.Of((float)weight), sums[at]);
                }
            }

            Vector512<double>[] lower = Array.ConvertAll(sums, Vector512.WidenLower),
                upper = Array.ConvertAll(sums, Vector512.WidenUpper);
            normal.Solve(lower);
            normal.Solve(upper);
            for (int y = 0; y < small; y++)
            {
                result.Vectors(y)[group] = Vector512.Narrow(lower[y], upper[y]);
            }
        });
        return result;
    }

    private SkylineCholesky Normal =>
        field ??= new SkylineCholesky(
            small,
            [
                .. taps.Select(row => (row, 1.0)),
                .. Enumerable.Range(1, small - 1).Select(i => (((int, double)[])[(i - 1, -1), (i, 1)], Smoothing)),
            ]
        );

    // Mitchell and Netravali's family.
    private static Func<double, double> Cubic(double b, double c) =>
        distance =>
            Math.Abs(distance) switch
            {
                < 1 and var t => (((((12 - (9 * b) - (6 * c)) * t) - 18 + (12 * b) + (6 * c)) * t * t) + 6 - (2 * b))
                    / 6,
                < 2 and var t => (2 - t) * (2 - t) * ((b * (2 - t) / 6) + (c * (1 - t))),
                _ => 0,
            };

    private static Func<double, double> Lanczos(int lobes) =>
        t =>
            t == 0 ? 1
            : Math.Abs(t) < lobes ? lobes * double.SinPi(t) * double.SinPi(t / lobes) / Math.Pow(Math.PI * t, 2)
            : 0;
}
