using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>Local averages and changes of size. The border's pixels repeat outside the plane.</summary>
internal static class Smoothing
{
    public static Plane Gaussian(this Plane source, double sigma)
    {
        int radius = Math.Max(1, (int)Math.Ceiling(2.5 * sigma));
        double[] bell =
        [
            .. Enumerable.Range(-radius, (2 * radius) + 1).Select(i => Math.Exp(-i * i / (2 * sigma * sigma))),
        ];
        double total = bell.Sum();
        return source.Separable([.. bell.Select(weight => (float)(weight / total))]);
    }

    public static Plane BoxMean(this Plane source, int radius) =>
        source.Separable([.. Enumerable.Repeat(1f / ((2 * radius) + 1), (2 * radius) + 1)]);

    /// <summary>Correlates columns, then rows, with an odd number of centred taps.</summary>
    public static Plane Separable(this Plane source, float[] taps)
    {
        var target = Plane.Unset(source.Width, source.Height);
        int radius = taps.Length / 2;
        Work.Rows(source, y =>
        {
            Span<float> padded = Scratch<float>.Take(source.Stride + (2 * radius));
            Span<int> starts = Scratch<int>.Take(taps.Length);
            for (int tap = 0; tap < taps.Length; tap++)
            {
                starts[tap] = Math.Clamp(y + tap - radius, 0, source.Height - 1) * source.Stride;
            }

            Combine(source.Floats, starts, taps, padded.Slice(radius, source.Groups * Lane.Count));
            padded[..radius].Fill(padded[radius]);
            padded[(radius + source.Width)..].Fill(padded[radius + source.Width - 1]);
            for (int tap = 0; tap < taps.Length; tap++)
            {
                starts[tap] = tap;
            }

            Combine(padded, starts, taps, MemoryMarshal.Cast<Lanes, float>(target.Vectors(y)));
        });
        return target;
    }

    /// <summary>The mean of each whole block of <paramref name="factor"/> pixels a side.</summary>
    public static Plane Pooled(this Plane source, int factor) =>
        factor == 1
            ? source
            : Recycling.Only(() => PoolRows(PoolRows(source, factor).Transposed(), factor).Transposed());

    /// <summary>Linear interpolation about the centre, widened when shrinking so that nothing aliases.</summary>
    public static Plane Scaled(this Plane source, double scale, int width, int height) =>
        source.Scaled((scale, scale), width, height);

    /// <inheritdoc cref="Scaled(Plane, double, int, int)"/>
    public static Plane Scaled(this Plane source, (double X, double Y) scale, int width, int height) =>
        Recycling.Only(() =>
            scale.Y > 1
                ? ScaleRows(ScaleRows(source.Transposed(), scale.X, width).Transposed(), scale.Y, height)
                : ScaleRows(ScaleRows(source, scale.Y, height).Transposed(), scale.X, width).Transposed()
        );

    public static Plane Scaled(this Plane source, double scale) =>
        source.Scaled(scale, Math.Max(1, (int)(source.Width * scale)), Math.Max(1, (int)(source.Height * scale)));

    private static Plane PoolRows(Plane source, int factor)
    {
        int count = Math.Min(factor, source.Height);
        var target = Plane.Unset(source.Width, source.Height / count);
        (int[] starts, float[] weights) = (
            [.. Enumerable.Range(0, count).Select(row => row * source.Stride)],
            [.. Enumerable.Repeat(1f / count, count)]
        );
        Work.Rows(source.Width * count, target.Height, y =>
            Combine(
                source.Floats[(y * count * source.Stride)..],
                starts,
                weights,
                MemoryMarshal.Cast<Lanes, float>(target.Vectors(y))
            )
        );
        return target;
    }

    private static Plane ScaleRows(Plane source, double scale, int height)
    {
        var target = Plane.Unset(source.Width, height);
        double radius = Math.Max(1, 1 / scale);
        Work.Rows(target, y =>
        {
            double centre = ((y - ((height - 1) / 2.0)) / scale) + ((source.Height - 1) / 2.0),
                total = 0;
            int first = (int)Math.Ceiling(centre - radius),
                count = (int)Math.Floor(centre + radius) + 1 - first;
            Span<int> starts = Scratch<int>.Take(count);
            Span<float> weights = Scratch<float>.Take(count);
            for (int i = 0; i < count; i++)
            {
                total += radius - Math.Abs(first + i - centre);
            }

            for (int i = 0; i < count; i++)
            {
                starts[i] = Math.Clamp(first + i, 0, source.Height - 1) * source.Stride;
                weights[i] = (float)((radius - Math.Abs(first + i - centre)) / total);
            }

            Combine(source.Floats, starts, weights, MemoryMarshal.Cast<Lanes, float>(target.Vectors(y)));
        });
        return target;
    }

    // The weighted sum of runs that start at rising places. Two vectors at a time hide the adder's delay.
    private static void Combine(
        ReadOnlySpan<float> from,
        ReadOnlySpan<int> starts,
        ReadOnlySpan<float> weights,
        Span<float> to
    )
    {
        ref float first = ref MemoryMarshal.GetReference(from[..(starts[^1] + to.Length)]);
        for (int at = 0; at < to.Length; at += 2 * Lane.Count)
        {
            int next = Math.Min(at + Lane.Count, to.Length - Lane.Count);
            Lanes one = Lanes.Zero,
                other = Lanes.Zero;
            for (int i = 0; i < starts.Length; i++)
            {
                var weight = Lane.Of(weights[i]);
                one = Lane.MulAdd(Vector512.LoadUnsafe(ref first, (nuint)(starts[i] + at)), weight, one);
                other = Lane.MulAdd(Vector512.LoadUnsafe(ref first, (nuint)(starts[i] + next)), weight, other);
            }

            Lane.Store(one, to, at);
            Lane.Store(other, to, next);
        }
    }
}
