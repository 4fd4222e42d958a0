using Unsmear.Imaging;
using Unsmear.Scenes;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Scenery;

/// <summary>Gives a scene in linear light back what its file lost: things that are brighter than white.</summary>
internal static class Lighting
{
    /// <summary>The scene with its white parts brighter, and perhaps a few lamps.</summary>
    public static Plane[] Day(Plane[] light, Random random)
    {
        float exposure = (float)random.Scale(0.5, 1.4),
            headroom = random.Chance(0.5) ? 0 : (float)random.Scale(0.3, 3);
        light = WithHighlights(light, exposure, headroom);
        return random.Chance(0.15) ? WithLamps(light, random.Next(2, 16), random) : light;
    }

    public static Plane[] Night(Plane[] light, Random random) =>
        WithLamps(
            WithHighlights(light, (float)random.Scale(0.04, 0.5), (float)random.Scale(0.1, 3)),
            (int)random.Scale(3, 50),
            random
        );

    /// <summary>The scene with clusters of small bright points, as on metal letters or wet leaves.</summary>
    public static Plane[] WithGlints(Plane[] light, Random random)
    {
        var canvas = new Canvas(new Picture(light[0].Width, light[0].Height, 3));
        for (int cluster = random.Next(3, 14); cluster > 0; cluster--)
        {
            (double x, double y, double level) = (
                random.Between(0, light[0].Width),
                random.Between(0, light[0].Height),
                random.Scale(1, 15)
            );
            for (int glint = (int)random.Scale(3, 30); glint > 0; glint--)
            {
                double own = level * random.Scale(0.3, 2);
                canvas.Disc(
                    x + (14 * random.Normal()),
                    y + (14 * random.Normal()),
                    random.Between(0.5, 1.1),
                    own,
                    own * 0.8,
                    own * 0.4
                );
            }
        }

        return [.. light.Zip(canvas.Picture.Planes, (scene, glints) => scene.Map(glints, (a, b) => a + b))];
    }

    private static Plane[] WithHighlights(Plane[] light, float exposure, float headroom)
    {
        Plane extra = MaskedImage.Luma(light).Map(v => Square(Clamp((v - Of(0.85f)) / 0.15f, 0, 1)) * headroom);
        return Array.ConvertAll(light, colour => colour.Map(extra, (v, more) => v * (more + Of(exposure))));
    }

    private static Plane[] WithLamps(Plane[] light, int count, Random random)
    {
        var canvas = new Canvas(new Picture(light[0].Width, light[0].Height, 3));
        (double x, double y, double brightness) = (0, 0, random.Scale(4, 80));
        for (int lamp = 0; lamp < count; lamp++)
        {
            // Lamps come in rows, and so do their glints.
            (x, y) =
                lamp > 0 && random.Chance(0.35)
                    ? (x + random.Between(8, 40), y + random.Between(-4, 4))
                    : (random.Between(0, light[0].Width), random.Between(0, light[0].Height));
            double level = brightness * random.Scale(0.3, 3),
                radius = random.Chance(0.85) ? random.Scale(0.7, 3) : random.Scale(3, 14);
            canvas.Disc(x, y, radius, level, level * random.Between(0.5, 1), level * random.Between(0.2, 1));
        }

        float glow = (float)random.Between(0, 0.1);
        return
        [
            .. light.Zip(canvas.Picture.Planes, (scene, lamps) =>
                scene.Map(lamps, lamps.Gaussian(5), (a, b, halo) => a + b + (halo * glow))
            ),
        ];
    }
}
