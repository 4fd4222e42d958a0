namespace Unsmear.Numerics;

/// <summary>Lengths at which the Fourier transform is fast: products of 2, 3 and 5.</summary>
internal static class FftSize
{
    /// <summary>
    /// The shortest good length that is at least <paramref name="least"/> and a multiple of <paramref name="step"/>.
    /// </summary>
    public static int AtLeast(int least, int step = 1)
    {
        int count = Math.Max(1, (least + step - 1) / step);
        while (!IsGood(count))
        {
            count++;
        }

        return count * step;
    }

    public static bool IsGood(int length)
    {
        foreach (int factor in (ReadOnlySpan<int>)[2, 3, 5])
        {
            while (length > 1 && length % factor == 0)
            {
                length /= factor;
            }
        }

        return length == 1;
    }
}
