using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Layers;

/// <summary>
/// What things move before. Sharp roads, floors and walls in perspective are among them, since they look smeared.
/// </summary>
/// <param name="photos">The photos; null for drawn scenes alone.</param>
internal sealed class Backdrops(PhotoFolder? photos)
{
    public Plane[] Any(int width, int height, Random random) =>
        random.Pick<Func<int, int, Random, Plane[]>>(
            (40, Texture),
            (10, Road),
            (18, Marked),
            (12, Receding),
            (14, Built),
            (5, Courses),
            (7, DrawnScenes.Any),
            (4, Plain)
        )(width, height, random);

    /// <summary>
    /// A part of a photo. Many are blank or out of focus and teach little, so those get one more draw.
    /// </summary>
    public Plane[] Texture(int width, int height, Random random)
    {
        const double LeastSlope = 0.012;
        if (photos is null)
        {
            return Scenes.Scene.Leaves(width, height, random.Next(), 3).Planes;
        }

        Plane[] first = Piece();
        return first[1].GradientEnergy().Mean(Sqrt) > LeastSlope ? first : Piece();

        Plane[] Piece() =>
            photos.Piece(
                random.Next(photos.Count),
                width,
                height,
                random.Chance(0.35) ? 1 : random.Scale(0.35, 1),
                random
            );
    }

    private Plane[] Marked(int width, int height, Random random) =>
        Markings.On(
            random.Pick<Func<int, int, Random, Plane[]>>((2, Road), (1, Receding), (1, Plain))(width, height, random),
            random
        );

    private static Plane[] Plain(int width, int height, Random random)
    {
        (float level, float rough) = (
            (float)random.Between(0.1, 0.9),
            random.Chance(0.4) ? 0 : (float)random.Scale(0.003, 0.03)
        );
        Plane wall = DrawnScenes
            .Fractal(width, height, random, 1, random.Between(0, 0.8))
            .Map(v => MulAdd(v, Of(rough), Of(level)));
        return [wall, wall, wall];
    }

    // Walls, doors, shelves and rows of windows or bricks. Their long edges say nothing of a smear along them, and are
    // mostly still.
    private Plane[] Built(int width, int height, Random random)
    {
        var sketch = new Sketch(
            width,
            height,
            (width / 2.0, width / 2.0),
            random.Chance(0.4) ? 0 : random.Normal() * random.Scale(0.01, 0.5)
        );
        (double[] wall, double taper) = (Things.Paint(random), random.Chance(0.5) ? 0 : 0.2 * random.Normal());
        sketch.Slab(0, 0, 3, 3, 0, wall);
        for (int piece = (int)random.Scale(4, 40); piece > 0; piece--)
        {
            (double x, double y, double across, double down) = (
                random.Between(-1, 1),
                random.Between(-1, 1),
                random.Scale(0.02, 1.5),
                random.Scale(0.004, 0.25)
            );
            (across, down) = random.Chance(0.6) ? (across, down) : (down, across);
            (double shade, double gap) = (random.Scale(0.5, 1.5), random.Scale(1.05, 3));
            double[] colour = random.Chance(0.6)
                ? Array.ConvertAll(wall, level => Math.Min(1, level * shade))
                : Things.Paint(random);
            (int columns, int rows) = (
                random.Chance(0.5) ? 1 : random.Next(2, 9),
                random.Chance(0.6) ? 1 : random.Next(2, 7)
            );
            for (int copy = 0; copy < columns * rows; copy++)
            {
                double lean = taper * (copy / columns) * down;
                sketch.Slab(
                    x + lean + (2 * gap * across * (copy % columns)),
                    y + (2 * gap * down * (copy / columns)),
                    across,
                    down,
                    0,
                    colour,
                    taper * Math.Min(1, down / across)
                );
            }
        }

        (float rough, double softness) = ((float)random.Scale(0.03, 0.5), random.Scale(0.3, 1));
        return
        [
            .. sketch.Planes.Zip(Texture(width, height, random), (paint, seen) =>
                paint
                    .Gaussian(softness)
                    .Map(seen, (own, v) => Clamp(own * MulAdd(v - Of(0.5f), Of(rough), Lanes.One), 0, 1))
            ),
        ];
    }

    // Bricks, tiles, planks and siding: long joints one way, and faint, soft ones the other.
    private Plane[] Courses(int width, int height, Random random)
    {
        (float tall, float joint) = ((float)random.Scale(6, 40), (float)random.Scale(0.5, 2.5));
        (float wide, float lean) = (
            tall * (float)random.Scale(1, 8),
            random.Chance(0.5) ? 0 : 0.1f * (float)random.Normal()
        );
        (float deep, float upright) = ((float)random.Between(-0.3, 0.7), (float)random.NextDouble());
        Plane joints = new Plane(width, height).Draw(
            (x, y) =>
            {
                Lanes task = MulAdd(x, Of(lean), y) / tall,
                    place = (x / wide) + (Vector512.Round(task + Of(0.5f)) * 0.5f);
                return Max(Near(task, tall), Near(place, wide) * upright);
            }
        );
        Plane wear = random.Clouds(width, height, random.Scale(3, 30), random.Scale(2, 8));
        Plane relief = joints.Map(wear, (cover, worn) =>
            MulAdd(worn, Of(0.05f), Lanes.One) - (cover * deep * MulAdd(worn, Of(0.4f), Lanes.One))
        );
        float rough = (float)random.Scale(0.03, 0.4);
        return
        [
            .. Things
                .Paint(random)
                .Zip(Texture(width, height, random), (level, seen) =>
                    relief.Map(seen, (own, v) =>
                        Clamp(own * (float)level * MulAdd(v - Of(0.5f), Of(rough), Lanes.One), 0, 1)
                    )
                ),
        ];

        Lanes Near(Lanes place, float pitch) =>
            Clamp(Of(joint + 0.5f) - (Abs(place - Vector512.Round(place)) * pitch), 0, 1);
    }

