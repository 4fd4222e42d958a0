using Unsmear.Scenes;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Scenery;

/// <summary>
/// What photo collections lack: print, codes, drawings, regular patterns, skies, rails and microscope slides.
/// </summary>
internal static class DrawnScenes
{
    public static Plane[] Any(int width, int height, Random random)
    {
        Func<int, int, Random, Plane[]> draw = random.Pick<Func<int, int, Random, Plane[]>>(
            (3, Leaves),
            (4, Print),
            (2, Codes),
            (2, Drawing),
            (2, Pattern),
            (0.5, Sky),
            (0.3, Blank),
            (1, Rail),
            (1, Slide)
        );
        Plane[] colours = Array.ConvertAll(draw(width, height, random), colour => colour.Map(v => Clamp(v, 0, 1)));
        return colours.Length == 1 ? [colours[0], colours[0], colours[0]] : colours;
    }

    private static Plane[] Leaves(int width, int height, Random random) =>
        Scene.Leaves(width, height, random.Next(), 3).Planes;

    private static Plane[] Print(int width, int height, Random random)
    {
        (double paper, double ink) = random.Pick(
            (3, (0.85, 0.12)),
            (1, (1.0, 0.0)),
            (1, (0.7, 0.45)),
            (1, (0.1, 0.95))
        );
        var canvas = new Canvas(new Picture(new Plane(width, height).Fill((float)paper)));
        (double size, double margin, bool dotted) = (
            random.Scale(9, 48),
            random.Between(0.02, 0.2),
            random.Chance(0.25)
        );
        (double weight, double pitch) = (size * random.Between(0.04, 0.1), size * random.Between(1.4, 2.4));
        int[] alphabet = [.. Enumerable.Range(0, 26).Select(_ => random.Next())];
        for (double top = margin * height; top < (1 - margin) * height; top += pitch)
        {
            double right = (1 - margin) * width * random.Between(0.7, 1);
            if (dotted)
            {
                canvas.Text(
                    Canvas.RandomText(random, (int)((right - (margin * width)) * 7 / (6 * size))),
                    margin * width,
                    top,
                    size / 7,
                    ink
                );
                continue;
            }

            for (double left = margin * width; left < right; left += size * random.Between(0.6, 0.85))
            {
                var letter = new Random(alphabet[random.Next(alphabet.Length)]);
                for (int stroke = random.Chance(0.16) ? 0 : letter.Next(2, 5); stroke > 0; stroke--)
                {
                    Stroke(canvas, Corner(), Corner(), weight, [ink]);
                }

                (double, double) Corner() => (left + (letter.Next(3) * size / 4), top + (letter.Next(4) * size / 3.5));
            }
        }

        return canvas.Picture.Planes;
    }

    public static Plane[] Codes(int width, int height, Random random)
    {
        bool alone = random.Chance(0.5),
            bars = random.Chance(0.35);
        var canvas = new Canvas(
            alone ? new Picture(new Plane(width, height).Fill(0.85f)) : Scene.Leaves(width, height, random.Next())
        );
        double module = random.Chance(0.6) ? random.Next(3, 9) : random.Between(3, 9);
        int count = (int)(Math.Min(width, height) * random.Between(0.4, 0.8) / module);
        (int left, int top) = ((int)(width - (count * module)) / 2, (int)(height - (count * module)) / 2);
        canvas.Slab(left - 20, top - 20, (count * module) + 40, (count * module) + 40, 0, 0.85);
        foreach (int cell in Enumerable.Range(0, bars ? count : count * count).Where(_ => random.Chance(0.5)))
        {
            double tall = bars ? count * module : module;
            canvas.Slab(
                left + (cell % count * module),
                top + (cell / count * module),
                module + 0.6,
                tall + 0.6,
                0,
                0.1
            );
        }

        return canvas.Picture.Planes;
    }

    private static Plane[] Drawing(int width, int height, Random random)
    {
        double paper = random.Chance(0.6) ? 1 : random.NextDouble(),
            weight = random.Scale(0.6, 3);
        var canvas = new Canvas(Pixels.Of(width, height, 3, (_, _, _) => paper));
        for (int shape = random.Next(8, 90); shape > 0; shape--)
        {
            (double x, double y, double size) = (
                random.Between(0, width),
                random.Between(0, height),
                random.Scale(6, 90)
            );
            double[] colour = [random.NextDouble(), random.NextDouble(), random.NextDouble()];
            switch (random.Next(3))
            {
                case 0:
                    canvas.Disc(x, y, size + (2 * weight), 0.05);
                    canvas.Disc(x, y, size, colour);
                    break;
                case 1:
                    canvas.Slab(x, y, 2 * size, random.Scale(6, 120), random.Between(0, 3), colour);
                    break;
                default:
                    Stroke(
                        canvas,
                        (x, y),
                        (x + (size * random.Normal()), y + (size * random.Normal())),
                        weight,
                        colour
                    );
                    break;
            }
        }

        return canvas.Picture.Planes;
    }

