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

    private const int GroupsPerShare = 256;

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

    /// <summary>A first guess: an ordinary scene, at the level that this blur implies, under the noise of an earlier fit.</summary>
    public static SpectrumFit Start(FrequencySample sample, SpectrumFit earlier, IBlurModel model, double[] shape)
    {
        const float Fill = 0.15f;
        double[] rest = [.. Usual];
        (rest[FillAt], rest[NoiseAt], rest[TiltAt]) = (Math.Log(Fill), earlier.Rest[NoiseAt], earlier.Rest[TiltAt]);
        float[] values = [.. rest.Select(value => (float)value)], pixels = [.. shape.Select(value => (float)value)];
        Span<Lanes> slopes = stackalloc Lanes[shape.Length + 1];
        Lanes sum = Lanes.Zero, count = Of(1e-9f);
        for (int index = 0; index < sample.Groups.Length; index += 2)
        {
            ref readonly FrequencySample.Group group = ref sample.Groups[index];
            (Lanes scene, Lanes noise) = Powers(sample.TermsOf(index), values);
            Lanes weight = group.Weight * Choose(Vector512.GreaterThan(sample.PowerOf(index), noise * 8), Lanes.One, Of(1e-3f));
            (sum, count) = (MulAdd(LaneMath.Log(sample.PowerOf(index) / Max(scene * model.Gain(pixels, Fill, group, slopes), 1e-20f)), weight, sum), count + weight);
        }

        rest[SceneAt] = Vector512.Sum(sum) / Vector512.Sum(count);
        return new SpectrumFit(model, shape, rest);
    }

    /// <param name="sample">The frequencies.</param>
    /// <param name="start">The first guess.</param>
    /// <param name="steps">The most steps to take.</param>
    /// <param name="holdShape">Whether the blur's parameters stay as they are.</param>
    /// <param name="holdFill">Whether the fill stays as it is.</param>
    public static SpectrumFit Fit(FrequencySample sample, SpectrumFit start, int steps, bool holdShape = false, bool holdFill = false)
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
            (best, slopes, damping) = gain > 0 ? (trial, next, damping / 4) : (best, slopes, Math.Max(damping * 10, 0.1));
            if (Math.Abs(gain) < 0.05)
            {
                break;
            }
        }

        double variance = Enumerable.Range(0, Math.Min(shapes, 2)).Sum(i => Solve(slopes, [.. best.Select((_, j) => j == i ? 1.0 : 0)], 0, _ => false)[i]);
        return new SpectrumFit(start.Model, best[..shapes], best[shapes..], slopes.Cost) { Spread = Math.Sqrt(variance) };

        bool Held(int i) => (i - shapes) switch { < 0 => holdShape, FillAt => holdFill, NoiseAt => best[i] >= loudest && slopes.Gradient[i] < 0, _ => false };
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

        return (LaneMath.Exp(Clamp(logScene, -40, 20)), LaneMath.Exp(Clamp(MulAdd(terms[3], Of(rest[TiltAt]), Of(rest[NoiseAt])), -32, 10)));
    }

    private static double MeanLogPower(FrequencySample sample, float lowest, float highest)
    {
        Lanes sum = Lanes.Zero, count = Lanes.Zero;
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
        double[] to = [.. from.Select((value, i) => value - (i - shapes is FillAt or NoiseAt or TiltAt ? Math.Clamp(uphill[i], -1.5, 1.5) : uphill[i]))];
        to[shapes + FillAt] = Math.Clamp(to[shapes + FillAt], -9, 7);
        to[shapes + NoiseAt] = Math.Min(to[shapes + NoiseAt], loudest);
        return to;
    }

    private static Slopes Evaluate(FrequencySample sample, IBlurModel model, double[] parameters)
    {
        int n = parameters.Length, shapes = n - RestLength;
        float[] values = [.. parameters.Select(value => (float)value)];
        double[][] shares = Work.Select((sample.Groups.Length + GroupsPerShare - 1) / GroupsPerShare, share => Accumulate(sample, model, values, share));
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
        int n = values.Length, shapes = n - RestLength, count = (n * (n + 3) / 2) + 1;
        Span<Lanes> scratch = Scratch<Lanes>.Take(count + n), sums = scratch[..count], j = scratch[count..];
        Span<Batch> batch = Scratch<Batch>.Take(n + 1);
        sums.Clear();
        ReadOnlySpan<float> rest = values.AsSpan(shapes);
        float fill = 1 / (1 + MathF.Exp(-rest[FillAt]));
        for (int index = share * GroupsPerShare, end = Math.Min(sample.Groups.Length, index + GroupsPerShare); index < end; index++)
        {
            ref readonly FrequencySample.Group group = ref sample.Groups[index];
            ReadOnlySpan<Lanes> terms = sample.TermsOf(index);
            (Lanes scene, Lanes noise) = Powers(terms, rest);
            Lanes signal = scene * model.Gain(values.AsSpan(0, shapes), fill, group, j), inverse = Lanes.One / (signal + noise);
            Lanes ratio = sample.PowerOf(index) * inverse, weight = group.Weight * inverse;
            sums[^1] += (LaneMath.Log(MulAdd(ratio, Of(1 / Tail), Lanes.One)) * (Tail + 1) - LaneMath.Log(ratio)) * group.Weight;
            j[shapes] *= fill * (1 - fill);
            int slot = index % Batch.Length;
            if (slot == 0 && index + Batch.Length > end)
            {
                batch.Clear();
            }

            for (int i = 0; i <= shapes; i++)
            {
                batch[i][slot] = j[i] * (scene * weight);
            }

            (batch[shapes + NoiseAt][slot], batch[shapes + TiltAt][slot]) = (noise * weight, noise * weight * terms[3]);
            for (int k = 0; k < terms.Length; k++)
            {
                batch[shapes + SceneAt + k][slot] = terms[k] * (signal * weight);
            }

            batch[n][slot] = Lanes.One - (ratio * (Tail + 1) / (ratio + Of(Tail)));
            if (slot == Batch.Length - 1 || index == end - 1)
            {
                AddProducts(batch[..n], batch[n], sums);
            }
        }

        var totals = new double[count];
        for (int i = 0; i < count; i++)
        {
            totals[i] = Vector512.Sum(sums[i]);
        }

        return totals;
    }

    private static void AddProducts(ReadOnlySpan<Batch> j, in Batch residual, Span<Lanes> sums)
    {
        for (int i = 0; i < j.Length; i++)
        {
            (Lanes a, Lanes b, Lanes c, Lanes d) = (j[i][0], j[i][1], j[i][2], j[i][3]);
            ReadOnlySpan<Batch> others = j[..(i + 1)];
            Span<Lanes> row = sums[..others.Length];
            for (int k = 0; k < others.Length; k++)
            {
                row[k] = MulAdd(a, others[k][0], MulAdd(b, others[k][1], MulAdd(c, others[k][2], MulAdd(d, others[k][3], row[k]))));
            }

            sums[i + 1] = MulAdd(a, residual[0], MulAdd(b, residual[1], MulAdd(c, residual[2], MulAdd(d, residual[3], sums[i + 1]))));
            sums = sums[(i + 2)..];
        }
    }

    // One value for each of four groups, so that each sum is read and written a quarter as often.
    [InlineArray(Length)]
    private struct Batch
    {
        public const int Length = 4;

        private Lanes first;
    }

    private sealed record Slopes(double[] Gradient, double[,] Curvature)
    {
        public double Cost { get; set; }
    }
}
