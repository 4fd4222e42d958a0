using Unsmear.Blurs;

namespace Unsmear.Training.Photography;

/// <summary>The ways in which the light along a straight path comes to be uneven.</summary>
internal static class UnevenLight
{
    private const int Steps = 400;

    public static string[] Kinds { get; } = ["ghosts", "tail", "pulses", "leak", "vibration"];

    /// <summary>The kind's name, and places about their mean that each gather the same light.</summary>
    public static (string Kind, Smear[] Path) Any(Smear smear, Random random)
    {
        (string kind, Func<double, double> light) = random.Pick<Func<(string, Func<double, double>)>>(
            (3, () => (Kinds[0], Ghosts(smear.Length, random))),
            (3, () => (Kinds[1], Tail(random))),
            (1.5, () => (Kinds[2], Pulses(random))),
            (1.5, () => (Kinds[3], Leak(random))),
            (1, () => (Kinds[4], t => 1 / Math.Sqrt(t * (1 - t))))
        )();
        var sums = new double[Steps];
        for (int i = 0; i < Steps; i++)
        {
            sums[i] = (i > 0 ? sums[i - 1] : 0) + light((i + 0.5) / Steps);
        }

        double[] times =
        [
            .. sums.Select((_, i) => (double)Array.FindIndex(sums, sum => sum > sums[^1] * (i + 0.5) / Steps) / Steps),
        ];
        double mean = times.Average();
        return (kind, Array.ConvertAll(times, time => smear * (time - mean)));
    }

    // A recorder's noise filter mixes in earlier frames, each of which may be smeared itself.
    private static Func<double, double> Ghosts(double length, Random random)
    {
        int count = random.Next(2, Math.Clamp((int)(length / 4), 3, 7));
        (double kept, double open) = (random.Between(0.35, 0.8), random.Chance(0.5) ? 0.04 : random.Between(0.1, 0.7));
        return t => t * count % 1 < open ? Math.Pow(kept, Math.Floor(t * count)) : 0;
    }

    // A thermal sensor's pixels cool slowly.
    private static Func<double, double> Tail(Random random)
    {
        double rate = random.Between(3.5, 6);
        return t => Math.Exp(-rate * t);
    }

    private static Func<double, double> Pulses(Random random)
    {
        (double cycles, double phase, double open) = (
            random.Between(1.6, 5),
            random.NextDouble(),
            random.Between(0.1, 0.6)
        );
        double between = random.Chance(0.6) ? 0 : random.Scale(0.05, 0.4);
        return t => ((t * cycles) + phase) % 1 < open ? 1 : between;
    }

    // A short exposure, and light that gets in before or after it.
    private static Func<double, double> Leak(Random random)
    {
        (double open, double share) = (random.Scale(0.01, 0.15), random.Between(0.3, 0.65));
        return t => (t < open ? share / open : 0) + 1 - share;
    }
}
