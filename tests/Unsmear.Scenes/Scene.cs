namespace Unsmear.Scenes;

/// <summary>Sharp pictures, the same for the same seed.</summary>
public static class Scene
{
    /// <summary>
    /// Overlapping discs whose radii follow a power law ("dead leaves"), which have the statistics of photographs.
    /// </summary>
    public static Picture Leaves(int width, int height, int seed = 1, int channels = 1)
    {
        const double Smallest = 2,
            Largest = 90;
        var random = new Random(seed);
        var canvas = new Canvas(Pixels.Of(width, height, channels, (_, _, _) => 0.5));
        for (int leaf = 0; leaf < width * height / 26; leaf++)
        {
            double radius =
                    1
                    / Math.Sqrt(
                        double.Lerp(
                            1 / (Largest * Largest),
                            1 / (Smallest * Smallest),
                            Math.Pow(random.NextDouble(), 1.4)
                        )
                    ),
                grey = 0.15 + (0.65 * random.NextDouble());
            double[] colour =
            [
                .. Enumerable
                    .Range(0, channels)
                    .Select(_ => grey + (channels == 1 ? 0 : 0.16 * (random.NextDouble() - 0.5))),
            ];
            canvas.Disc(random.NextDouble() * width, random.NextDouble() * height, radius, colour);
        }

        return canvas.Picture;
    }

    /// <summary>Evenly spaced lines of print.</summary>
    public static Picture Page(int width, int height, int seed = 1)
    {
        var random = new Random(seed);
        var canvas = new Canvas(Pixels.Of(width, height, 1, (_, _, _) => 0.85));
        for (int top = 40; top < height - 60; top += 32)
        {
            canvas.Text(Canvas.RandomText(random, (width - 80) / 15), 40, top, 2.5, 0.15);
        }

        return canvas.Picture;
    }

    /// <summary>A square code of random modules, on leaves.</summary>
    public static Picture Code(int width, int height, int seed = 1)
    {
        const int Module = 7,
            Modules = 25,
            Corner = 80;
        var random = new Random(seed);
        var canvas = new Canvas(Leaves(width, height, seed));
        canvas.Slab(Corner - 20, Corner - 20, (Modules * Module) + 40, (Modules * Module) + 40, 0, 0.82);
        foreach (int cell in Enumerable.Range(0, Modules * Modules).Where(_ => random.Next(2) == 0))
        {
            canvas.Slab(
                Corner + (cell % Modules * Module),
                Corner + (cell / Modules * Module),
                Module + 0.6,
                Module + 0.6,
                0,
                0.12
            );
        }

        return canvas.Picture;
    }

    /// <summary>
    /// Dim leaves under small lamps, which are far brighter than white. The first lamp is at (90, 70).
    /// </summary>
    public static Picture Night(int width, int height, int seed = 1)
    {
        var random = new Random(seed);
        var canvas = new Canvas(Leaves(width, height, seed, 3).Select(value => 0.35 * value));
        canvas.Disc(90, 70, 1.2, 3);
        for (int lamp = 0; lamp < 14; lamp++)
        {
            canvas.Disc(
                160 + (random.NextDouble() * (width - 200)),
                40 + (random.NextDouble() * (height - 80)),
                1.3,
                2.5 + (3 * random.NextDouble())
            );
        }

        return canvas.Picture;
    }

    /// <summary>The back of a car with its number plate, before a hedge.</summary>
    public static Picture Plate(int width = 640, int height = 440)
    {
        Picture leaves = Leaves(width, height, 7, 3);
        double[] green = [0.6, 0.85, 0.45];
        var canvas = new Canvas(Pixels.Of(width, height, 3, (x, y, c) => leaves.At(x, y, c) * green[c]));
        (double x, double y) = (width / 2.0, height / 2.0);
        canvas.Slab(x - 195, y + 100, 70, 70, 12, 0.1);
        canvas.Slab(x + 125, y + 100, 70, 70, 12, 0.1);
        canvas.Slab(x - 165, y - 150, 330, 170, 46, 0.2, 0.36, 0.62);
        canvas.Slab(x - 140, y - 130, 280, 84, 26, 0.14, 0.18, 0.24);
        canvas.Slab(x - 215, y - 32, 430, 160, 34, 0.22, 0.4, 0.68);
        canvas.Slab(x - 200, y - 10, 74, 34, 10, 0.84, 0.2, 0.16);
        canvas.Slab(x + 126, y - 10, 74, 34, 10, 0.84, 0.2, 0.16);
        canvas.Text("UNSMEAR", x - 52, y - 14, 2.5, 0.85);
        canvas.Slab(x - 112, y + 40, 224, 56, 7, 0.12);
        canvas.Slab(x - 109, y + 43, 218, 50, 5, 0.9, 0.9, 0.86);
        canvas.Text("NE-4827", x - 94, y + 52, 4.6, 0.1);
        return canvas.Picture;
    }
}
