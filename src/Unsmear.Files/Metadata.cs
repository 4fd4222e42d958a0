using Unsmear.Files.Tiff;

namespace Unsmear.Files;

/// <summary>What a file says beside its pixels, under the codec library's field names.</summary>
/// <param name="Blocks">The ICC profile and the EXIF, XMP and IPTC blocks.</param>
/// <param name="Texts">
/// The EXIF tags, which the codec library drops from the block unless they are also set one by one.
/// </param>
/// <param name="PixelsPerMillimetre">The resolution across and down.</param>
internal sealed record Metadata(
    IReadOnlyDictionary<string, byte[]> Blocks,
    IReadOnlyDictionary<string, string> Texts,
    (double X, double Y)? PixelsPerMillimetre
)
{
    public const string IccProfile = "icc-profile-data",
        Exif = "exif-data",
        Xmp = "xmp-data",
        Iptc = "iptc-data";

    public static Metadata None { get; } =
        new(new Dictionary<string, byte[]>(), new Dictionary<string, string>(), null);

    /// <summary>For a TIFF, what each page held beside its picture.</summary>
    public IReadOnlyList<TiffPage> TiffPages { get; init; } = [];

    /// <summary>For a PNM file, the count that is white.</summary>
    public int? Maximum { get; init; }

    /// <summary>
    /// Parts that only one format can hold, as they are stored there: JPEG's segments, PNG's chunks, or PNM's comments.
    /// </summary>
    public IReadOnlyList<byte[]> OwnParts { get; init; } = [];

    /// <summary>What the file held that no output will, each as a phrase.</summary>
    public IReadOnlyList<string> Dropped { get; init; } = [];

    /// <summary>Camera, date and GPS as the tags of a TIFF.</summary>
    public TiffDirectory CameraTags =>
        TiffPages is [TiffPage first, ..] ? KeptTags.ForExif(first.Tags)
        : Blocks.TryGetValue(Exif, out byte[]? block) && DirectoryReader.OfExif(block) is { } read
            ? KeptTags.ForExif(read)
        : new TiffDirectory([], isBigEndian: false);

    /// <summary>The IPTC records without the Photoshop resource that a JPEG wraps them in.</summary>
    public byte[]? PlainIptc =>
        !Blocks.TryGetValue(Iptc, out byte[]? block) ? null
        : block is [0x1C, ..] ? block
        : block.AsSpan().IndexOf("8BIM\u0004\u0004\0\0"u8) is >= 0 and int at && at + 12 <= block.Length
            ? [.. block.Skip(at + 12).Take((int)Math.Min(block.Length, TiffTag.Whole(block.AsSpan(at + 8, 4), true)))]
        : null;

    /// <summary>A block, if there is one.</summary>
    public byte[]? BlockToWrite(string name) =>
        !Blocks.TryGetValue(name, out byte[]? block) ? null
        : name == Xmp ? XmpPacket.Upright(block)
        : block;

    /// <summary>The same without pointers to what follows the picture in its file, or signs it.</summary>
    public Metadata WithoutPointers() =>
        Blocks.TryGetValue(Xmp, out byte[]? packet) && XmpPacket.WithoutPointers(packet) is { } plain
            ? this with
            {
                Blocks = new Dictionary<string, byte[]>(Blocks) { [Xmp] = plain },
                Dropped = [.. Dropped, "its XMP's pointers to a motion photo's clip, other pictures or a signature"],
            }
            : this;
}
