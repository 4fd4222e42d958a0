using Unsmear.Blurs;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Layers;

/// <summary>The ways in which a whole background moves.</summary>
internal static class CameraFlows
{
    public static Smear AnySmear(double length, Random random) =>
        Smear.Of(
            length,
            random.Pick(
                (5, random.Between(0, 360)),
                (2.5, 3 * random.Normal()),
                (1, 90 + (8 * random.Normal())),
                (1.5, 0)
            )
        );

    public static Flow Line(double length, Random random) =>
        Bent(Flow.Of(AnySmear(length, random)), length, 0.3, random);

    public static Flow Shake(double length, Random random) => Flow.Along(Paths.Hand(length, random));

    /// <summary>A ramp, a roll or a zoom about some place, perhaps outside the picture.</summary>
    public static Flow Field(Box whole, double length, Random random)
    {
        // A small picture stands for a part of a larger one.
        double half = Math.Max(whole.Width / 2.0, random.Scale(200, 600));
        (Smear smear, Smear slope) = (AnySmear(length, random), AnySmear(random.Between(0.3, 0.8), random));
        int kind = random.Next(3);
        Smear pivot = Smear.Of(random.Between(0, kind == 1 ? 2.5 : 0.8), random.Between(0, 360));
        double rate = length / double.Hypot(pivot.Length, 0.7),
            nearing = kind == 2 && random.Chance(0.5) ? random.Between(0.3, 1) : 0;
        return Bent(new Flow(At), length, 0.35, random);

        // Driving forwards, the road below is nearer than the sky.
        Smear At(double x, double y)
        {
            var place = new Smear(
                (x - whole.X - (whole.Width / 2.0)) / half,
                (y - whole.Y - (whole.Height / 2.0)) / half
            );
            return kind switch
            {
                0 => smear * Math.Max(0, 1 + place.Dot(slope)),
                1 => new Smear(pivot.Y - place.Y, place.X - pivot.X) * rate,
                _ => (place - pivot) * (rate * Math.Max(0.2, 1 + (nearing * place.Y))),
            };
        }
    }

    /// <summary>Segments or lanes from 28 px wide, each at a speed of its own.</summary>
    public static Flow Steps(Box whole, Random random)
    {
        (bool asLanes, double width, double first) = (random.Chance(0.35), random.Scale(40, 260), random.Scale(5, 16));
        (int count, bool rising) = ((int)(2 * whole.Width / width) + 2, random.Chance(0.5));
        double[] lengths =
        [
            .. Enumerable.Range(0, count).Select(i => rising ? first + (3 * i % 24) : random.Scale(6, 32)),
        ];

        // The shutter moves blocks of sixteen pixels.
        double[] cuts =
        [
            .. Enumerable.Range(1, count).Select(i => 16 * Math.Round((i + random.Between(-0.15, 0.15)) * width / 16)),
        ];
        return new Flow(
            (x, y) => new Smear(lengths[Math.Max(0, Array.FindIndex(cuts, cut => (asLanes ? y : x) < cut))], 0)
        );
    }

    private static Flow Bent(Flow flow, double length, double share, Random random) =>
        flow with
        {
            Bend = random.Chance(share) ? Smear.Of(length * random.Between(0.1, 0.8), random.Between(0, 360)) : default,
        };
}
