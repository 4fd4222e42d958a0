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
}
