using System.Runtime.CompilerServices;
using static Unsmear.Estimation.Spectra.SpectrumFit;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// Fits a power spectrum by maximum likelihood (Whittle, 1953): the power at frequency f scatters exponentially about
/// m = S(f)·|H(f)|² + N(f), where log S and log N are smooth. The exponential is given a heavy tail, so that the peaks
/// of print, codes and JPEG blocks carry little weight. Damped Fisher scoring moves all parameters at once.
/// </summary>
internal static class Whittle
{
    // The shape of the Lomax distribution that stands in for the exponential; smaller is more tolerant of peaks.
    private const float Tail = 6;

    private const int GroupsPerShare = 18 * Gram.Chunk;

    // What photographs look like, and how firmly (in nats for a unit of each) to hold to it where the data is silent.
    private static readonly double[] Usual = [-3, 0, 0, 0, -2.5, 0, 0, 0, 0, 0, 0, 0.5, 0.5];
    private static readonly double[] Firmness = [0.1, 0, 4, 0, 4, 20, 4, 4, 4, 4, 4, 2, 2];

    /// <summary>By how much the heavy tail makes the fitted power fall short of the true mean.</summary>
    public static double Shortfall(Periodogram periodogram) => 1 - (1 / ((Tail + 1.7) * periodogram.Tiles));

    /// <summary>The fit of no blur, from which the others start.</summary>
    public static SpectrumFit Sharp(FrequencySample sample)
    {
        double[] rest = [.. Usual];
        rest[NoiseAt] = MeanLogPower(sample, 0.3f, 0.5f);
        rest[SceneAt] = MeanLogPower(sample, 0.05f, 0.15f);
        return Fit(sample, new SpectrumFit(new SharpModel(), [], rest), 12);
    }

    /// <summary>
    /// A first guess: an ordinary scene, at the level that this blur implies, under the noise of an earlier fit.
    /// </summary>
    public static SpectrumFit Start(FrequencySample sample, SpectrumFit earlier, IBlurModel model, double[] shape)
    {
        const float Fill = 0.15f;
        double[] rest = [.. Usual];
        (rest[FillAt], rest[NoiseAt], rest[TiltAt]) = (Math.Log(Fill), earlier.Rest[NoiseAt], earlier.Rest[TiltAt]);
        float[] values = [.. rest.Select(value => (float)value)],
            pixels = [.. shape.Select(value => (float)value)];
        Span<Lanes> slopes = stackalloc Lanes[shape.Length + 1];
        Lanes sum = Lanes.Zero,
            count = Of(1e-9f);
        for (int index = 0; index < sample.Groups.Length; index += 2)
        {
            ref readonly FrequencySample.Group group = ref sample.Groups[index];
            (Lanes scene, Lanes noise) = Powers(sample.TermsOf(index), values);
            Lanes weight =
                group.Weight * Choose(Vector512.GreaterThan(sample.PowerOf(index), noise * 8), Lanes.One, Of(1e-3f));
            (sum, count) = (
                MulAdd(
                    LaneMath.Log(sample.PowerOf(index) / Max(scene * model.Gain(pixels, Fill, group, slopes), 1e-20f)),
                    weight,
                    sum
                ),
                count + weight
            );
        }

        rest[SceneAt] = Vector512.Sum(sum) / Vector512.Sum(count);
        return new SpectrumFit(model, shape, rest);
    }

    /// <param name="sample">The frequencies.</param>
    /// <param name="start">The first guess.</param>
    /// <param name="steps">The most steps to take.</param>
    /// <param name="holdShape">Whether the blur's parameters stay as they are.</param>
    /// <param name="holdFill">Whether the fill stays as it is.</param>
    public static SpectrumFit Fit(
        FrequencySample sample,
        SpectrumFit start,
        int steps,
        bool holdShape = false,
        bool holdFill = false
    )
    {
        int shapes = start.Shape.Length;
        double[] best = [.. start.Shape, .. start.Rest];
        double loudest = sample.Periodogram.LoudestNoise;
        best[shapes + NoiseAt] = Math.Min(best[shapes + NoiseAt], loudest);
        Slopes slopes = Evaluate(sample, start.Model, best);
        double damping = 1e-3;
        for (int step = 0; step < steps && damping < 1e3; step++)
        {
            double[] trial = Moved(best, Solve(slopes, slopes.Gradient, damping, Held), shapes, loudest);
            Slopes next = Evaluate(sample, start.Model, trial);
            double gain = slopes.Cost - next.Cost;
            (best, slopes, damping) =
                gain > 0 ? (trial, next, damping / 4) : (best, slopes, Math.Max(damping * 10, 0.1));
            if (Math.Abs(gain) < 0.05)
            {
                break;
            }
        }

        double variance = Enumerable
            .Range(0, Math.Min(shapes, 2))
            .Sum(i => Solve(slopes, [.. best.Select((_, j) => j == i ? 1.0 : 0)], 0, _ => false)[i]);
        return new SpectrumFit(start.Model, best[..shapes], best[shapes..], slopes.Cost)
        {
            Spread = Math.Sqrt(variance),
        };

        bool Held(int i) =>
            (i - shapes) switch
            {
                < 0 => holdShape,
                FillAt => holdFill,
                NoiseAt => best[i] >= loudest && slopes.Gradient[i] < 0,
                _ => false,
            };
    }

