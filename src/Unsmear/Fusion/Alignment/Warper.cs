using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Samples planes through a homography or a flow with Lanczos's window of eight taps. A cubic would dull the finest
/// detail by a third at half a pixel, and by nothing at a whole one, so that aligned frames would not agree.
/// </summary>
internal static class Warper
{
    private const int Taps = 8,
        Before = 3,
        PhaseBits = 7,
        Phases = 1 << PhaseBits;

    private static readonly Vector256<float>[] Table = [.. Enumerable.Range(0, Phases + 1).Select(WeightsAt)];

    /// <summary>Planes whose pixel p holds the sources' values at p mapped. Beyond them the border repeats.</summary>
    public static Plane[] Sampled(Plane[] sources, Homography map, int width, int height) =>
        Recycling.Only(() => Sampled(sources, Places(map, width, height, null)));

    /// <summary>The same for any place of each pixel.</summary>
    public static Plane[] Sampled(Plane[] sources, (Plane X, Plane Y) places)
    {
        // A rim of repeated pixels spares the loop any test of its own.
        Box padded = Needed(places, sources[0].Bounds).Grown(Taps, Taps);
        Plane[] targets = Array.ConvertAll(sources, _ => Plane.Unset(places.X.Width, places.X.Height));
        using Recycling scope = Recycling.Open();
        Plane[] rimmed = Array.ConvertAll(sources, each =>
            each.Window(padded.X, padded.Y, padded.Width, padded.Height)
        );
        Work.Rows(Taps * places.X.Width, places.X.Height, y =>
        {
            Span<Vector512<int>> starts = Scratch<Vector512<int>>.Take(3 * places.X.Groups);
            Locate(places.X.Vectors(y), places.Y.Vectors(y), padded, rimmed[0].Stride, starts);
            for (int channel = 0; channel < sources.Length; channel++)
            {
                SampleRow(rimmed[channel], MemoryMarshal.Cast<Vector512<int>, int>(starts), targets[channel].Row(y));
            }
        });
        return targets;
    }

    /// <summary>Where each pixel lies once it is moved by a flow, if there is one, and then mapped.</summary>
    public static (Plane X, Plane Y) Places(Homography map, int width, int height, DenseFlow? flow)
    {
        float[] m = Array.ConvertAll(map.Matrix, value => (float)value);
        (Plane across, Plane down) = (Plane.Unset(width, height), Plane.Unset(width, height));
        Work.Rows(across, row =>
        {
            Span<Lanes> toX = across.Vectors(row),
                toY = down.Vectors(row),
                byX = flow is null ? [] : flow.X.Vectors(row),
                byY = flow is null ? [] : flow.Y.Vectors(row);
            for (int group = 0; group < toX.Length; group++)
            {
                (Lanes x, Lanes y) = (Ramp(group * Count), Of(row));
                (x, y) = flow is null ? (x, y) : (x + byX[group], y + byY[group]);
                Lanes scale = Lanes.One / (Row(6, x, y) + Of(1e-12f));
                (toX[group], toY[group]) = (Row(0, x, y) * scale, Row(3, x, y) * scale);
            }
        });
        return (across, down);

        Lanes Row(int first, Lanes x, Lanes y) =>
            MulAdd(x, Of(m[first]), MulAdd(y, Of(m[first + 1]), Of(m[first + 2])));
    }

    /// <summary>The box of a picture that holds these places, or its pixels that are nearest to them.</summary>
    public static Box Needed((Plane X, Plane Y) places, Box picture)
    {
        ((float left, float right), (float top, float bottom)) = (places.X.Range(), places.Y.Range());
        (int x, int y) = (Whole(left, picture.Width), Whole(top, picture.Height));
        return new Box(
            x,
            y,
            Math.Max(1, Whole(right + 1, picture.Width) + 1 - x),
            Math.Max(1, Whole(bottom + 1, picture.Height) + 1 - y)
        );

        static int Whole(float place, int side) => Math.Clamp((int)place, 0, side - 1);
    }

