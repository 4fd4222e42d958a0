using System.Text.RegularExpressions;

namespace Unsmear.Files.Tiff;

/// <summary>
/// Sorts a page's tags: those that say how its pixels were stored go, and all that describe the picture stay.
/// </summary>
internal static partial class KeptTags
{
    /// <summary>GeoTIFF's scale, tie points, matrix and keys, and the coefficients of a sensor's model.</summary>
    public static readonly int[] Georeferencing = [33550, 33920, 33922, 34264, 34735, 34736, 34737, 50844];

    // Description, maker, model, software, date, artist and copyright, and the directories of EXIF and GPS.
    private static readonly int[] Camera = [270, 271, 272, 305, 306, 315, 33432, Tags.Exif, Tags.Gps];

    // Sizes, codecs, palettes, inks, subsampling, the places of strips and thumbnails, and the blocks that are kept
    // apart.
    private static readonly int[] Storage =
    [
        254,
        255,
        256,
        257,
        258,
        259,
        262,
        263,
        264,
        265,
        266,
        273,
        274,
        277,
        278,
        279,
        280,
        281,
        284,
        288,
        289,
        290,
        291,
        292,
        293,
        301,
        317,
        320,
        322,
        323,
        324,
        325,
        326,
        327,
        328,
        330,
        332,
        333,
        334,
        336,
        338,
        339,
        340,
        341,
        342,
        346,
        347,
        512,
        513,
        514,
        515,
        517,
        518,
        519,
        520,
        521,
        529,
        530,
        531,
        532,
        32995,
        32996,
        32997,
        32998,
        Tags.Icc,
        50674,
    ];

    // These hold places in the old file, or Photoshop's unrestored layers: MetaMorph, Fluoview, Zeiss LSM and
    // Photoshop.
    private static readonly int[] Bound = [33628, 33629, 33630, 33631, 34361, 34362, 34412, 37724];

    private const int LongestCaption = 2000;

    /// <summary>What is written back with a page.</summary>
    public static TiffDirectory Of(TiffDirectory page)
    {
        TiffDirectory kept = page.Where(tag => !Storage.Contains(tag.Code) && !CannotMove(tag));
        return kept[Tags.Description] is { } description && IsOme(description.Text)
            ? kept.With(description.WithText(WithoutOwnName(description.Text)))
            : kept;
    }

    /// <summary>Whether a page has tags that no other file could hold.</summary>
    public static bool AreLost(TiffDirectory page) =>
        page.Entries.Any(tag => !Storage.Contains(tag.Code) && CannotMove(tag));

    /// <summary>Whether a page is one of an OME set that spans several files.</summary>
    public static bool NamesOtherFiles(TiffDirectory kept) =>
        kept[Tags.Description]?.Text is { } text && IsOme(text) && text.Contains("FileName=", StringComparison.Ordinal);

    /// <summary>The tags that an EXIF block can hold too.</summary>
    public static TiffDirectory ForExif(TiffDirectory kept) => kept.Where(IsCameras);

    /// <summary>Whether there is a description of axes and units, or any other tag that only TIFF can hold.</summary>
    public static bool HoldMore(TiffDirectory kept) =>
        kept.Entries.Any(tag =>
            tag.Code == Tags.Description
                ? !IsCameras(tag) && !PlainShape().IsMatch(tag.Text)
                : tag.Code > 32767
                    && !IsCameras(tag)
                    && !Georeferencing.Contains(tag.Code)
                    && tag.Code is not (Tags.NoData or Tags.Iptc)
        );

    // It tells of the pixels' layout, and is no caption.
    private static bool IsStructured(string description) =>
        description.StartsWith("ImageJ=", StringComparison.Ordinal)
        || description.StartsWith('{')
        || IsOme(description);

    private static bool IsCameras(TiffTag tag) =>
        Camera.Contains(tag.Code)
        && (tag.Code != Tags.Description || (tag.Count < LongestCaption && !IsStructured(tag.Text)));

    private static bool CannotMove(TiffTag tag) =>
        Bound.Contains(tag.Code) || (tag.Child is null && tag.Type is TiffTag.Pointer or >= TiffTag.Long8);

    private static bool IsOme(string description) => description.Contains("<OME", StringComparison.Ordinal);

    // OME names the file that holds each plane, which would lead a reader back to the smeared one. With no name, it is
    // the file itself.
    private static string WithoutOwnName(string xml)
    {
        string own = OwnIdentifier().Match(xml).Groups[1].Value;
        bool isAlone = FileReference().Matches(xml).Select(match => match.Groups[1].Value).Distinct().Count() == 1;
        return FileReference().Replace(xml, match => isAlone || match.Groups[1].Value == own ? "" : match.Value);
    }

    [GeneratedRegex("""<OME\b[^>]*\sUUID=["']([^"']*)""", RegexOptions.NonBacktracking)]
    private static partial Regex OwnIdentifier();

    [GeneratedRegex(@"<UUID\b[^>]*>([^<]*)</UUID>", RegexOptions.NonBacktracking)]
    private static partial Regex FileReference();

    [GeneratedRegex("""\A\{"shape": \[[0-9, ]*\]\}\z""")]
    private static partial Regex PlainShape();
}
