using Unsmear.Blurs;
using Unsmear.Training.Layers;

namespace Unsmear.Training.Photography;

/// <summary>What the camera did during one exposure.</summary>
/// <param name="Kind">Its name in tables.</param>
/// <param name="Flow">How the background moves.</param>
internal sealed record Motion(string Kind, Flow Flow)
{
    public const string Still = "still",
        Things = "moving things",
        Pan = "pan";

    /// <summary>What blurs the scene as a whole once all things stand in it.</summary>
    public Func<LayerStack, LayerStack>? Finish { get; init; }

    /// <summary>No motion. A lens may still leave the background soft, which nobody wants mended.</summary>
    public static Motion None { get; } = new(Still, Flow.Still);

    /// <summary>The smear, if it is straight and the same everywhere.</summary>
    public Smear? Line =>
        Flow is { IsUniform: true, Path: null, Bend.Length: 0 } && Flow != Flow.Still ? Flow.At(0, 0) : null;

    /// <summary>Any motion of a camera in the hand, or on a vehicle.</summary>
    public static Motion OfCamera(Box frame, double size, Random random) =>
        random.Pick<Func<Motion>>(
            (24, () => Straight(size, random)),
            (6, () => Defocus(size, random)),
            (8, () => new Motion("curve", Flow.Along(Paths.Curved(size, random)))),
            (40, () => Shaken(frame, size, random)),
            (6, () => Uneven(Math.Clamp(size, 10, 44), random)),
            (10, () => Field(frame, Math.Clamp(size, 8, 36), random)),
            (12, () => Steps(random))
        )();

    /// <summary>A short line, or a smear that is straight at each place.</summary>
    public static Motion AnyStraight(Box frame, Random random) =>
        random.Pick<Func<Motion>>(
            (6, () => Straight(random.Scale(4.5, 16), random)),
            (1.5, () => Field(frame, random.Scale(8, 36), random)),
            (2.5, () => Steps(random))
        )();

    /// <summary>Any motion with which things are photographed.</summary>
    public static Motion InStreet(Box frame, double size, Random random) =>
        Flickering(
            random.Pick<Func<Motion>>(
                (37, () => new Motion(Things, Flow.Still)),
                (5, () => new Motion("line", Bent(Flow.Of(AnySmear(size, random)), size, random))),
                (7, () => Shaken(frame, size, random)),
                (16, () => Field(frame, (0.7 * size) + 2, random)),
                (21, () => Steps(random)),
                (14, () => new Motion(Pan, Flow.Of(AnySmear(random.Scale(8, 64), random))))
            )(),
            random
        );

    /// <summary>The camera stands still, and things move before it.</summary>
    public static Motion Passing(Random random) => Flickering(new Motion(Things, Flow.Still), random);

    /// <summary>A hand's path. The camera may turn about its axis too.</summary>
    public static Motion Shaken(Box frame, double size, Random random)
    {
        bool rolls = random.Chance(0.38);
        var hand = Flow.Along(
            rolls && random.Chance(0.4) ? Paths.Straight(AnySmear(size, random))
            : random.Chance(0.15) ? Paths.Cornered(size, random)
            : Paths.Hand(size, random)
        );
        double turn = size * random.Scale(0.03, 0.4) * (random.Chance(0.5) ? 2 : -2) / frame.Width;
        Smear middle = frame.Middle;
        return rolls
            ? new Motion("shake with roll", hand.Plus(new Flow((x, y) => new Smear(middle.Y - y, x - middle.X) * turn)))
            : new Motion("shake", hand);
    }

    /// <summary>A straight path whose places got different amounts of light.</summary>
    public static Motion Uneven(double size, Random random)
    {
        (string kind, Smear[] path) = UnevenLight.Any(AnySmear(size, random), random);
        return new Motion(kind, Flow.Along(path));
    }

    public static Smear AnySmear(double length, Random random) =>
        Smear.Of(
            length,
            random.Pick(
                (6, random.Between(0, 360)),
                (2, 3 * random.Normal()),
                (0.7, 90 + (8 * random.Normal())),
                (1.5, 0),
                (0.6, 90)
            )
        );

