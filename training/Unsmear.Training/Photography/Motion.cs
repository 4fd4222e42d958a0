using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Photography;

/// <summary>What happened during one exposure.</summary>
/// <param name="Kind">Its name in the calibration's tables.</param>
/// <param name="Reach">How far it spreads light, in pixels.</param>
/// <param name="Expose">Turns the scene into what the sensor gathers.</param>
internal sealed record Motion(string Kind, double Reach, Func<Plane[], Plane[]> Expose)
{
    public const string Still = "still";

    /// <summary>The smear, if it is straight and the same everywhere.</summary>
    public Smear? Line { get; init; }

    /// <summary>Marks the blurred part of a scene of this size; null if that is all of it.</summary>
    public Func<Box, Plane>? Part { get; init; }

    /// <summary>No motion. A lens may still leave the background soft, which nobody wants mended.</summary>
    public static Motion None { get; } = new(Still, 0, light => light);

    /// <summary>Any motion of the whole camera whose size suits a picture with this shorter side.</summary>
    public static Motion OfCamera(int side, Random random) =>
        random.Pick<Func<double, Random, Motion>>(
            (24, Straight),
            (5, Defocus),
            (8, Curved),
            (24, Shaken),
            (15, Rolled),
            (5, Deep)
        )(AnySize(side, random), random);

    /// <summary>A shake or a defocus that might pass for a soft lens.</summary>
    public static Motion Slight(Random random) =>
        random.Chance(0.25)
            ? Defocus(random.Scale(5, 24), random)
            : random.Pick<Func<double, Random, Motion>>((1, Straight), (1, Curved), (3, Shaken), (2, Rolled))(
                random.Scale(4.5, 13),
                random
            );

    /// <summary>A long shake, with or without roll.</summary>
    public static Motion Tangled(int side, Random random) =>
        random.Pick<Func<double, Random, Motion>>((1, Shaken), (1, Rolled))(random.Between(0.07, 0.2) * side, random);

    /// <summary>The camera moves forwards, so the smear points away from where it is heading.</summary>
    public static Motion Forward(Random random)
    {
        const int Steps = 48;
        (double atEdge, double across, double down) = (
            random.Scale(8, 28),
            random.Between(0.3, 0.7),
            random.Between(0.3, 0.7)
        );
        return new Motion("forward", atEdge, light =>
            Shutter.Swept(light, Steps, (x, y, step) =>
                new Smear(x - (across * light[0].Width), y - (down * light[0].Height))
                * (2 * atEdge / light[0].Width * (((step + 0.5) / Steps) - 0.5))
            )
        );
    }

    /// <summary>Any motion that plainly differs across the picture.</summary>
    public static Motion Varying(int side, Random random) =>
        random.Pick<Func<double, Random, Motion>>((3, Steps), (4, Field), (5, (_, own) => Objects(own)))(
            AnySize(side, random),
            random
        );

    private static double AnySize(int side, Random random)
    {
        double longest = Math.Min(140, side / 4.0);
        return Math.Max(random.Scale(4, longest), random.Scale(4, 0.7 * longest));
    }

    private static Smear AnySmear(double size, Random random) =>
        Smear.Of(size, random.Chance(0.25) ? 90 * random.Next(2) : random.Between(0, 180));

    private static Smear[] AnyPath(double size, Random random) =>
        random.Chance(0.15) ? Paths.Cornered(size, random) : Paths.Hand(size, random);

    private static Motion Along(string kind, Smear[] path) =>
        new(kind, path.Max(place => place.Length), light => Shutter.Along(light, path));

    private static Motion Straight(double size, Random random)
    {
        Smear smear = AnySmear(size, random);
        var line = new LineBlur(smear.Length, smear.Angle, random.Chance(0.08) ? random.Between(3, 7) : 0);
        return line.Defocus > 0 || random.Chance(0.4)
            ? new Motion("line", (size / 2) + 4, light => Shutter.Through(light, line)) { Line = smear }
            : Along("line", Paths.Straight(smear)) with
            {
                Line = smear,
            };
    }

    private static Motion Defocus(double size, Random random)
    {
        var disc = new DefocusBlur(size > 32 ? random.Between(5, 32) : Math.Max(4.5, size));
        return new Motion("defocus", disc.Diameter / 2, light => Shutter.Through(light, disc));
    }

    private static Motion Curved(double size, Random random) => Along("curve", Paths.Curved(size, random));

    private static Motion Shaken(double size, Random random) => Along("shake", AnyPath(size, random));

    // The camera also turns about its axis, and the picture's edge moves by a share of the path's size for that.
    private static Motion Rolled(double size, Random random)
    {
        Smear[] path = random.Chance(0.4) ? Paths.Straight(AnySmear(size, random)) : AnyPath(size, random);
        double atEdge = size * random.Scale(0.03, 0.4) * (random.Chance(0.5) ? 1 : -1),
            stretch = 0.04 * random.Normal();
        return new Motion("shake with roll", path.Max(place => place.Length) + Math.Abs(atEdge), light =>
        {
            (double middleX, double middleY) = (light[0].Width / 2.0, light[0].Height / 2.0);
            double roll = atEdge / Math.Max(middleX, middleY);
            return Shutter.Swept(light, path.Length, (x, y, step) =>
                (path[step] * (1 + (stretch * ((x / middleX) - 1))))
                + (new Smear(middleY - y, x - middleX) * (roll * (((step + 0.5) / path.Length) - 0.5)))
            );
        });
    }

