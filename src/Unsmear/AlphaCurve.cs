using Unsmear.Classic;
using Unsmear.Metrics;

namespace Unsmear;

/// <summary>What a choice of α is judged by.</summary>
public enum Criterion
{
    /// <summary>Generalised cross-validation; the least value is best.</summary>
    Gcv,

    /// <summary>The relative error against the true picture; the least value is best.</summary>
    Error,

    /// <summary>The root mean square residual; it is best where it equals the noise.</summary>
    Discrepancy,

    /// <summary>The residual of Cai's wave equation; it is best where it equals what the noise alone leaves.</summary>
    Wave,
}

/// <summary>A criterion over a range of α for one named method.</summary>
/// <param name="Method">The method, with the best α set.</param>
/// <param name="Criterion">The criterion.</param>
/// <param name="Points">Its value at each α, in rising order of α.</param>
/// <param name="Estimate">The blur and the noise that were used.</param>
public sealed record AlphaCurve(
    NamedMethod Method,
    Criterion Criterion,
    IReadOnlyList<(double Alpha, double Value)> Points,
    Estimate Estimate
)
{
    private const int PointsPerDecade = 4;

    /// <summary>The value at which the criterion is best; null where the least is.</summary>
    public double? Target { get; init; }

    internal static AlphaCurve Of(ClassicRestoration job, Criterion criterion, Plane? truth, Estimate estimate)
    {
        Problem problem = job.Luma;
        Blurs.Smear smear =
            criterion != Criterion.Wave
                ? default
                : (problem.Blur.Blur as LineBlur)?.Smear
                    ?? throw new UnsmearException(
                        "The wave criterion needs one straight smear; use gcv or discrepancy."
                    );
        Func<double, double> value = criterion switch
        {
            Criterion.Gcv => AlphaChoice.Gcv(job),
            Criterion.Discrepancy => alpha => Math.Sqrt(problem.Residual(job.Solve(problem, alpha))),
            Criterion.Wave => alpha => WaveResidual.Of(Shown(alpha), problem.Data, smear),
            _ => alpha =>
                Comparison.RelativeErrorOf(
                    truth ?? throw new UnsmearException("The error needs the true picture."),
                    Shown(alpha)
                ),
        };
        (double Alpha, double Value)[] points =
        [
            .. Enumerable
                .Range(
                    (int)AlphaChoice.LeastLog * PointsPerDecade,
                    ((int)(AlphaChoice.MostLog - AlphaChoice.LeastLog) * PointsPerDecade) + 1
                )
                .Select(step => Math.Pow(10, (double)step / PointsPerDecade))
                .Select(alpha => (alpha, value(alpha))),
        ];
        double? target = criterion switch
        {
            Criterion.Discrepancy => problem.Noise,
            Criterion.Wave => 0.9 * WaveResidual.OfNoise(problem.Noise, smear),
            _ => null,
        };

        // Of the values that come equally near the target, the largest α is the safest.
        double best = (
            target is { } level
                ? points.LastOrDefault(point => point.Value <= level, points.MinBy(point => point.Value))
                : points.MinBy(point => point.Value)
        ).Alpha;
        return new AlphaCurve(job.Named with { Alpha = best }, criterion, points, estimate) { Target = target };

        Plane Shown(double alpha) => problem.Blur.Shown(job.Solve(problem, alpha));
    }
}
