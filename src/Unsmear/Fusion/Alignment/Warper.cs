using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Samples planes through a homography with Lanczos's window of eight taps. A cubic would dull the finest detail by a
/// third at half a pixel, and by nothing at a whole one, so that aligned frames would not agree.
/// </summary>
internal static class Warper
{
    private const int Taps = 8,
        Before = 3,
        Phases = 128;

    private static readonly Vector256<float>[] Table = [.. Enumerable.Range(0, Phases + 1).Select(WeightsAt)];

    /// <summary>Planes whose pixel p holds the sources' values at p mapped. Beyond them the border repeats.</summary>
    public static Plane[] Sampled(Plane[] sources, Homography map, int width, int height)
    {
        // A rim of repeated pixels spares the loop any test of its own.
        Box bounds = sources[0].Bounds,
            needed = map.Of(new Box(0, 0, width, height)).Grown(1, 1).Within(bounds);
        Box padded = (needed.Area == 0 ? new Box(0, 0, 1, 1) : needed).Grown(Taps, Taps);
        Plane[] targets = Array.ConvertAll(sources, _ => Plane.Unset(width, height));
        using Recycling scope = Recycling.Open();
        Homography inward = map.Then(Homography.Shift(new(-padded.X - Before, -padded.Y - Before)));
        Plane[] rimmed = Array.ConvertAll(sources, each =>
            each.Window(padded.X, padded.Y, padded.Width, padded.Height)
        );
        Work.Rows(Taps * width, height, y =>
        {
            Span<int> places = Scratch<int>.Take(3 * width);
            Locate(inward, y, rimmed[0], places);
            for (int channel = 0; channel < sources.Length; channel++)
            {
                SampleRow(rimmed[channel], places, targets[channel].Row(y));
            }
        });
        return targets;
    }

    /// <summary>Sets each pixel from the place that it is mapped to.</summary>
    public static Plane Drawn(Homography map, int width, int height, Func<Lanes, Lanes, Lanes> formula)
    {
        float[] m = Array.ConvertAll(map.Matrix, value => (float)value);
        return Plane
            .Unset(width, height)
            .Draw(
                (x, y) =>
                {
                    Lanes scale = Lanes.One / (Row(6, x, y) + Of(1e-12f));
                    return formula(Row(0, x, y) * scale, Row(3, x, y) * scale);
                }
            );

        Lanes Row(int first, Lanes x, Lanes y) =>
            MulAdd(x, Of(m[first]), MulAdd(y, Of(m[first + 1]), Of(m[first + 2])));
    }

    /// <summary>
    /// 1 where a pixel is mapped onto a picture of this size, falling to 0 within a pixel outside it.
    /// </summary>
    public static Plane Inside(Homography map, Box picture, int width, int height) =>
        Drawn(map, width, height, (x, y) =>
            Clamp(Min(Min(x, Of(picture.Width - 1) - x), Min(y, Of(picture.Height - 1) - y)) * 2 + Of(1.6f), 0, 1)
        );

    // For each pixel of a row: where its taps start, and its phases across and down.
    private static void Locate(Homography map, int y, Plane source, Span<int> places)
    {
        (double across, double down, double depth) = ((map.B * y) + map.C, (map.E * y) + map.F, (map.H * y) + 1);
        (int lastX, int lastY) = ((source.Width - Taps) * Phases, (source.Height - Taps) * Phases);
        for (int x = 0; x < places.Length / 3; x++)
        {
            double scale = Phases / ((map.G * x) + depth);
            int u = Math.Clamp((int)((((map.A * x) + across) * scale) + 0.5), 0, lastX);
            int v = Math.Clamp((int)((((map.D * x) + down) * scale) + 0.5), 0, lastY);
            places[3 * x] = (v / Phases * source.Stride) + (u / Phases);
            (places[(3 * x) + 1], places[(3 * x) + 2]) = (u % Phases, v % Phases);
        }
    }

    private static void SampleRow(Plane source, Span<int> places, Span<float> row)
    {
        ReadOnlySpan<float> all = source.Floats,
            weights = System.Runtime.InteropServices.MemoryMarshal.Cast<Vector256<float>, float>(Table);
        int stride = source.Stride;
        for (int x = 0; x < row.Length; x++)
        {
            ReadOnlySpan<float> down = weights.Slice(places[(3 * x) + 2] * Taps, Taps);
            ref readonly float first = ref all.Slice(places[3 * x], ((Taps - 1) * stride) + Taps)[0];
            Vector256<float> even = Vector256<float>.Zero,
                odd = even;
            for (int tap = 0; tap < Taps; tap += 2)
            {
                even += Vector256.LoadUnsafe(in first, (nuint)(tap * stride)) * down[tap];
                odd += Vector256.LoadUnsafe(in first, (nuint)((tap + 1) * stride)) * down[tap + 1];
            }

            row[x] = Vector256.Sum((even + odd) * Table[places[(3 * x) + 1]]);
        }
    }

    private static Vector256<float> WeightsAt(int phase)
    {
        double[] taps =
        [
            .. Enumerable
                .Range(-Before, Taps)
                .Select(tap => tap - ((double)phase / Phases))
                .Select(x => x == 0 ? 1 : double.SinPi(x) * double.SinPi(x / 4) * 4 / (Math.PI * Math.PI * x * x)),
        ];
        double total = taps.Sum();
        return Vector256.Create(Array.ConvertAll(taps, tap => (float)(tap / total)));
    }
}