    // Near things move further than far ones.
    private static Motion Deep(double size, Random random)
    {
        size = Math.Min(size, 40);
        Smear[] path = random.Chance(0.6) ? Paths.Straight(AnySmear(size, random)) : Paths.Curved(size, random);
        (double far, int seed) = (random.Between(0.2, 0.85), random.Next());
        return new Motion("depth", size, light =>
        {
            Plane near = new Random(seed)
                .Clouds(light[0].Width, light[0].Height, 130, 130)
                .Map(v => Clamp(v * 30, 0, 1));
            Plane[] front = Shutter.Along(
                [.. light.Select(colour => colour.Map(near, (v, share) => v * share)), near],
                path
            );
            return Shutter.Over(
                front[..^1],
                front[^1],
                Shutter.Along(light, Array.ConvertAll(path, place => place * far))
            );
        });
    }

    // Segments or lanes, each at a speed of its own.
    private static Motion Steps(double size, Random random)
    {
        (int count, bool lanes) = (random.Next(2, 7), random.Chance(0.35));
        double angle = random.Chance(0.8) ? 0 : random.Between(0, 180);
        (Smear axis, double first) = (Smear.Of(1, lanes ? angle - 90 : angle), random.Between(5, 16));
        double[] lengths =
        [
            .. Enumerable.Range(0, count).Select(i => count > 3 ? first + (3 * i) : random.Between(6, 32)),
        ];
        double[] cuts =
        [
            .. Enumerable.Range(0, count).Select(i => i == 0 ? -9 : ((i + random.Between(-0.2, 0.2)) / count) - 0.5),
        ];
        return new Motion("steps", lengths.Max() / 2, light => lengths
                .Zip(cuts)
                .Aggregate(light, (sofar, step) =>
                {
                    Box whole = light[0].Bounds;
                    float cut = (float)(
                        (step.Second * ((Math.Abs(axis.X) * whole.Width) + (Math.Abs(axis.Y) * whole.Height)))
                        + (((axis.X * whole.Width) + (axis.Y * whole.Height)) / 2)
                    );
                    Plane beyond = light[0]
                        .Blank()
                        .Draw((x, y) => Above((x * (float)axis.X) + (y * (float)axis.Y), cut));
                    Plane[] moved = Shutter.Along(light, Paths.Straight(Smear.Of(step.First, angle)));
                    return [.. moved.Zip(sofar, (next, before) => beyond.Map(next, before, Choose))];
                }));
    }

    // A ramp, a roll or a zoom: the smear changes evenly across the picture.
    private static Motion Field(double size, Random random)
    {
        (double typical, int kind) = (Math.Clamp(size, 10, 36), random.Pick((2, 0), (2, 1), (0.6, 2)));
        (Smear smear, Smear slope) = (AnySmear(typical, random), AnySmear(random.Between(0.3, 0.7), random));
        Smear pivot = Smear.Of(kind == 1 ? random.Between(0, 2.5) : random.Between(0, 0.5), random.Between(0, 360));
        int steps = (int)(3 * typical);
        return new Motion("field", typical, light => Shutter.Swept(light, steps, (x, y, step) =>
            {
                double half = Math.Max(light[0].Width, light[0].Height) / 2.0,
                    rate = typical / double.Hypot(pivot.Length, 0.7);
                (double u, double v) = ((x - (light[0].Width / 2.0)) / half, (y - (light[0].Height / 2.0)) / half);
                Smear own = kind switch
                {
                    0 => smear * (1 + (u * slope.X) + (v * slope.Y)),
                    1 => new Smear(pivot.Y - v, u - pivot.X) * rate,
                    _ => new Smear(u - pivot.X, v - pivot.Y) * rate,
                };
                return own * (((step + 0.5) / steps) - 0.5);
            }));
    }

    /// <summary>One or two things move before a still background, or a panned camera follows them.</summary>
    public static Motion Objects(Random random)
    {
        (int count, bool panned) = (random.Next(1, 3), random.Chance(0.12));
        var things = Enumerable
            .Range(0, count)
            .Select(i =>
                (
                    X: (i + 0.5f) / count,
                    Y: (float)random.Between(0.35, 0.65),
                    Size: (float)random.Between(0.12, 0.2) * (count == 1 ? 1.4f : 1),
                    Smear: AnySmear(random.Between(9, 34), random)
                )
            )
            .ToArray();
        return new Motion(panned ? "pan" : "objects", 20, light => Enumerable
                .Range(0, count)
                .Aggregate(panned ? Shutter.Along(light, Paths.Straight(things[0].Smear)) : light, (back, i) =>
                {
                    Plane outline = Outline(light[0].Bounds, i);
                    Plane[] front = [.. light.Select(colour => colour.Map(outline, (v, share) => v * share)), outline];
                    front = panned ? front : Shutter.Along(front, Paths.Straight(things[i].Smear));
                    return Shutter.Over(front[..^1], front[^1], back);
                })) { Part = panned ? null : whole => Outline(whole, 0).Map(Outline(whole, count - 1), Max) };

        Plane Outline(Box whole, int i) =>
            new Plane(whole.Width, whole.Height).Draw(
                (x, y) =>
                    OneWhere(
                        Below(
                            Square((x / whole.Width) - Of(things[i].X))
                                + Square((y - Of(things[i].Y * whole.Height)) * (1.4f / whole.Width)),
                            things[i].Size * things[i].Size
                        )
                    )
            );
    }
}
