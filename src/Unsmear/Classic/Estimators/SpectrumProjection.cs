using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Classic;

/// <summary>
/// The log spectrum summed along lines (its Radon transform) or along rings, in which a blur's zeros show as dips.
/// </summary>
internal sealed class SpectrumProjection
{
    private readonly List<(float X, float Y, float Radius, float Log)> points = [];
    private readonly double[] rings;

    public SpectrumProjection(Periodogram periodogram)
    {
        Spectrum power = periodogram.Power;
        Bins = Math.Min(power.Width, Math.Max(power.Height, 256)) / 2;

        // Every frequency is kept: a regular choice among them beats against the bins, and shows zeros that are not
        // there.
        for (int ky = -(power.Height / 2) + 1; ky < power.Height / 2; ky++)
        {
            for (int kx = ky > 0 ? 0 : 1; kx < power.Width / 2; kx++)
            {
                (float x, float y) = ((float)kx / power.Width, (float)ky / power.Height);
                if (float.Hypot(x, y) is < 0.5f and var radius)
                {
                    points.Add((x, y, radius, (float)Math.Log(power.At(kx, ky).Real + 1e-20)));
                }
            }
        }

        rings = Binned(point => point.Radius, point => point.Log);
    }

    /// <summary>The number of samples of a profile, from 0 up to half a cycle a pixel.</summary>
    public int Bins { get; }

    public IReadOnlyList<double> Rings => rings;

    /// <summary>
    /// The direction of motion: that in which the projection varies most, once the fall with the radius is taken out.
    /// </summary>
    public double Direction()
    {
        double best = Most([.. Enumerable.Range(0, 90).Select(i => 2.0 * i)]);
        best = Most([.. Enumerable.Range(-5, 11).Select(i => best + (0.4 * i))]);
        return Limits.CheckedAngle(Math.Round(Most([.. Enumerable.Range(-4, 9).Select(i => best + (0.1 * i))]), 1));

        double Most(double[] angles) =>
            angles
                .Zip(
                    Work.Select(angles.Length, i =>
                        Along(angles[i], point => point.Log - rings[Bin(point.Radius)]).Sum(value => value * value)
                    )
                )
                .MaxBy(each => each.Second)
                .First;
    }

    /// <summary>The mean log power at each frequency along this direction of motion.</summary>
    public double[] Along(double angle) => Along(angle, point => point.Log);

    private double[] Along(double angle, Func<(float X, float Y, float Radius, float Log), double> value)
    {
        var unit = Smear.Of(1, angle);
        return Binned(point => Math.Abs((point.X * unit.X) + (point.Y * unit.Y)), value);
    }

    private int Bin(double frequency) => Math.Min(Bins - 1, (int)((frequency * 2 * Bins) + 0.5));

    // Low frequencies stand highest above the noise, so they count for more.
    private double[] Binned(
        Func<(float X, float Y, float Radius, float Log), double> frequency,
        Func<(float X, float Y, float Radius, float Log), double> value
    )
    {
        (double[] sums, double[] weights) = (new double[Bins], new double[Bins]);
        foreach (var point in points)
        {
            (int bin, double weight) = (Bin(frequency(point)), 1 / (point.Radius + 0.03));
            (sums[bin], weights[bin]) = (sums[bin] + (weight * value(point)), weights[bin] + weight);
        }

        for (int bin = Bins - 1; bin >= 0; bin--)
        {
            sums[bin] = weights[bin] > 0 ? sums[bin] / weights[bin] : sums[Math.Min(Bins - 1, bin + 1)];
        }

        return sums;
    }
}
