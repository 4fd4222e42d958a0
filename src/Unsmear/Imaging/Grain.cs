namespace Unsmear.Imaging;

/// <summary>Quick statistics of a plane's finest detail, from a spread of its rows.</summary>
internal static class Grain
{
    private const int RowsSampled = 48;

    /// <summary>
    /// A rough standard deviation of white noise that needs no knowledge of the blur: the median size of the second
    /// difference taken both across and down, which smooth and smeared detail barely reaches.
    /// </summary>
    public static float Noise(Plane plane)
    {
        // The filter's weights have norm 6, and the median size of a normal value is 0.6745 deviations.
        const float MedianOfUnitNoise = 6 * 0.6745f;
        if (plane.Width < 3 || plane.Height < 3)
        {
            return 0;
        }

        int step = Math.Max(1, plane.Height / RowsSampled);
        using Recycling scope = Recycling.Open();
        var sizes = Plane.Unset(plane.Width - 2, ((plane.Height - 3) / step) + 1);
        for (int row = 0; row < sizes.Height; row++)
        {
            Span<Lanes> to = sizes.Vectors(row);
            for (int line = 0; line < 3; line++)
            {
                int y = (row * step) + line;
                Span<Lanes> left = plane.Vectors(y),
                    middle = plane.Vectors(y, 1),
                    right = plane.Vectors(y, 2);
                for (int i = 0; i < to.Length; i++)
                {
                    Lanes bend = left[i] - (middle[i] * 2) + right[i];
                    to[i] =
                        line == 0 ? bend
                        : line == 1 ? to[i] - (bend * 2)
                        : Lane.Abs(to[i] + bend);
                }
            }
        }

        // Flat areas, burnt out or drawn, say nothing about the noise elsewhere.
        double flat = sizes.ShareBelow(1e-6f);
        return Quantile(sizes, flat > 0.3 ? (flat + 0.85) / 2 : 0.5) / MedianOfUnitNoise;
    }

    /// <summary>The value that this share of a non-negative plane lies below, to within a few per cent.</summary>
    public static float Quantile(Plane plane, double share)
    {
        double low = Math.Log(1e-12),
            high = Math.Log(1e6);
        for (int halving = 0; halving < 10; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = plane.ShareBelow((float)Math.Exp(middle)) < share ? (middle, high) : (low, middle);
        }

        return (float)Math.Exp((low + high) / 2);
    }

    /// <summary>Whether every sampled value is a whole number of 255ths.</summary>
    public static bool IsEightBit(Plane plane)
    {
        for (int y = 0; y < plane.Height; y += Math.Max(1, plane.Height / RowsSampled))
        {
            Span<Lanes> row = plane.Vectors(y);
            Lanes farthest = Off(row[^1]) & plane.Inside(row.Length - 1);
            foreach (Lanes values in row[..^1])
            {
                farthest = Lane.Max(farthest, Off(values));
            }

            if (Vector512.GreaterThanAny(farthest, Lane.Of(1e-3f)))
            {
                return false;
            }
        }

        return true;

        [System.Runtime.CompilerServices.MethodImpl(Lane.Inline)]
        static Lanes Off(Lanes value) => Lane.Abs((value * 255) - Vector512.Round(value * 255));
    }
}
