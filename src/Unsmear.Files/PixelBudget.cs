using System.Globalization;

namespace Unsmear.Files;

/// <summary>Refuses a file from its header, before anything is allocated for it.</summary>
/// <param name="limit">The most pixels over all pages.</param>
/// <param name="admit">Told the pixels of each page that passes, and may wait until there is memory for them.</param>
internal sealed class PixelBudget(long? limit, Action<long>? admit = null)
{
    // Rows are padded to whole vectors, so a very narrow picture takes the memory of a wider one.
    private const int NarrowestCounted = 32;

    // A plane is one array.
    private const long LargestPlane = 2_000_000_000;

    private const int LongestSide = 1_000_000;

    private readonly long limit = limit ?? PictureFile.DefaultPixelLimit;
    private long spent;

    public void Spend(long width, long height)
    {
        if (
            width is < 1 or > LongestSide
            || height is < 1 or > LongestSide
            || (width + NarrowestCounted) * height > LargestPlane
        )
        {
            throw new UnsmearException(
                ErrorCode.Damaged,
                $"The header gives a size of {width}x{height}; "
                    + $"a picture has from 1 to {LongestSide} pixels a side, and under {LargestPlane} in all."
            );
        }

        bool first = spent == 0;
        spent += Math.Max(width, NarrowestCounted) * height;
        if (spent > limit)
        {
            throw new UnsmearException(
                ErrorCode.TooLarge,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{(first ? $"The picture is {width}x{height}" : "The pages together are")}, "
                        + $"over the limit of {limit / 1e6:0.######} megapixels; `pixelLimit` raises it."
                )
            );
        }

        admit?.Invoke(width * height);
    }
}