    /// <summary>Stripes, a fence, a chessboard or bricks, perhaps turned and in perspective.</summary>
    public static Plane[] Pattern(int width, int height, Random random)
    {
        (double cos, double sin) = random.Chance(0.6) ? (1, 0) : Math.SinCos(random.Between(0, Math.PI));
        (float across, float down) = ((float)random.Scale(5, 50), (float)random.Scale(5, 50));
        (float recession, int kind) = (random.Chance(0.5) ? 0 : (float)random.Between(0, 1.0 / width), random.Next(4));
        float grain = (float)(random.Chance(0.3) ? 0 : random.Scale(0.005, 0.06)),
            contrast = (float)random.Between(0.15, 0.42);
        Plane pattern = new Plane(width, height).Draw(
            (x, y) =>
            {
                Lanes depth = Lanes.One + (x * recession);
                Lanes u = ((x * (float)cos) + (y * (float)sin)) / depth / across,
                    v = ((y * (float)cos) - (x * (float)sin)) / depth / down;
                return kind switch
                {
                    0 => Edge(u, across, 0),
                    1 => Min(Edge(u, across, 0.8f), Edge(v, down, 0.8f)),
                    2 => Edge(u, across, 0) * Edge(v * (down / across), across, 0),
                    _ => Min(
                        Edge(u + (Vector512.Floor((v * 0.5f) + Of(0.25f)) * 1), across, 0.95f),
                        Edge(v, down, 0.9f)
                    ),
                };
            }
        );
        return
        [
            pattern.Map(random.Clouds(width, height, 1.5, 1.5), (v, rough) =>
                Of(0.5f) + (v * contrast) + (rough * grain)
            ),
        ];

        static Lanes Edge(Lanes phase, float period, float duty) =>
            Clamp((LaneMath.SinPi(phase) + Of(duty)) * (period / 2), -1, 1);
    }

    private static Plane[] Blank(int width, int height, Random random)
    {
        (float level, float slope) = (random.NextSingle(), random.Chance(0.5) ? 0 : random.NextSingle() / width);
        return [new Plane(width, height).Draw((x, _) => MulAdd(x, Of(slope), Of(level)))];
    }

    private static Plane[] Sky(int width, int height, Random random)
    {
        Plane cover = Fractal(width, height, random, 1, random.Between(0.7, 1.2)).Map(v => Clamp(v * 0.6f, 0, 1));
        return
        [
            .. ((float[])[0.3f, 0.5f, 0.85f]).Select(blue =>
                cover.Map(share => MulAdd(share, Of(0.95f - blue), Of(blue)))
            ),
        ];
    }

    // Brushed or rolled metal: its grain has a direction, as a smear has.
    private static Plane[] Rail(int width, int height, Random random)
    {
        float contrast = (float)random.Scale(0.03, 0.15);
        Plane rail = Fractal(width, height, random, random.Scale(4, 40), random.Between(0.1, 0.6))
            .Map(random.Clouds(width, height, 1, 1), (streaks, pits) =>
                Of(0.45f) + ((streaks + (pits * 0.15f)) * contrast)
            );
        return [rail];
    }

    private static Plane[] Slide(int width, int height, Random random)
    {
        (double ground, double size) = (random.Chance(0.5) ? 0.04 : 0.8, random.Scale(3, 30));
        var canvas = new Canvas(new Picture(new Plane(width, height).Fill((float)ground)));
        for (int cell = (int)(width * height / (size * size) * random.Scale(0.01, 0.15)); cell >= 0; cell--)
        {
            canvas.Disc(
                random.Between(0, width),
                random.Between(0, height),
                size * random.Between(0.6, 1.2),
                random.Between(0.3, 0.65)
            );
        }

        Plane inside = random.Clouds(width, height, 3, 3);
        return
        [
            canvas
                .Picture.Planes[0]
                .Map(inside, (v, rough) => v + ((v - Of((float)ground)) * rough * 0.15f))
                .Gaussian(random.Between(0.7, 2)),
        ];
    }

    /// <summary>
    /// Noise at every scale with a deviation of about 1, stretched downwards; a higher slope makes it smoother.
    /// </summary>
    public static Plane Fractal(int width, int height, Random random, double stretch, double slope)
    {
        double[] sizes = [1, 2, 4, 8, 16, 32, 64];
        double total = Math.Sqrt(sizes.Sum(size => Math.Pow(size, 2 * slope)));
        return sizes.Aggregate(new Plane(width, height), (sum, size) =>
        {
            float share = (float)(Math.Pow(size, slope) / total);
            return sum.Set(sum, random.Clouds(width, height, size, size * stretch), (a, b) => a + (b * share));
        });
    }

    private static void Stroke(
        Canvas canvas,
        (double X, double Y) from,
        (double X, double Y) to,
        double radius,
        double[] colour
    )
    {
        (double dx, double dy) = (to.X - from.X, to.Y - from.Y);
        (double left, double top) = (Math.Min(from.X, to.X) - radius, Math.Min(from.Y, to.Y) - radius);
        canvas.Paint(
            left,
            top,
            left + Math.Abs(dx) + (2 * radius),
            top + Math.Abs(dy) + (2 * radius),
            Distance,
            (_, _, c) => colour[c % colour.Length]
        );

        double Distance(double x, double y)
        {
            double along = Math.Clamp(
                (((x - from.X) * dx) + ((y - from.Y) * dy)) / ((dx * dx) + (dy * dy) + 1e-9),
                0,
                1
            );
            return double.Hypot(x - from.X - (along * dx), y - from.Y - (along * dy)) - radius;
        }
    }
}