    /// <summary>Sets each pixel from the place that it is mapped to.</summary>
    public static Plane Drawn(Homography map, int width, int height, Func<Lanes, Lanes, Lanes> formula) =>
        Recycling.Only(() =>
        {
            (Plane x, Plane y) = Places(map, width, height, null);
            return x.Set(x, y, formula);
        });

    /// <summary>
    /// 1 where a pixel is mapped onto a picture of this size, falling to 0 within a pixel outside it.
    /// </summary>
    public static Plane Inside(Homography map, Box picture, int width, int height) =>
        Recycling.Only(() => Inside(Places(map, width, height, null), picture));

    /// <inheritdoc cref="Inside(Homography, Box, int, int)"/>
    public static Plane Inside((Plane X, Plane Y) places, Box picture) =>
        places.X.Map(places.Y, (x, y) =>
            Clamp(Min(Min(x, Of(picture.Width - 1) - x), Min(y, Of(picture.Height - 1) - y)) * 2 + Of(1.6f), 0, 1)
        );

    // For the pixels of a row, in three runs: where their taps start, their phases across, and those down.
    private static void Locate(Span<Lanes> xs, Span<Lanes> ys, Box source, int stride, Span<Vector512<int>> starts)
    {
        for (int i = 0; i < xs.Length; i++)
        {
            (Vector512<int> u, Vector512<int> v) = (
                Fixed(xs[i], source.X, source.Width),
                Fixed(ys[i], source.Y, source.Height)
            );
            starts[i] = ((v >> PhaseBits) * stride) + (u >> PhaseBits);
            (starts[xs.Length + i], starts[(2 * xs.Length) + i]) = (
                u & Vector512.Create(Phases - 1),
                v & Vector512.Create(Phases - 1)
            );
        }

        static Vector512<int> Fixed(Lanes place, int first, int side) =>
            Vector512.Clamp(
                Vector512.ConvertToInt32(MulAdd(place - Of(first + Before), Of(Phases), Of(0.5f))),
                Vector512<int>.Zero,
                Vector512.Create((side - Taps) * Phases)
            );
    }

    private static void SampleRow(Plane source, Span<int> places, Span<float> row)
    {
        ref float all = ref MemoryMarshal.GetReference(source.Floats),
            weights = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Vector256<float>, float>(Table.AsSpan()));
        (nuint stride, int run) = ((nuint)source.Stride, places.Length / 3);

        // Locate has clamped every place, so no load needs a check of its own.
        for (int x = 0; x < row.Length; x++)
        {
            ref float first = ref Unsafe.Add(ref all, places[x]),
                down = ref Unsafe.Add(ref weights, places[(2 * run) + x] * Taps);
            Vector256<float> upper = Four(ref first, stride, ref down),
                lower = Four(ref Unsafe.Add(ref first, 4 * stride), stride, ref Unsafe.Add(ref down, 4)),
                taps = (upper + lower) * Vector256.LoadUnsafe(ref weights, (nuint)(places[run + x] * Taps));
            row[x] = Vector128.Sum(taps.GetLower() + taps.GetUpper());
        }
    }

    [MethodImpl(Inline)]
    private static Vector256<float> Four(ref float first, nuint stride, ref float weights)
    {
        Vector256<float> sum = Vector256.LoadUnsafe(ref first) * weights;
        sum = Vector256.MultiplyAddEstimate(
            Vector256.LoadUnsafe(ref first, stride),
            Vector256.Create(Unsafe.Add(ref weights, 1)),
            sum
        );
        sum = Vector256.MultiplyAddEstimate(
            Vector256.LoadUnsafe(ref first, 2 * stride),
            Vector256.Create(Unsafe.Add(ref weights, 2)),
            sum
        );
        return Vector256.MultiplyAddEstimate(
            Vector256.LoadUnsafe(ref first, 3 * stride),
            Vector256.Create(Unsafe.Add(ref weights, 3)),
            sum
        );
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
