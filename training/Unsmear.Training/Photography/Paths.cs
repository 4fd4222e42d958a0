using Unsmear.Blurs;

namespace Unsmear.Training.Photography;

/// <summary>The ways in which a camera moves during an exposure, as places at even times about their mean.</summary>
internal static class Paths
{
    public static Smear[] Straight(Smear smear) => Sampled(smear.Length, t => smear * t);

    /// <summary>A path that bows sideways and changes its speed.</summary>
    public static Smear[] Curved(double size, Random random)
    {
        double bend = random.Chance(0.3) ? 0 : random.Between(-0.3, 0.3);
        double speeding = bend != 0 && random.Chance(0.4) ? 0 : random.Between(0.25, 0.9);
        return Fitted(size, random, t => new Smear(t + (speeding * t * t), 4 * bend * t * t));
    }

    /// <summary>A drift with a tremor on it; the longer the exposure, the more it tangles.</summary>
    public static Smear[] Hand(double size, Random random)
    {
        double cycles = random.Scale(0.25, 1.8),
            drift = random.Between(0, 5),
            narrowness = random.Between(0.3, 1);
        var waves = Enumerable
            .Range(1, 4)
            .Select(harmonic =>
                (
                    Rate: cycles * harmonic * random.Between(0.7, 1.1),
                    Size: new Smear(random.Normal(), random.Normal() * narrowness)
                        * (Math.Pow(harmonic, -2) / Math.Min(1, cycles)),
                    Phase: new Smear(random.Between(0, 2), random.Between(0, 2))
                )
            )
            .ToArray();
        return Fitted(size, random, t =>
            waves.Aggregate(new Smear(drift * t, 0), (sum, wave) =>
                sum
                + new Smear(
                    wave.Size.X * double.SinPi((2 * wave.Rate * t) + wave.Phase.X),
                    wave.Size.Y * double.SinPi((2 * wave.Rate * t) + wave.Phase.Y)
                )
            )
        );
    }

    /// <summary>Two straight legs, as when the shutter button jolts the camera.</summary>
    public static Smear[] Cornered(double size, Random random)
    {
        (double corner, Smear second) = (
            random.Between(-0.25, 0.25),
            Smear.Of(random.Scale(0.4, 2), random.Between(50, 150))
        );
        return Fitted(size, random, t => t < corner ? new Smear(t - corner, 0) : second * (t - corner));
    }

    // The shape at any angle, mirrored or not, with this distance between its farthest places.
    private static Smear[] Fitted(double size, Random random, Func<double, Smear> shape)
    {
        Smear[] rough = Sampled(16, shape);
        double span = rough.Max(a => rough.Max(b => (a + (b * -1)).Length)),
            travel = rough.Zip(rough[1..], (a, b) => (a + (b * -1)).Length).Sum();
        (Smear along, int hand) = (Smear.Of(size / span, random.Between(0, 360)), random.Chance(0.5) ? 1 : -1);
        return Sampled(travel * size / span, t =>
            (along * shape(t).X) + (new Smear(-along.Y, along.X) * (hand * shape(t).Y))
        );
    }

    private static Smear[] Sampled(double travel, Func<double, Smear> place)
    {
        int steps = (int)(2 * travel) + 6;
        Smear[] places = [.. Enumerable.Range(0, steps).Select(step => place(((step + 0.5) / steps) - 0.5))];
        Smear back = places.Aggregate((a, b) => a + b) * (-1.0 / steps);
        return Array.ConvertAll(places, each => each + back);
    }
}