    // Each stripe runs to the vanishing point: lanes of other asphalt, tyre marks, paint, kerbs and verges.
    private Plane[] Road(int width, int height, Random random)
    {
        (float vanishX, float vanishY) = (
            (float)random.Between(-0.5, 1.5) * width,
            (float)-random.Scale(0.05, 2) * height
        );
        (float level, float rough) = ((float)random.Between(0.2, 0.7), (float)random.Scale(0.002, 0.03));
        Plane ray = new Plane(width, height).Draw((x, y) => (x - Of(vanishX)) * (height - vanishY) / (y - Of(vanishY)));
        Plane nearness = ray.Blank().Draw((_, y) => (y - Of(vanishY)) / (height - vanishY));
        Plane asphalt = DrawnScenes
            .Fractal(width, height, random, 1, random.Between(-0.6, 0.2))
            .Map(v => MulAdd(v, Of(rough), Of(level)));
        Plane[] colours = [asphalt, asphalt.Clone(), asphalt.Map(v => v * 1.03f)],
            verge = Texture(width, height, random);
        for (int stripe = random.Next(5, 26); stripe > 0; stripe--)
        {
            (bool isPaint, bool isVerge) = (random.Chance(0.45), stripe == 1 && random.Chance(0.6));
            float at = (float)random.Between(-0.3, 1.3) * width - vanishX,
                half = (float)(isPaint ? random.Scale(1, 7) : random.Scale(6, 90));
            float soft = isPaint || random.Chance(0.4) ? 1 : half,
                rate = isPaint && random.Chance(0.5) ? (float)random.Scale(3, 14) : 0;
            float change = (float)(isPaint ? random.Between(-0.2, 0.5) : 0.06 * random.Normal());
            Plane cover = ray.Map(nearness, (place, near) =>
                Clamp(((Of(half) - Abs(place - Of(at))) * near / soft) + Of(0.5f), 0, 1)
                * Clamp(LaneMath.CosPi(Of(rate) / near) * near * near * (height / (4 * rate + 1)), 0, 1)
            );
            for (int channel = 0; channel < colours.Length; channel++)
            {
                colours[channel]
                    .Set(colours[channel], cover, verge[channel], (v, share, green) =>
                        MulAdd(isVerge ? green - v : Of(change), share, v)
                    );
            }
        }

        colours = Array.ConvertAll(colours, colour => colour.Map(v => Clamp(v, 0, 1)));
        return random.Chance(0.3) && width == height ? Array.ConvertAll(colours, PlaneLayout.Transposed) : colours;
    }

    // A floor or a wall: its texture is squeezed one way, more with distance, and stays sharp.
    private Plane[] Receding(int width, int height, Random random)
    {
        const int Fine = 3;
        bool isWall = random.Chance(0.35);
        (int across, int down) = isWall ? (height, width) : (width, height);
        (double stretch, double recession, double lean) = (
            random.Scale(1, 3),
            random.Scale(0.2, 3),
            random.Chance(0.4) ? 0 : 0.4 * random.Normal()
        );
        Plane[] flat = random.Chance(0.3)
            ? DrawnScenes.Pattern(across, Fine * down, random)
            : Texture(across, Fine * down, random);
        Plane[] colours = Array.ConvertAll(flat, colour =>
        {
            var fine = Plane.Unset(across, Fine * down);
            for (int y = 0; y < fine.Height; y++)
            {
                double near = (double)y / fine.Height,
                    scale = (1 + recession) / (1 + (recession * near));
                (float perX, float row) = (
                    (float)(scale / stretch / (1 + (0.5 * recession))),
                    (float)(near * scale * (fine.Height - 1))
                );
                float first = (across / 2f * (1 - perX)) + (float)(lean * (near - 0.5) * down * perX);
                fine.Paste(colour.Warped(new System.Numerics.Matrix3x2(perX, 0, 0, 0, first, row), across, 1), 0, y);
            }

            Plane seen = fine.Scaled((1, 1.0 / Fine), across, down)
                .Separable([-0.1f, 1.2f, -0.1f])
                .Map(v => Clamp(v, 0, 1));
            return isWall ? seen.Transposed() : seen;
        });
        return colours.Length == 1 ? [colours[0], colours[0], colours[0]] : colours;
    }
}
