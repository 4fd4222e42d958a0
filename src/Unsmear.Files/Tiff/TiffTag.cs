using System.Buffers.Binary;
using System.Text;

namespace Unsmear.Files.Tiff;

/// <summary>
/// One entry of a TIFF or EXIF directory. Its bytes stay in the file's order, since some hold structures of their own.
/// </summary>
internal sealed record TiffTag(int Code, int Type, byte[] Bytes, bool IsBigEndian)
{
    public const int Ascii = 2,
        Short = 3,
        Long = 4,
        Rational = 5,
        Undefined = 7,
        Pointer = 13,
        Long8 = 16;

    public int Count => Bytes.Length / SizeOf(Type);

    public string Text => Encoding.Latin1.GetString(Bytes).TrimEnd('\0');

    /// <summary>The directory that it points to, if it is EXIF's, GPS's or their like.</summary>
    public TiffDirectory? Child { get; init; }

    /// <summary>The values of a tag of whole numbers.</summary>
    public long[] Numbers =>
        [.. Enumerable.Range(0, Count).Select(i => Whole(Bytes.AsSpan(i * SizeOf(Type), SizeOf(Type)), IsBigEndian))];

    /// <summary>The bytes in one value; 0 for a type that the format does not know.</summary>
    public static int SizeOf(int type) =>
        type switch
        {
            1 or 2 or 6 or 7 => 1,
            3 or 8 => 2,
            4 or 9 or 11 or 13 => 4,
            5 or 10 or 12 or 16 or 17 or 18 => 8,
            _ => 0,
        };

    public static long Whole(ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        long value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = (value << 8) | bytes[isBigEndian ? i : bytes.Length - 1 - i];
        }

        return value;
    }

    public static byte[] BytesOf(long value, int size, bool isBigEndian)
    {
        var bytes = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        return isBigEndian ? [.. Enumerable.Reverse(bytes[..size])] : bytes[..size];
    }

    /// <summary>A tag of whole numbers; a fraction is two of them.</summary>
    public static TiffTag Of(int code, int type, bool isBigEndian, params IEnumerable<long> values) =>
        new(
            code,
            type,
            [.. values.SelectMany(value => BytesOf(value, type == Rational ? 4 : SizeOf(type), isBigEndian))],
            isBigEndian
        );

    public TiffTag WithText(string text) => this with { Bytes = Encoding.Latin1.GetBytes(text + '\0') };
}

/// <summary>The codes of the tags that are read or written by name.</summary>
internal static class Tags
{
    public const int Subfile = 254,
        Width = 256,
        Height = 257,
        Bits = 258,
        Compression = 259,
        Photometric = 262,
        FillOrder = 266,
        Description = 270;
    public const int StripOffsets = 273,
        Orientation = 274,
        Samples = 277,
        RowsPerStrip = 278,
        StripBytes = 279,
        XResolution = 282,
        YResolution = 283;
    public const int Planar = 284,
        ResolutionUnit = 296,
        Predictor = 317,
        TileWidth = 322,
        TileHeight = 323,
        TileOffsets = 324,
        TileBytes = 325;
    public const int SubDirectories = 330,
        ExtraSamples = 338,
        SampleFormat = 339,
        Xmp = 700,
        Iptc = 33723,
        Exif = 34665,
        Icc = 34675,
        Gps = 34853;
    public const int Interoperability = 40965,
        NoData = 42113;
}
