using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Photography;

/// <summary>Sharp patterns and palettes, each as what it does to a picture after the smear.</summary>
internal static class Overlays
{
    private static readonly float[][][] Palettes =
    [
        [
            [0, 0, 0.5f],
            [0, 0, 1],
            [0, 1, 1],
            [1, 1, 0],
            [1, 0, 0],
            [0.5f, 0, 0],
        ],
        [
            [0, 0, 0],
            [0.3f, 0, 0.6f],
            [0.8f, 0.1f, 0.5f],
            [1, 0.5f, 0],
            [1, 0.9f, 0.1f],
            [1, 1, 1],
        ],
        [
            [0, 0, 0],
            [1, 0, 0],
            [1, 1, 0],
            [1, 1, 1],
        ],
        [
            [0.27f, 0, 0.33f],
            [0.23f, 0.32f, 0.55f],
            [0.13f, 0.57f, 0.55f],
            [0.37f, 0.79f, 0.38f],
            [1, 0.9f, 0.14f],
        ],
    ];

    /// <summary>Moiré, a mesh, a sensor's stripes or a projector's dots.</summary>
    public static Func<Picture, Picture> Pattern(int width, int height, Random random)
    {
        var blank = new Plane(width, height);
        (Plane layer, bool scales) = random.Pick<Func<(Plane, bool)>>(
            (3, () => (Moire(blank, random), true)),
            (2, () => (Mesh(blank, random), true)),
            (2, () => (Stripes(blank, random), false)),
            (2, () => (Dots(blank, random), false))
        )();
        return picture => new Picture([
            .. picture.Planes.Select(plane => plane.Map(layer, (v, by) => Clamp(v + (scales ? v * by : by), 0, 1))),
        ]);
    }

    /// <summary>The brightness in false colour, as a thermal camera shows it.</summary>
    public static Func<Picture, Picture> Palette(Random random)
    {
        float[][] corners = Palettes[random.Next(Palettes.Length)];
        return picture => new Picture([.. Enumerable.Range(0, 3).Select(channel => Painted(picture, channel))]);

        Plane Painted(Picture picture, int channel) =>
            MaskedImage
                .Luma(picture.Planes)
                .Map(heat =>
                    Enumerable
                        .Range(1, corners.Length - 1)
                        .Aggregate(Of(corners[0][channel]), (sum, i) =>
                            sum
                            + (
                                Clamp((heat * (corners.Length - 1)) - Of(i - 1), 0, 1)
                                * (corners[i][channel] - corners[i - 1][channel])
                            )
                        )
                );
    }

    // A screen's pixels beat with the sensor's in a few waves, which perspective bends a little.
    private static Plane Moire(Plane layer, Random random)
    {
        for (int count = random.Next(1, 4); count > 0; count--)
        {
            Smear wave = Smear.Of(2 / random.Scale(2.6, 14), random.Between(0, 180));
            (float depth, float bend) = (
                (float)random.Scale(0.03, 0.14),
                (float)(random.Normal() * 0.02 / layer.Width)
            );
            Plane own = layer
                .Blank()
                .Draw(
                    (x, y) =>
                        LaneMath.SinPi(((x * (float)wave.X) + (y * (float)wave.Y)) * MulAdd(x, Of(bend), Lanes.One))
                );
            layer.Add(own, 0, 0, depth);
        }

        return layer;
    }

    private static Plane Mesh(Plane layer, Random random)
    {
        double period = random.Scale(4, 14);
        (Smear along, float depth) = (
            Smear.Of(1 / period, random.Chance(0.5) ? 0 : random.Between(0, 90)),
            (float)random.Between(0.12, 0.4)
        );
        return layer.Draw(
            (x, y) =>
                Max(
                    Wire((x * (float)along.X) + (y * (float)along.Y)),
                    Wire((y * (float)along.X) - (x * (float)along.Y))
                ) * -depth
        );

        Lanes Wire(Lanes phase) => Clamp(Of(1.2f) - (Abs(phase - Vector512.Round(phase)) * (float)period), 0, 1);
    }

    private static Plane Stripes(Plane layer, Random random)
    {
        float depth = (float)random.Scale(0.005, 0.035);
        return (random.Chance(0.7) ? random.Noise(layer.Width, 1) : random.Noise(1, layer.Height))
            .Map(v => v * depth)
            .Window(0, 0, layer.Width, layer.Height);
    }

    private static Plane Dots(Plane layer, Random random)
    {
        (double pitch, double size, double rise) = (
            random.Scale(10, 28),
            random.Between(0.7, 1.3),
            random.Scale(0.1, 0.5)
        );
        for (int count = (int)(layer.Area / (pitch * pitch)); count > 0; count--)
        {
            layer[random.Next(layer.Width), random.Next(layer.Height)] = (float)(rise * 2 * Math.PI * size * size);
        }

        return layer.Gaussian(size);
    }
}
