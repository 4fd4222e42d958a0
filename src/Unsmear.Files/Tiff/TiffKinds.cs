using System.Globalization;
using System.Text.RegularExpressions;

namespace Unsmear.Files.Tiff;

/// <summary>Knows the files that are TIFFs in form, but whose pages are not what they hold.</summary>
internal static partial class TiffKinds
{
    private const int ImageDepth = 32997,
        MetaMorphPlanes = 33629;

    // The colour filter's pattern, and DNG's version and private data.
    private static readonly int[] RawTags = [33421, 33422, 50706, 50740];

    // Sensor data as a mosaic and as linear values; the codecs of Kodak, Sony, Epson, Samsung, Nikon and Pentax.
    private static readonly long[] RawPhotometrics = [32803, 34892],
        RawCodecs = [262, 65000, 32767, 32769, 32770, 32772, 34713, 65535];

    /// <summary>Whether a page is only a smaller copy of another, or its mask.</summary>
    public static bool IsAuxiliary(TiffDirectory page) => (page.Number(Tags.Subfile) & 5) != 0;

    /// <exception cref="UnsmearException">
    /// The file is a camera's raw one, or a stack whose planes are not pages.
    /// </exception>
    public static void RefuseOthers(IReadOnlyList<TiffDirectory> pages)
    {
        TiffDirectory first = pages[0];
        bool hidesPicture = first.Below.Any(below => below.Number(Tags.Width) > first.Number(Tags.Width));
        if (hidesPicture || pages.Concat(pages.SelectMany(page => page.Below)).Any(IsRaw))
        {
            throw Formats.RawRefusal;
        }

        string description = first[Tags.Description]?.Text ?? "";
        long planes = Math.Max(first.Number(ImageDepth), first[MetaMorphPlanes]?.Count ?? 0);
        planes = ImageJCount().Match(description) is { Success: true } count
            ? long.Parse(count.Groups[1].Value, CultureInfo.InvariantCulture)
            : planes;
        if (planes > pages.Count || first.Number(ImageDepth) > 1 || Truncated().IsMatch(description))
        {
            throw new UnsmearException(
                ErrorCode.Unsupported,
                "This is a stack whose frames are not stored as pages; save it with one page a frame first, "
                    + "for example as OME-TIFF."
            );
        }
    }

    private static bool IsRaw(TiffDirectory page) =>
        page.Has(RawTags)
        || RawPhotometrics.Contains(page.Number(Tags.Photometric))
        || RawCodecs.Contains(page.Number(Tags.Compression));

    [GeneratedRegex(@"\A(?:ImageJ|SCIFIO)=.*?^images=([0-9]{1,9})", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex ImageJCount();

    [GeneratedRegex("""\A\{"shape".*"truncated": true""")]
    private static partial Regex Truncated();
}