    private static Motion Flickering(Motion motion, Random random) =>
        motion.Finish is null && random.Chance(0.15)
            ? motion with
            {
                Flow = motion.Flow with { Flashes = random.Next(7, 16) },
            }
            : motion;

    private static Motion Straight(double size, Random random) =>
        new("line", Flow.Of(AnySmear(size, random)))
        {
            Finish = random.Chance(0.08) ? Disc(random.Between(3, 7)) : null,
        };

    private static Motion Defocus(double size, Random random) =>
        new("defocus", Flow.Still) { Finish = Disc(size > 32 ? random.Between(5, 32) : Math.Max(4.5, size)) };

    private static Func<LayerStack, LayerStack> Disc(double diameter) =>
        stack => stack.Through(new DefocusBlur(diameter));

    // A ramp, a roll or a zoom about some place, perhaps outside the picture.
    private static Motion Field(Box frame, double length, Random random)
    {
        // A small picture may stand for a part of a larger one.
        double half = Math.Max(frame.Width / 2.0, random.Chance(0.5) ? random.Scale(200, 600) : 0);
        (Smear smear, Smear slope) = (AnySmear(length, random), AnySmear(random.Between(0.3, 0.8), random));
        int kind = random.Next(3);
        Smear pivot = Smear.Of(random.Between(0, kind == 1 ? 2.5 : 0.8), random.Between(0, 360));
        double rate = length / double.Hypot(pivot.Length, 0.7),
            nearing = kind == 2 && random.Chance(0.5) ? random.Between(0.3, 1) : 0;
        return new Motion("field", Bent(new Flow(At), length, random));

        // Driving forwards, the road below is nearer than the sky.
        Smear At(double x, double y)
        {
            Smear place = (new Smear(x, y) - frame.Middle) * (1 / half);
            return kind switch
            {
                0 => smear * Math.Max(0, 1 + place.Dot(slope)),
                1 => new Smear(pivot.Y - place.Y, place.X - pivot.X) * rate,
                _ => (place - pivot) * (rate * Math.Max(0.2, 1 + (nearing * place.Y))),
            };
        }
    }

    // The papers' segments or lanes, which smear whatever is in them, each at a speed of its own.
    private static Motion Steps(Random random)
    {
        (double angle, bool rising) = (random.Chance(0.8) ? 0 : random.Between(0, 180), random.Chance(0.5));
        (Smear axis, double first) = (Smear.Of(1, random.Chance(0.35) ? angle - 90 : angle), random.Scale(5, 16));
        return new Motion("steps", Flow.Still) { Finish = Stepped };

        LayerStack Stepped(LayerStack still)
        {
            (Box whole, int count) = (
                still.Truth[0].Bounds,
                random.Pick((3, random.Next(2, 5)), (1, random.Next(5, 8)))
            );
            double span = (Math.Abs(axis.X) * whole.Width) + (Math.Abs(axis.Y) * whole.Height);
            var stack = new LayerStack(still.Truth, Speed(0));
            for (int i = 1; i < count; i++)
            {
                double cut = whole.Middle.Dot(axis) + (0.85 * span * (((i + random.Between(-0.2, 0.2)) / count) - 0.5));
                Plane beyond = still
                    .Truth[0]
                    .Blank()
                    .Draw((x, y) => Lane.OneWhere(Lane.Above((x * (float)axis.X) + (y * (float)axis.Y), (float)cut)));
                Flow flow = Speed(i);
                stack.Add(Within(still.Truth), Within(flow.Exposed(still.Truth, whole)), whole, flow);

                Plane[] Within(Plane[] colours) =>
                    [.. colours.Select(colour => colour.Map(beyond, (v, share) => v * share)), beyond];
            }

            return stack;
        }

        Flow Speed(int i) => Flow.Of(Smear.Of(rising ? first + (3 * i) : random.Scale(6, 32), angle));
    }

    private static Flow Bent(Flow flow, double length, Random random) =>
        flow with
        {
            Bend = random.Chance(0.3) ? Smear.Of(length * random.Between(0.1, 0.8), random.Between(0, 360)) : default,
        };
}
