using Unsmear.Blurs;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Layers;

/// <summary>The ways in which one thing moves by itself.</summary>
internal static class OwnFlows
{
    /// <summary>The smear in the middle of a thing of this size.</summary>
    public static Smear AnySmear(double size, Random random) =>
        Motion.AnySmear(Math.Clamp(size * random.Scale(0.025, 0.28), random.Between(3, 5), 50), random);

    /// <summary>A thing mostly goes the way that it faces, so its long edges stay sharp.</summary>
    public static Flow Of(Thing thing, Smear smear, Smear middle, double size, Random random)
    {
        if (thing.Heading is { } heading && random.Chance(0.75))
        {
            smear = Smear.Of(smear.Length, heading.Angle + (random.Scale(1, 10) * random.Normal()));
        }

        return random.Pick<Func<Smear, Smear, double, Random, Flow>>(
            (thing.IsRigid ? 6 : 2, (own, _, _, _) => Flow.Of(own)),
            (1, Turning),
            (2, Nearing),
            (thing.IsRigid ? 0.3 : 6, Swinging)
        )(smear, middle, size, random);
    }

    // One end is faster than the other.
    private static Flow Turning(Smear smear, Smear middle, double size, Random random)
    {
        Smear slope = Smear.Of(random.Between(0.1, 0.5) / size, random.Between(0, 360));
        return new Flow((x, y) => smear * Math.Clamp(1 + slope.Dot(new Smear(x, y) - middle), 0.7, 1.3));
    }

    // On a road the smear points away from the vanishing point, and grows with the square of the distance from it.
    private static Flow Nearing(Smear smear, Smear middle, double size, Random random)
    {
        double distance = size * random.Scale(1.8, 8) * (random.Chance(0.5) ? 1 : -1);
        Smear way = smear * (1 / smear.Length),
            vanishing = middle - (way * distance);
        return new Flow(
            (x, y) =>
            {
                Smear ray = (new Smear(x, y) - vanishing) * (1 / distance);
                return ray * (smear.Length * Math.Clamp(ray.Dot(way), 0.6, 1.3));
            }
        );
    }

    // Limbs swing about the body's own motion, the lower ones most.
    private static Flow Swinging(Smear smear, Smear middle, double size, Random random)
    {
        (double swing, double phase, double rate) = (
            random.Between(0.1, 0.6),
            random.Between(0, 2),
            random.Between(2, 5) / size
        );
        return new Flow(
            (x, y) =>
            {
                double reach = swing * Math.Clamp(0.4 + (1.2 * (y - middle.Y) / size), 0.15, 1),
                    turn = phase + (rate * (x - middle.X));
                return (smear * (1 + (reach * double.SinPi(turn))))
                    + (new Smear(-smear.Y, smear.X) * (0.4 * reach * double.CosPi(turn)));
            }
        );
    }
}
