using System.Runtime.CompilerServices;

namespace Unsmear.Scenes;

/// <summary>A blurred picture and its truth, both cut to the part that saw only real scene.</summary>
public sealed record Shot(Picture Blurred, Picture Truth)
{
    /// <summary>By how many dB a result is nearer to the truth than the blurred picture is.</summary>
    public double GainOf(Picture result) => result.Psnr(Truth) - Blurred.Psnr(Truth);
}

/// <summary>
/// Blurs by averaging interpolated copies along a path, in double precision and without the product's operators.
/// </summary>
public static class Camera
{
    /// <summary>
    /// Where the picture of the point at (x, y) lies at time t, from −½ to ½, relative to its mean position.
    /// </summary>
    public delegate (double X, double Y) Motion(int x, int y, double t);

    public static Motion Straight(double length, double angle) => Curved(length, angle, 0, 0);

    /// <summary>A path that is bowed sideways and that speeds up, each by a share of its length.</summary>
    public static Motion Curved(double length, double angle, double bend, double speeding)
    {
        (double dx, double dy) = (length * double.CosPi(angle / 180), -length * double.SinPi(angle / 180));
        return (_, _, t) =>
        {
            double bow = (t * t) - (1.0 / 12),
                along = t + (speeding * bow),
                across = 4 * bend * bow;
            return ((along * dx) - (across * dy), (along * dy) + (across * dx));
        };
    }

    /// <summary>A drift with a tremor on it, about this many pixels across.</summary>
    public static Motion Shaken(double size) =>
        (_, _, t) =>
            (
                size * ((0.8 * t) + (0.16 * Math.Sin(4 * Math.PI * t))),
                size * ((0.3 * Math.Cos(2 * Math.PI * t)) + (0.25 * t))
            );

    public static Shot Smear(Picture scene, double length, double angle, double noise = 0.005) =>
        Take(scene, Straight(length, angle), length, noise);

    /// <summary>An 8-bit photograph, in which no path is longer than <paramref name="extent"/>.</summary>
    public static Shot Take(Picture scene, Motion motion, double extent, double noise = 0.005, bool linearLight = false)
    {
        Picture blurred = Sweep(linearLight ? scene.Select(ToLight) : scene, motion, extent);
        return Framed(linearLight ? blurred.Select(ToStored) : blurred, scene, (int)(0.6 * extent) + 3, noise);
    }

    public static Shot Defocus(Picture scene, double diameter, double noise = 0.005)
    {
        // A sunflower spiral covers the disc evenly.
        int count = (int)(3 * diameter * diameter);
        return Framed(Sweep(scene, Spiral, (count - 4) / 2.0), scene, (int)(diameter / 2) + 3, noise);

        (double, double) Spiral(int x, int y, double t)
        {
            (double radius, double turn) = (diameter / 2 * Math.Sqrt(t + 0.5), (t + 0.5) * count * 2.39996323);
            return (radius * Math.Cos(turn), radius * Math.Sin(turn));
        }
    }

    public static Picture Sweep(Picture scene, Motion motion, double extent)
    {
        int steps = (int)(2 * extent) + 4;
        float[] values = scene.Values();
        var blurred = new Picture(scene.Width, scene.Height, scene.Channels);
        Parallel.For(0, scene.Height, y =>
        {
            for (int x = 0; x < scene.Width; x++)
            {
                for (int step = 0; step < steps; step++)
                {
                    (double dx, double dy) = motion(x, y, ((step + 0.5) / steps) - 0.5);
                    for (int channel = 0; channel < scene.Channels; channel++)
                    {
                        blurred.Row(y, channel)[x] += (float)(Sample(values, scene, x - dx, y - dy, channel) / steps);
                    }
                }
            }
        });
        return blurred;
    }

    /// <summary>Adds Gaussian noise and rounds to 8 bits.</summary>
    public static Picture Noisy(Picture picture, double noise, int seed = 1)
    {
        var random = new Random(seed);
        return picture.Select(value =>
            Math.Round(
                255
                    * Math.Clamp(
                        value
                            + (
                                noise
                                * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()))
                                * double.CosPi(2 * random.NextDouble())
                            ),
                        0,
                        1
                    )
            ) / 255
        );
    }

    public static double ToLight(double stored) =>
        stored < 0.04045 ? stored / 12.92 : Math.Pow((stored + 0.055) / 1.055, 2.4);

    public static double ToStored(double light) =>
        light < 0.0031308 ? light * 12.92 : (1.055 * Math.Pow(light, 1 / 2.4)) - 0.055;

    private static Shot Framed(Picture blurred, Picture scene, int margin, double noise)
    {
        var frame = new Box(margin, margin, scene.Width - (2 * margin), scene.Height - (2 * margin));
        return new Shot(Noisy(blurred.Crop(frame), noise), scene.Crop(frame));
    }

    // Catmull-Rom interpolation, with the border repeated.
    private static double Sample(float[] values, Picture shape, double x, double y, int channel)
    {
        (int left, int top) = ((int)Math.Floor(x), (int)Math.Floor(y));
        (int a, int b, int c, int d) = (Column(left - 1), Column(left), Column(left + 1), Column(left + 2));
        return y == top ? Row(top) : Spline(Row(top - 1), Row(top), Row(top + 1), Row(top + 2), y - top);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        int Column(int column) => (Math.Min(Math.Max(column, 0), shape.Width - 1) * shape.Channels) + channel;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        double Row(int row)
        {
            int start = Math.Min(Math.Max(row, 0), shape.Height - 1) * shape.Width * shape.Channels;
            return Spline(values[start + a], values[start + b], values[start + c], values[start + d], x - left);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Spline(double a, double b, double c, double d, double t) =>
        b + (0.5 * t * (c - a + (t * ((2 * a) - (5 * b) + (4 * c) - d + (t * ((3 * (b - c)) + d - a))))));
}
