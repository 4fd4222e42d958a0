namespace Unsmear.Files;

/// <summary>Tells formats apart: by content when reading, and by extension when writing.</summary>
internal static class Formats
{
    public const int HeadLength = 132;

    public const string Convert = "; convert it to PNG or TIFF first, for example with";

    private static readonly string[] RawExtensions =
    [
        ".dng",
        ".nef",
        ".nrw",
        ".arw",
        ".cr2",
        ".cr3",
        ".orf",
        ".rw2",
        ".raf",
        ".pef",
        ".srw",
        ".3fr",
        ".crw",
        ".dcr",
        ".erf",
        ".fff",
        ".iiq",
        ".kdc",
        ".mef",
        ".mos",
        ".mrw",
        ".rwl",
        ".sr2",
        ".srf",
        ".x3f",
    ];

    // How the raw files of Fujifilm, Olympus, Panasonic, Minolta, Sigma, ARRI and early Canon begin.
    private static readonly string[] RawStarts =
    [
        "FUJIFILM",
        "IIRO",
        "IIRS",
        "MMOR",
        "IIU\0",
        "\0MRM",
        "FOVb",
        "ARRI",
        "II\u001a\0\0\0HEAPCCDR",
    ];

    public static UnsmearException RawRefusal => new($"This is a camera raw file{Convert} `dcraw -T -6` or darktable.");

    public static PictureFormat OfContent(ReadOnlySpan<byte> head, string name) =>
        Recognised(head, name)
        ?? throw new UnsmearException(
            ErrorCode.Unsupported,
            "This is not a picture in a known format (PNG, JPEG, TIFF, WebP, BMP, PNM, GIF, AVIF or HEIC)."
        );

    public static bool IsHeic(ReadOnlySpan<byte> head) => Holds(head, 4, "ftyphei"u8) || Holds(head, 4, "ftyphev"u8);

    /// <summary>The format that a file begins as; null if that is no picture's.</summary>
    /// <exception cref="UnsmearException">It is a picture that is not read.</exception>
    public static PictureFormat? Recognised(ReadOnlySpan<byte> head, string name) =>
        head switch
        {
            [] => throw new UnsmearException(ErrorCode.Damaged, "The file is empty."),
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => PictureFormat.Png,
            [0xFF, 0xD8, 0xFF, ..] => PictureFormat.Jpeg,
            [(byte)'B', (byte)'M', ..] => PictureFormat.Bmp,
            [(byte)'P', >= (byte)'1' and <= (byte)'6', <= 32 or (byte)'#', ..] => PictureFormat.Pnm,
            [(byte)'P', (byte)'f' or (byte)'F', <= 32, ..] => PictureFormat.Pfm,
            _ when head.StartsWith("GIF8"u8) => PictureFormat.Gif,
            _ when head.StartsWith("RIFF"u8) && Holds(head, 8, "WEBP"u8) => PictureFormat.WebP,
            _ when Holds(head, 4, "ftypcrx"u8) || StartsAsRaw(System.Text.Encoding.Latin1.GetString(head)) =>
                throw RawRefusal,

            // Most raw files are TIFFs whose first page is a thumbnail, which would pass for the picture.
            [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] => Holds(
                head,
                8,
                "CR\u0002"u8
            )
            || Holds(head, 8, "IIII"u8)
            || Holds(head, 8, "MMMM"u8)
            || RawExtensions.Contains(Extension(name))
                ? throw RawRefusal
                : PictureFormat.Tiff,
            _ when IsHeic(head) => PictureFormat.Heif,
            _ when Holds(head, 4, "ftypavis"u8) || Holds(head, 4, "ftypmsf1"u8) => throw new UnsmearException(
                ErrorCode.Unsupported,
                "This is an animated AVIF or HEIF file; save its frames apart first, "
                    + "for example with `ffmpeg -i in.avif frames/%04d.png`."
            ),
            _ when Holds(head, 4, "ftypavi"u8) || Holds(head, 4, "ftypmif1"u8) => PictureFormat.Heif,
            _ => OtherKinds.Refusal(head) is { } refusal ? throw refusal : null,
        };

    /// <summary>The format to write under this name, if its extension names one.</summary>
    public static PictureFormat? OfName(string name) =>
        Extension(name) switch
        {
            ".png" => PictureFormat.Png,
            ".jpg" or ".jpeg" or ".jpe" or ".jfif" => PictureFormat.Jpeg,
            ".tif" or ".tiff" => PictureFormat.Tiff,
            ".webp" => PictureFormat.WebP,
            ".bmp" or ".dib" => PictureFormat.Bmp,
            ".pgm" or ".ppm" or ".pnm" => PictureFormat.Pnm,
            ".pfm" => PictureFormat.Pfm,
            _ => null,
        };

    /// <summary>Whether a file in a folder is meant as a picture, even one that will be refused.</summary>
    public static bool IsPictureName(string name) =>
        !Path.GetFileName(name).StartsWith('.')
        && (
            OfName(name) is not null
            || Extension(name) is ".gif" or ".pbm" or ".avif" or ".heic" or ".heif" or ".jxl"
            || RawExtensions.Contains(Extension(name))
        );

    /// <summary>
    /// The name itself if it names a format that can be written, or else the name with PNG's extension.
    /// </summary>
    public static string WritableName(string name) =>
        OfName(name) is not null ? name
        : IsPictureName(name) ? Path.ChangeExtension(name, ".png")
        : name + ".png";

    public static PictureFormat Writable(PictureFormat format) =>
        format is PictureFormat.Gif or PictureFormat.Heif ? PictureFormat.Png : format;

    private static bool StartsAsRaw(string head) =>
        RawStarts.Any(start => head.StartsWith(start, StringComparison.Ordinal));

    private static string Extension(string name) => Path.GetExtension(name).ToLowerInvariant();

    private static bool Holds(ReadOnlySpan<byte> head, int at, ReadOnlySpan<byte> mark) =>
        head.Length > at && head[at..].StartsWith(mark);
}
