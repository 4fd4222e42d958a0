using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Layers;

/// <summary>
/// Rows of bars on the ground: crossings, dashes, bays and rollers. A worn bar that is seen aslant has soft edges and a
/// width of its own, much as a smeared line has.
/// </summary>
internal static class Markings
{
    public static Plane[] On(Plane[] ground, Random random)
    {
        (int width, int height) = (ground[0].Width, ground[0].Height);
        Plane wear = random.Clouds(width, height, random.Scale(2, 30), random.Scale(2, 8));
        for (int row = random.Next(2, 8); row > 0; row--)
        {
            float worn = (float)random.Scale(0.01, 0.25);
            double[] paint = random.Chance(0.75)
                ? [.. Enumerable.Repeat(random.Between(0.5, 1), 3)]
                : Things.Paint(random);
            Plane cover = Bars(width, height, random)
                .Map(wear, (v, by) => v * Clamp(MulAdd(by, Of(worn), Of(0.9f)), 0, 1));
            ground =
            [
                .. ground.Zip(paint, (colour, own) => colour.Map(cover, (v, by) => MulAdd(Of((float)own) - v, by, v))),
            ];
        }

        return ground;
    }

    private static Plane Bars(int width, int height, Random random)
    {
        (float middleX, float middleY) = ((float)random.NextDouble() * width, (float)random.NextDouble() * height);
        (float sin, float cos) = float.SinCos(
            (float)(random.Chance(0.6) ? 0.1 * random.Normal() : random.Between(0, 3.2))
        );
        (float pitch, float slant) = ((float)random.Scale(8, 90), (float)(random.Normal() * random.Scale(0.2, 1.5)));
        (float half, float tall) = (pitch * (float)random.Scale(0.05, 0.35), (float)random.Scale(3, 70));
        (float reach, float spread) = (pitch * (random.Next(8) + 0.5f), (float)random.Normal() * 0.002f);
        (float softAcross, float softAlong) = ((float)random.Scale(1, 6), (float)random.Scale(1, 3));
        return new Plane(width, height)
            .Draw(
                (x, y) =>
                {
                    (x, y) = (x - Of(middleX), y - Of(middleY));
                    Lanes along = (y * cos) - (x * sin),
                        across = (x * cos) + (y * sin);
                    across += along * MulAdd(across, Of(spread), Of(slant));
                    Lanes off = Abs(across - (Vector512.Round(across / pitch) * pitch));
                    return Inside(off, half, softAcross)
                        * Inside(Abs(along), tall, softAlong)
                        * Inside(Abs(across), reach, 1);
                }
            )
            .Gaussian(random.Scale(0.3, 1));

        static Lanes Inside(Lanes distance, float edge, float softness) =>
            Clamp(((Of(edge) - distance) / softness) + Of(0.5f), 0, 1);
    }
}