    /// <summary>The cost's gradient at a fit, and the lower triangle of its expected curvature.</summary>
    public static (double[] Gradient, double[,] Curvature) Linearised(FrequencySample sample, SpectrumFit fit)
    {
        Slopes slopes = Evaluate(sample, fit.Model, [.. fit.Shape, .. fit.Rest]);
        return (slopes.Gradient, slopes.Curvature);
    }

    /// <summary>The scene's and the noise's power at sixteen frequencies.</summary>
    [MethodImpl(Inline)]
    public static (Lanes Scene, Lanes Noise) Powers(ReadOnlySpan<Lanes> terms, ReadOnlySpan<float> rest)
    {
        Lanes logScene = Lanes.Zero;
        for (int k = 0; k < terms.Length; k++)
        {
            logScene = MulAdd(terms[k], Of(rest[SceneAt + k]), logScene);
        }

        return (
            LaneMath.Exp(Clamp(logScene, -40, 20)),
            LaneMath.Exp(Clamp(MulAdd(terms[3], Of(rest[TiltAt]), Of(rest[NoiseAt])), -32, 10))
        );
    }

    private static double MeanLogPower(FrequencySample sample, float lowest, float highest)
    {
        Lanes sum = Lanes.Zero,
            count = Lanes.Zero;
        for (int index = 0; index < sample.Groups.Length; index++)
        {
            ref readonly FrequencySample.Group group = ref sample.Groups[index];
            Lanes radius = Sqrt((group.Fx * group.Fx) + (group.Fy * group.Fy));
            Lanes weight = group.Weight * Choose(Above(radius, lowest) & Below(radius, highest), Lanes.One, Of(1e-6f));
            (sum, count) = (MulAdd(LaneMath.Log(sample.PowerOf(index)), weight, sum), count + weight);
        }

        return Vector512.Sum(sum) / Math.Max(1e-9, Vector512.Sum(count));
    }

    private static double[] Solve(Slopes slopes, double[] right, double damping, Func<int, bool> held)
    {
        var matrix = (double[,])slopes.Curvature.Clone();
        for (int i = 0; i < right.Length; i++)
        {
            matrix[i, i] = held(i) ? 1e30 : (matrix[i, i] * (1.00001 + damping)) + 1e-3;
        }

        return Cholesky.Solve(matrix, right) ?? new double[right.Length];
    }

    private static double[] Moved(double[] from, double[] uphill, int shapes, double loudest)
    {
        // The fill and the noise can lose all influence, and their steps then have no natural size.
        double[] to =
        [
            .. from.Select(
                (value, i) =>
                    value - (i - shapes is FillAt or NoiseAt or TiltAt ? Math.Clamp(uphill[i], -1.5, 1.5) : uphill[i])
            ),
        ];
        to[shapes + FillAt] = Math.Clamp(to[shapes + FillAt], -9, 7);
        to[shapes + NoiseAt] = Math.Min(to[shapes + NoiseAt], loudest);
        return to;
    }

    private static Slopes Evaluate(FrequencySample sample, IBlurModel model, double[] parameters)
    {
        int n = parameters.Length,
            shapes = n - RestLength;
        float[] values = [.. parameters.Select(value => (float)value)];
        double[][] shares = Work.Select((sample.Groups.Length + GroupsPerShare - 1) / GroupsPerShare, share =>
            Accumulate(sample, model, values, share)
        );
        var slopes = new Slopes(new double[n], new double[n, n]);
        double worth = sample.Periodogram.Independence;
        foreach (double[] sums in shares)
        {
            slopes.Cost += sums[^1] * worth;
            for (int i = 0, at = 0; i < n; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    slopes.Curvature[i, j] += sums[at++] * worth * Tail / (Tail + 2);
                }

                slopes.Gradient[i] += sums[at++] * worth;
            }
        }

        for (int k = 0; k < RestLength; k++)
        {
            double gap = parameters[shapes + k] - Usual[k];
            slopes.Cost += Firmness[k] * gap * gap / 2;
            slopes.Gradient[shapes + k] += Firmness[k] * gap;
            slopes.Curvature[shapes + k, shapes + k] += Firmness[k];
        }

