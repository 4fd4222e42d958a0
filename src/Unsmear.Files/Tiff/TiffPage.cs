namespace Unsmear.Files.Tiff;

/// <summary>What a page of a TIFF held beside its picture.</summary>
/// <param name="Tags">The tags that describe it.</param>
/// <param name="Size">The size for which they are true.</param>
/// <param name="Type">How its samples were stored.</param>
/// <param name="Extras">What each sample after the colours is: 0 a band, 2 alpha.</param>
/// <param name="Gaps">Its no-data pixels, if it has such a value.</param>
internal sealed record TiffPage(TiffDirectory Tags, Box Size, SampleType Type, long[] Extras, Gaps? Gaps)
{
    public const long Band = 0,
        Alpha = 2;
}
