using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Layers;

/// <summary>A drawn thing.</summary>
/// <param name="Planes">Three colours times their cover, and the cover.</param>
/// <param name="Heading">The way that it would roll or walk, as a smear of length 1; null if it has none.</param>
/// <param name="IsRigid">Whether all of it moves alike.</param>
internal sealed record Thing(Plane[] Planes, Smear? Heading, bool IsRigid)
{
    /// <summary>Its wheels that are seen from the side, on its sheet.</summary>
    public IReadOnlyList<Wheel> Wheels { get; init; } = [];
}

/// <summary>Draws what moves before a camera: vehicles from every side, people, and shapes cut from photos.</summary>
internal static class Things
{
    /// <summary>A thing in the middle of a sheet.</summary>
    /// <param name="size">The thing's longer side.</param>
    /// <param name="texture">Any picture, of the sheet's size.</param>
    /// <param name="random">The draws.</param>
    public static Thing Any(double size, Plane[] texture, Random random)
    {
        (Smear across, Smear down) = (new Smear(1, 0), new Smear(0, 1));
        Design design = random.Pick(
            (2, new Design(FromBehind, random.Between(0.65, 1.1), Reflection(), null)),
            (1.6, new Design(FromTheSide, random.Between(0.28, 0.55), Reflection(), across)),
            (1.8, new Design(FromAbove, random.Between(1.4, 2.6), Reflection(), down)),
            (1.8, new Design(Person, random.Between(2, 3), random.Between(0, 0.6), across, IsRigid: false)),
            (3, new Design(Lump, random.Scale(0.45, 2), random.Chance(0.8) ? 1 : Reflection(), null))
        );
        (double aspect, float textured) = (design.Aspect, (float)design.Textured);
        double turn = random.Chance(0.4) ? 0 : random.Normal() * random.Scale(0.05, 0.8);
        var sketch = new Sketch(
            texture[0].Width,
            texture[0].Height,
            (size * Math.Min(1, 1 / aspect) / 2, size * Math.Min(1, aspect) / 2),
            turn
        );
        design.Draw(sketch, size, random);
        Plane cover = sketch.Planes[3];
        Plane[] colours =
        [
            .. sketch.Planes.Zip(texture, (paint, seen) =>
                paint.Map(seen, cover, (own, v, share) => MulAdd((v * share) - own, Of(textured), own))
            ),
        ];
        return new Thing([.. colours, cover], design.Heading is { } way ? sketch.Turned(way) : null, design.IsRigid)
        {
            Wheels = sketch.Wheels,
        };

        double Reflection() => random.Scale(0.02, 0.4);
    }

    public static double[] Paint(Random random)
    {
        (double level, double tint) = (random.Between(0.08, 1), random.Chance(0.5) ? 0.12 : 0.8);
        return [.. Enumerable.Range(0, 3).Select(_ => level * (1 - (tint * random.NextDouble())))];
    }

    private static double[] Dark(Random random) => [random.Between(0.03, 0.25)];

    private static void FromBehind(Sketch sketch, double size, Random random)
    {
        (double[] body, double[] lamp) = (Paint(random), random.Chance(0.6) ? [0.8, 0.1, 0.1] : [1, 1, 0.9]);
        (double cabin, double taper, double lampY) = (
            random.Between(0.7, 0.9),
            random.Between(0, 0.2),
            random.Between(-0.05, 0.2)
        );
        sketch.Slab(-0.72, 0.75, 0.16, 0.25, 0.4, [0.06]);
        sketch.Slab(0.72, 0.75, 0.16, 0.25, 0.4, [0.06]);
        sketch.Slab(0, -0.55, cabin, 0.45, random.Between(0, 0.5), body, taper);
        sketch.Slab(0, 0.25, 1, 0.52, random.Between(0.1, 0.6), body);
        sketch.Slab(0, -0.55, cabin - 0.12, 0.28, random.Between(0, 0.5), Dark(random), taper);
        (double lampX, double lampDown, double round) = (
            random.Between(0.1, 0.22),
            random.Between(0.05, 0.15),
            random.NextDouble()
        );
        sketch.Slab(lampX - 0.93, lampY, lampX, lampDown, round, lamp);
        sketch.Slab(0.93 - lampX, lampY, lampX, lampDown, round, lamp);
        Trim(sketch, size, random);
        Lettering(
            sketch,
            0,
            random.Between(0.15, 0.5),
            random.Between(0.25, 0.5),
            random.Between(0.08, 0.17),
            size,
            random
        );
    }

