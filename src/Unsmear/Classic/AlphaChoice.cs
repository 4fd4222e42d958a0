using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Classic;

/// <summary>Chooses the regularisation parameter, and gives the criteria by which it is chosen.</summary>
internal static class AlphaChoice
{
    public const double LeastLog = -8,
        MostLog = 1;

    // The frequency, in radians a pixel, at which regularisations of different orders are made to agree.
    private const double Pivot = 0.45;

    public static double For(ClassicRestoration job) =>
        Math.Pow(
            10,
            Math.Round(
                job.Named.AlphaRule switch
                {
                    AlphaRule.Discrepancy => Crossing(
                        alpha => job.Luma.Residual(job.Solve(job.Luma, alpha)),
                        job.Luma.Noise * job.Luma.Noise
                    ),
                    AlphaRule.Gcv => Minimum(Gcv(job)),
                    AlphaRule.Training => Minimum(TrainingError(job)),
                    _ => Math.Log10(FromNoise(job)),
                },
                2
            )
        );

    /// <summary>
    /// The residual over (1 − trace/N)², with the trace of the influence matrix estimated from one random probe (Golub,
    /// Heath and Wahba, 1979; Girard, 1989).
    /// </summary>
    public static Func<double, double> Gcv(ClassicRestoration job)
    {
        Plane probe = Simulator.Uniform(job.Luma.Data, new Random(1)).Map(u => Choose(Below(u, 0.5f), Of(-1), Of(1)));
        return alpha =>
        {
            double explained = job
                .Luma.Blur.Apply(job.Solve(job.Luma with { Data = probe }, alpha))
                .Mean(probe, (a, b) => a * b);
            return job.Luma.Residual(job.Solve(job.Luma, alpha)) / Math.Pow(Math.Max(1 - explained, 1e-3), 2);
        };
    }

    /// <summary>
    /// The log of the α at which a rising measure has risen by <paramref name="level"/> above the least that the method
    /// reaches.
    /// </summary>
    public static double Crossing(Func<double, double> measure, double level)
    {
        double floor = measure(Math.Pow(10, LeastLog + 1));
        (double low, double high, double target) = (LeastLog, MostLog, floor < level / 2 ? level : floor + (level / 2));
        while (high - low > 0.02)
        {
            double middle = (low + high) / 2;
            (low, high) = measure(Math.Pow(10, middle)) < target ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    private static double FromNoise(ClassicRestoration job)
    {
        // The Fourier methods only guess at a truncated border, and that guess is a larger error than most noise.
        const double BorderError = 0.012;
        bool guessesBorder =
            job.Luma.Blur.Edges is Edges.Truncated or Edges.Zero or Edges.Replicate
            && job.Method is Wiener or Tikhonov2D or TikhonovRows;
        double weight = (
            job.Statistics with
            {
                Misfit = double.Hypot(job.Statistics.Noise, guessesBorder ? BorderError : 0),
            }
        ).QuadraticWeight;
        return Math.Min(job.Named.Order > 0 ? 10 : 0.05, weight * Math.Pow(Pivot, 2 * (1 - (job.Named.Order ?? 0))));
    }

    // Whole decades first, since these curves can have more than one dip.
    private static double Minimum(Func<double, double> cost)
    {
        var known = new Dictionary<double, double>();
        double best = Enumerable.Range((int)LeastLog, (int)(MostLog - LeastLog) + 1).MinBy(log => At(log));
        for (double step = 0.5; step > 0.1; step /= 2)
        {
            best = new[] { best, best - step, best + step }.MinBy(At);
        }

        return best;

        double At(double log) =>
            known.TryGetValue(log, out double value) ? value : known[log] = cost(Math.Pow(10, log));
    }

    private static Func<double, double> TrainingError(ClassicRestoration job)
    {
        FramedBlur blur = job.Luma.Blur;
        Plane[] examples =
            job.Named.Examples.Count > 0
                ? [.. job.Named.Examples.Select(example => MaskedImage.Of(example).Grey)]
                : [TrainingScene.Draw(job.Luma.Data.Mean(), job.Statistics.Detail)];
        (Plane Truth, Problem Problem)[] cases =
        [
            .. examples
                .Select(example => example.MirroredWindow(0, 0, blur.Across.Scene, blur.Down.Scene))
                .Select(scene =>
                    (
                        blur.Shown(scene),
                        job.Luma with
                        {
                            Data = Simulator.Noisy(blur.Apply(scene), job.Luma.Noise, new Random(1)),
                        }
                    )
                ),
        ];
        return alpha =>
            cases.Sum(each => blur.Shown(job.Solve(each.Problem, alpha)).Mean(each.Truth, (a, b) => Square(a - b)));
    }
}
