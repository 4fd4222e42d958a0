using Unsmear.Blurs;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// A smear that is a polynomial of the place. A camera that rolls or moves forward, and a plane seen in perspective,
/// give a field that is affine or nearly so.
/// </summary>
internal sealed class SmoothField
{
    /// <summary>The numbers of terms.</summary>
    public const int Affine = 3,
        Quadratic = 6;

    private const int Trials = 400;

    private readonly Box whole;
    private readonly Smear[] weights;

    private SmoothField(Box whole, Smear[] weights) => (this.whole, this.weights) = (whole, weights);

    /// <summary>
    /// The affine field that most samples agree with, to within a tolerance in pixels and a share of the length.
    /// </summary>
    public static SmoothField Consensus(Box whole, IReadOnlyList<SmearSample> samples, double pixels, double share)
    {
        // Fields through three at a time, with every choice of signs, since a smear cannot be told from its reverse.
        var random = new Random(1);
        SmoothField[] fields =
        [
            .. Enumerable
                .Range(0, Trials)
                .Select(trial =>
                    Through(
                        whole,
                        Affine,
                        Enumerable
                            .Range(0, 3)
                            .Select(i =>
                            {
                                SmearSample one = samples[random.Next(samples.Count)];
                                return new SmearSample(
                                    one.Place,
                                    one.Smear * (i > 0 && (trial >> (i - 1) & 1) == 1 ? -1 : 1),
                                    1
                                );
                            })
                    )
                ),
        ];
        double[] support = Work.Select(Trials, i =>
            samples.Sum(each => each.Weight * fields[i].Agreement(each, pixels, share))
        );
        return fields[Array.IndexOf(support, support.Max())];
    }

    /// <summary>The least-squares field through samples whose signs agree.</summary>
    public static SmoothField Through(Box whole, int terms, IEnumerable<SmearSample> samples)
    {
        // Slopes that no sample speaks for stay at zero.
        const double Ridge = 2e-3;
        (double[,] normal, double[] across, double[] down) = (
            new double[terms, terms],
            new double[terms],
            new double[terms]
        );
        Span<double> values = stackalloc double[Quadratic];
        foreach ((Smear place, Smear smear, double weight) in samples)
        {
            SetTerms(whole, place, values);
            for (int i = 0; i < terms; i++)
            {
                (across[i], down[i]) = (
                    across[i] + (weight * values[i] * smear.X),
                    down[i] + (weight * values[i] * smear.Y)
                );
                for (int j = 0; j <= i; j++)
                {
                    normal[i, j] += weight * ((values[i] * values[j]) + (i == j && i > 0 ? Ridge : 0));
                }
            }
        }

        (double[] x, double[] y) = (
            Cholesky.Solve(normal, across) ?? new double[terms],
            Cholesky.Solve(normal, down) ?? new double[terms]
        );
        return new SmoothField(whole, [.. x.Zip(y, (a, b) => new Smear(a, b))]);
    }

    /// <summary>Any field as a blur, from its smears at the nodes of a grid over a picture.</summary>
    public static FieldBlur Sampled(Box picture, int columns, int rows, Func<int, int, Smear> atNode)
    {
        var grid = new SmearField(new Plane(columns, rows), new Plane(columns, rows));
        for (int node = 0; node < columns * rows; node++)
        {
            (int column, int row) = (node % columns, node / columns);
            Smear smear = atNode(column, row);
            smear *= Math.Min(1, 0.99 * Limits.BlurSize / Math.Max(smear.Length, 1));
            (grid.X[column, row], grid.Y[column, row]) = ((float)Math.Round(smear.X, 3), (float)Math.Round(smear.Y, 3));
        }

        return new FieldBlur(picture.Width, picture.Height, grid);
    }

    public Smear At(Smear place)
    {
        (double u, double v) = Centred(whole, place);
        Smear affine = weights[0] + (weights[1] * u) + (weights[2] * v);
        return weights.Length == Affine
            ? affine
            : affine + (weights[3] * (u * u)) + (weights[4] * (u * v)) + (weights[5] * (v * v));
    }

    /// <summary>1 for a sample on the field, and a quarter for one that is off by the tolerance.</summary>
    public double Agreement(SmearSample sample, double pixels, double share)
    {
        Smear expected = At(sample.Place);
        double off = expected.DistanceTo(sample.Smear) / (pixels + (share * expected.Length)),
            spread = 1 + (off * off);
        return 1 / (spread * spread);
    }

    /// <summary>The field through the samples that lie near this one, and then near that.</summary>
    public SmoothField Refitted(IReadOnlyList<SmearSample> samples, int terms, double pixels, double share) =>
        Enumerable
            .Range(0, 4)
            .Aggregate(this, (field, _) =>
                Through(
                    whole,
                    terms,
                    samples.Select(each => new SmearSample(
                        each.Place,
                        each.Smear.Like(field.At(each.Place)),
                        each.Weight * field.Agreement(each, pixels, share)
                    ))
                )
            );

    public FieldBlur ToBlur(Box picture)
    {
        int side = weights.Length == Affine ? 2 : 7;
        return Sampled(picture, side, side, (column, row) =>
            At(new Smear(column * (whole.Width - 1.0), row * (whole.Height - 1.0)) * (1.0 / (side - 1)))
        );
    }

    private static (double, double) Centred(Box whole, Smear place) =>
        ((2 * place.X / whole.Width) - 1, (2 * place.Y / whole.Height) - 1);

    private static void SetTerms(Box whole, Smear place, Span<double> values)
    {
        (double u, double v) = Centred(whole, place);
        ((ReadOnlySpan<double>)[1, u, v, u * u, u * v, v * v]).CopyTo(values);
    }
}