        return slopes;
    }

    // Each row of the lower triangle of JᵀJ followed by that row's gradient, and last the cost. J is ∂log m.
    private static double[] Accumulate(FrequencySample sample, IBlurModel model, float[] values, int share)
    {
        int n = values.Length,
            shapes = n - RestLength;
        var products = new Gram(n + 1);
        Lanes cost = Lanes.Zero;
        for (
            int first = share * GroupsPerShare, end = Math.Min(sample.Groups.Length, first + GroupsPerShare);
            first < end;
            first += Gram.Chunk
        )
        {
            // Short loops one after another, since the processor overlaps their turns and not those of one long one.
            int length = Math.Min(Gram.Chunk, end - first);
            SetPowers(
                sample,
                first,
                length,
                values.AsSpan(shapes),
                products.Row(shapes + SceneAt),
                products.Row(shapes + NoiseAt)
            );
            SetGains(sample.Groups.Slice(first, length), model, values, products);
            cost += SetSlopes(sample, first, length, shapes, products);
            products.Add(length);
        }

        var totals = new double[(n * (n + 3) / 2) + 1];
        for (int i = 0, at = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                totals[at++] = products[i, j];
            }

            totals[at++] = products[n, i];
        }

        totals[^1] = Vector512.Sum(cost);
        return totals;
    }

    private static void SetPowers(
        FrequencySample sample,
        int first,
        int length,
        ReadOnlySpan<float> rest,
        Span<Lanes> scene,
        Span<Lanes> noise
    )
    {
        for (int i = 0; i < length; i++)
        {
            (scene[i], noise[i]) = Powers(sample.TermsOf(first + i), rest);
        }
    }

    // Turns the scene's row into the signal's power, and fills the rows of the blur with the slopes of that.
    private static void SetGains(
        ReadOnlySpan<FrequencySample.Group> groups,
        IBlurModel model,
        float[] values,
        Gram rows
    )
    {
        int shapes = values.Length - RestLength;
        float fill = 1 / (1 + MathF.Exp(-values[shapes + FillAt]));
        Span<Lanes> slopes = Scratch<Lanes>.Take(shapes + 1),
            scene = rows.Row(shapes + SceneAt);
        for (int i = 0; i < groups.Length; i++)
        {
            Lanes gain = model.Gain(values.AsSpan(0, shapes), fill, groups[i], slopes);
            for (int k = 0; k < slopes.Length; k++)
            {
                rows.Row(k)[i] = slopes[k] * scene[i] * (k == shapes ? fill * (1 - fill) : 1);
            }

            scene[i] *= gain;
        }
    }

    // Makes the rows into J, and the one after them into the residual. Returns the cost.
    private static Lanes SetSlopes(FrequencySample sample, int first, int length, int shapes, Gram rows)
    {
        Span<Lanes> signal = rows.Row(shapes + SceneAt),
            noise = rows.Row(shapes + NoiseAt),
            tilt = rows.Row(shapes + TiltAt);
        Span<Lanes> residual = rows.Row(shapes + RestLength),
            ratios = Scratch<Lanes>.Take(length);
        ReadOnlySpan<FrequencySample.Group> groups = sample.Groups.Slice(first, length);
        for (int i = 0; i < groups.Length; i++)
        {
            ReadOnlySpan<Lanes> terms = sample.TermsOf(first + i);
            Lanes inverse = Lanes.One / (signal[i] + noise[i]),
                weight = groups[i].Weight * inverse,
                share = signal[i] * weight;
            ratios[i] = sample.PowerOf(first + i) * inverse;
            noise[i] *= weight;
            tilt[i] = noise[i] * terms[3];
            for (int k = 0; k <= shapes; k++)
            {
                rows.Row(k)[i] *= weight;
            }

            for (int k = 0; k < terms.Length; k++)
            {
                rows.Row(shapes + SceneAt + k)[i] = terms[k] * share;
            }
        }

        Lanes cost = Lanes.Zero;
        for (int i = 0; i < ratios.Length; i++)
        {
            // (Tail + 1)·log(1 + r/Tail) − log r, as one logarithm. Beyond the cap its argument would overflow.
            Lanes ratio = Clamp(ratios[i], 1e-30f, 1e6f),
                raised = MulAdd(ratio, Of(1 / Tail), Lanes.One),
                cube = raised * raised * raised;
            cost = MulAdd(LaneMath.Log(cube * cube * (raised / ratio)), groups[i].Weight, cost);
            residual[i] = MulAdd(ratio / raised, Of(-(Tail + 1) / Tail), Lanes.One);
        }

        return cost;
    }

    private sealed record Slopes(double[] Gradient, double[,] Curvature)
    {
        public double Cost { get; set; }
    }
}
