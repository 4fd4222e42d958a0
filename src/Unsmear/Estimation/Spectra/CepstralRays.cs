using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// The cepstrum along each direction. Whatever the light along a straight path, all of its mark lies on one such ray.
/// </summary>
internal sealed class CepstralRays
{
    private const int Angles = 180;
    private const double Nearest = 2.5,
        Farthest = 40;

    // The scene's own marks fall off with the lag, so further ones count more, by this power.
    private const double Evening = 0.7;

    private readonly double[] energies = new double[Angles];

    /// <param name="at">The cepstrum at a lag.</param>
    /// <param name="reach">The longest lag that it has in every direction.</param>
    public CepstralRays(Func<Smear, double> at, double reach)
    {
        Smear[] units = [.. Enumerable.Range(0, Angles).Select(angle => Smear.Of(1, angle))];
        double[] before = new double[Angles],
            rise = new double[Angles];
        (double highest, double bends, int count) = (0, 1e-20, 1);
        for (double lag = Nearest; lag < Math.Min(reach, Farthest); lag++)
        {
            double[] ring = Array.ConvertAll(units, unit => at(unit * lag));
            (double mean, double weight) = (ring.Average(), Math.Pow(lag, Evening));
            for (int angle = 0; angle < Angles; angle++)
            {
                double value = ring[angle] - mean,
                    bend = lag < Nearest + 2 ? 0 : rise[angle] - (value - before[angle]);
                energies[angle] += weight * value * value;
                (rise[angle], before[angle]) = (value - before[angle], value);
                (highest, EchoAngle) = bend > highest ? (bend, angle) : (highest, EchoAngle);
                (bends, count) = (bends + (bend * bend), count + 1);
            }
        }

        Echo = highest / Math.Sqrt(bends / count);
    }

    /// <summary>
    /// The sharpest peak on any ray, over the usual. A ghost leaves a peak where a smear leaves a dip.
    /// </summary>
    public double Echo { get; }

    /// <summary>The angle of that peak, in degrees.</summary>
    public double EchoAngle { get; }

    /// <summary>The log of the strongest ray's energy.</summary>
    public double Strength => Math.Log(energies.Max() + 1e-6);

    /// <summary>The same over that of the usual ray.</summary>
    public double Prominence => Strength - Math.Log(energies.Order().ElementAt(Angles / 2) + 1e-6);

    /// <summary>The angles of the strongest rays, in degrees.</summary>
    public IEnumerable<double> Strongest(int count) =>
        Enumerable
            .Range(0, Angles)
            .Where(i => energies[i] >= energies[(i + 1) % Angles] && energies[i] >= energies[(i + Angles - 1) % Angles])
            .OrderByDescending(i => energies[i])
            .Take(count)
            .Select(i => (double)i);
}