    private static void FromTheSide(Sketch sketch, double size, Random random)
    {
        (double[] body, double[] glass, double[] hub) = (Paint(random), Dark(random), Paint(random));
        (double middle, double cabin, double wheel) = (
            random.Between(-0.2, 0.2),
            random.Between(0.4, 0.75),
            size * random.Between(0.06, 0.09)
        );
        sketch.Slab(middle, -0.45, cabin, 0.55, random.Between(0.1, 0.8), body, random.Between(0, 0.3));
        sketch.Slab(0, 0.25, 1, 0.45, random.Between(0.2, 0.9), body);
        for (int count = random.Next(2, 5), window = 0; window < count; window++)
        {
            sketch.Slab(
                middle + (0.8 * cabin * ((((2 * window) + 1.0) / count) - 1)),
                -0.5,
                0.7 * cabin / count,
                0.28,
                0.3,
                glass
            );
        }

        Trim(sketch, size, random);
        foreach (double x in (double[])[-0.6, 0.6])
        {
            sketch.Wheel(x, 0.62, wheel);
            sketch.Oval(x, 0.62, 0.6 * wheel, 0.6 * wheel, hub);
        }
    }

    private static void FromAbove(Sketch sketch, double size, Random random)
    {
        (double[] body, double[] glass) = (Paint(random), Dark(random));
        sketch.Slab(0, 0.1, 1, 0.9, 0.6, Dark(random));
        sketch.Slab(0, -0.06, 0.9, 0.94, random.Between(0.3, 0.9), body, random.Between(0, 0.12));
        sketch.Slab(0, random.Between(0.1, 0.4), 0.72, random.Between(0.08, 0.2), 0.6, glass, 0.1);
        sketch.Slab(0, random.Between(-0.8, -0.55), 0.6, random.Between(0.04, 0.12), 0.6, glass);
        foreach (double side in (double[])[-1, 1])
        {
            sketch.Stroke(0.72 * side, -0.6, 0.78 * side, 0.15, size * 0.015, glass);
            sketch.Oval(0.62 * side, 0.75, size * 0.04, size * 0.025, [1, 0.95, 0.8]);
        }

        Trim(sketch, size, random);
    }

    private static void Person(Sketch sketch, double size, Random random)
    {
        (double[] skin, double[] coat) = (Paint(random), Paint(random));
        (double[] legs, double build) = (random.Chance(0.5) ? coat : Paint(random), size * random.Scale(0.02, 0.06));
        foreach (double side in (double[])[-1, 1])
        {
            (double knee, double elbow) = (side * random.Between(0.1, 0.6), side * random.Between(0.3, 0.7));
            sketch.Stroke(0, 0.05, knee, 0.5, build, legs);
            sketch.Stroke(knee, 0.5, knee + random.Between(-0.4, 0.4), 0.95, 0.8 * build, legs);
            sketch.Stroke(0, -0.6, elbow, -0.3, 0.7 * build, coat);
            sketch.Stroke(elbow, -0.3, elbow + random.Between(-0.3, 0.3), random.Between(-0.4, 0), 0.6 * build, skin);
        }

        sketch.Stroke(0, -0.5, 0, 0, 2 * build, coat);
        sketch.Oval(0, -0.85, size * 0.06, size * 0.07, skin);
    }

    private static void Lump(Sketch sketch, double size, Random random)
    {
        sketch.Slab(
            0,
            0,
            random.Between(0.7, 1),
            random.Between(0.7, 1),
            random.Chance(0.4) ? 1 : random.NextDouble(),
            Paint(random),
            random.Between(-0.2, 0.2)
        );
        for (int part = random.Next(-1, 6); part > 0; part--)
        {
            sketch.Oval(
                random.Between(-0.7, 0.7),
                random.Between(-0.7, 0.7),
                size * random.Scale(0.04, 0.25),
                size * random.Scale(0.04, 0.25),
                Paint(random)
            );
        }
    }

    private static void Trim(Sketch sketch, double size, Random random)
    {
        for (int line = random.Next(7); line > 0; line--)
        {
            (double x, double y, bool level) = (
                random.Between(-0.7, 0.7),
                random.Between(-0.1, 0.6),
                random.Chance(0.6)
            );
            sketch.Stroke(x, y, level ? -x : x, level ? y : 0.6 - y, size * random.Scale(0.003, 0.02), Paint(random));
        }
    }

    private static void Lettering(
        Sketch sketch,
        double x,
        double y,
        double across,
        double down,
        double size,
        Random random
    )
    {
        (int letters, double weight) = (random.Next(5, 9), size * random.Between(0.004, 0.01));
        sketch.Slab(x, y, across, down, 0.1, [0.9, random.Between(0.75, 0.92), random.Chance(0.7) ? 0.9 : 0.2]);
        for (int stroke = 0; stroke < 3 * letters; stroke++)
        {
            double left = x - (0.9 * across) + (1.85 * across * (stroke / 3) / letters);
            sketch.Stroke(Across(), Down(), Across(), Down(), weight, [0.07]);

            double Across() => left + (random.Next(2) * 1.1 * across / letters);

            double Down() => y + (0.55 * down * random.Next(-1, 2));
        }
    }

    private sealed record Design(
        Action<Sketch, double, Random> Draw,
        double Aspect,
        double Textured,
        Smear? Heading,
        bool IsRigid = true
    );
}
