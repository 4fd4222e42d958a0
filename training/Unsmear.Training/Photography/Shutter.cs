using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Photography;

/// <summary>
/// Gathers the light of a moving scene. The scene must have room around it, since its borders come out wrong.
/// </summary>
internal static class Shutter
{
    public static PathBlur KernelOf(Smear[] path) =>
        new(Trail.Draw([.. path.Select(place => (place.X, place.Y, 1.0))]));

    public static Plane[] Along(Plane[] light, Smear[] path) => Through(light, KernelOf(path));

    public static Plane[] Through(Plane[] light, IConvolution blur)
    {
        Box whole = light[0].Bounds;
        (int width, int height) = (FftSize.AtLeast(whole.Width, 2), FftSize.AtLeast(whole.Height, 2));
        Spectrum response = blur.Response(width, height);
        return Array.ConvertAll(light, colour => Fft.Filter(colour.Window(0, 0, width, height), response).Crop(whole));
    }

    /// <summary>
    /// The mean of copies that are moved differently at each place, in blocks of sixteen pixels by four.
    /// </summary>
    /// <param name="light">The scene.</param>
    /// <param name="steps">The number of copies.</param>
    /// <param name="moved">How far a place has moved at a step.</param>
    public static Plane[] Swept(Plane[] light, int steps, Func<double, double, int, Smear> moved)
    {
        const int Rows = 4;
        (int width, int height) = (light[0].Width, light[0].Height);

        // On average, linear interpolation blurs as much as this sharpens.
        Plane[] sources = Array.ConvertAll(light, colour => colour.Separable([-1 / 12f, 7 / 6f, -1 / 12f]));
        Plane[] sums = Array.ConvertAll(light, colour => colour.Blank());
        for (int top = 0; top < height; top += Rows)
        {
            for (int left = 0; left < width; left += Count)
            {
                for (int step = 0; step < steps; step++)
                {
                    Smear by = moved(left + 7.5, top + 1.5, step);
                    (double x, double y) = (
                        Math.Clamp(left - by.X, 0, width - 2),
                        Math.Clamp(top - by.Y, 0, height - Rows - 1)
                    );
                    for (int channel = 0; channel < light.Length; channel++)
                    {
                        AddBlock(
                            sources[channel],
                            x,
                            y,
                            sums[channel],
                            left / Count,
                            top,
                            Math.Min(Rows, height - top)
                        );
                    }
                }
            }
        }

        return Array.ConvertAll(sums, sum => sum.Set(sum, v => v / steps));
    }

    /// <summary>One scene in front of another. The front is already multiplied by its cover.</summary>
    public static Plane[] Over(Plane[] front, Plane cover, Plane[] back) =>
        [.. front.Zip(back, (near, far) => near.Map(far, cover, (a, b, share) => MulAdd(b, Lanes.One - share, a)))];

    private static void AddBlock(Plane source, double x, double y, Plane sum, int group, int top, int rows)
    {
        (Lanes right, Lanes down) = (Of((float)(x % 1)), Of((float)(y % 1)));
        Span<float> values = source.Floats;
        Lanes above = default;
        for (int row = -1, at = ((int)y * source.Stride) + (int)x; row < rows; row++, at += source.Stride)
        {
            Lanes first = Load(values, at),
                below = MulAdd(Load(values, at + 1) - first, right, first);
            if (row >= 0)
            {
                sum.Vectors(top + row)[group] += MulAdd(below - above, down, above);
            }

            above = below;
        }
    }
}
