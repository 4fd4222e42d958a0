using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Layers;

/// <summary>
/// Light on a curved, painted thing. Soft shading looks smeared and is not; a glint's streak shows a smear best.
/// </summary>
internal static class Gloss
{
    /// <summary>Shades the colours of a thing in place. Its fourth plane is its cover.</summary>
    /// <param name="thing">The thing.</param>
    /// <param name="size">Its longer side.</param>
    /// <param name="brightest">The most light that a glint can have, with white as 1.</param>
    /// <param name="random">The draws.</param>
    public static void Add(Plane[] thing, double size, float brightest, Random random)
    {
        (Plane cover, float depth) = (thing[3], (float)random.Scale(0.1, 0.6));
        Plane shade = random.Clouds(
            cover.Width,
            cover.Height,
            size * random.Scale(0.1, 0.5),
            size * random.Scale(0.1, 0.5)
        );

        // Glints sit on creases and trim, which is where the paint changes.
        (float rarity, float light) = ((float)random.Between(1.2, 2.4), (float)random.Scale(0.3, brightest));
        Plane glints = thing[1]
            .GradientEnergy()
            .Map(random.Clouds(cover.Width, cover.Height, 4, 4), (edge, draw) =>
                Min(edge * 200, 1) * Clamp((draw - Of(rarity)) * 4, 0, 1) * light
            );
        foreach (Plane colour in thing[..3])
        {
            colour.Set(colour, shade, (v, slope) => v * LaneMath.Exp(slope * depth));
            colour.Set(colour, glints, cover, (v, glint, share) => Min(MulAdd(glint, share, v), share * brightest));
        }
    }

    /// <summary>Dims a thing in place, and gives it lamps in pairs, which are far brighter than white.</summary>
    public static void AtNight(Plane[] thing, double size, Random random)
    {
        (Plane cover, float dim) = (thing[3], (float)random.Scale(0.04, 0.5));
        Array.ForEach(thing[..3], colour => colour.Set(colour, v => v * dim));
        for (int pair = random.Next(1, 3); pair > 0; pair--)
        {
            (float apart, float down, float radius) = (
                (float)(size * random.Between(0.1, 0.4)),
                (cover.Height / 2f) + (float)(size * random.Between(-0.1, 0.2)),
                (float)(0.7 + (size * random.Scale(0.005, 0.04)))
            );
            Plane lamps = cover
                .Blank()
                .Draw(
                    (x, y) =>
                        Clamp(
                            Of(radius) - Sqrt(Square(Abs(x - Of(cover.Width / 2f)) - Of(apart)) + Square(y - Of(down))),
                            0,
                            1
                        )
                );
            float level = (float)random.Scale(1, 60);
            float[] tint = random.Chance(0.5) ? [1, 0.9f, 0.7f] : [1, 0.08f, 0.04f];
            foreach ((Plane colour, float share) in thing.Zip(tint))
            {
                colour.Set(colour, lamps, cover, (v, lit, inside) => MulAdd(lit * inside, Of(level * share), v));
            }
        }
    }
}
