namespace Unsmear.Files.Tiff;

/// <summary>The tags of one page of a TIFF, or of an EXIF block, which has the same form.</summary>
internal sealed class TiffDirectory(IEnumerable<TiffTag> tags, bool isBigEndian)
{
    private const int EntryLength = 12;

    public IReadOnlyList<TiffTag> Entries { get; } = [.. tags.DistinctBy(tag => tag.Code).OrderBy(tag => tag.Code)];

    public bool IsBigEndian => isBigEndian;

    /// <summary>Further pictures that hang from this one: a pyramid's levels, or a raw file's sensor data.</summary>
    public IReadOnlyList<TiffDirectory> Below { get; init; } = [];

    /// <summary>The bytes that <see cref="Write"/> takes.</summary>
    public long Length => 6 + Entries.Sum(tag => EntryLength + (tag.Child?.Length ?? OutsideLength(tag)));

    public TiffTag? this[int code] => Entries.FirstOrDefault(tag => tag.Code == code);

    public static byte[] Header(bool isBigEndian) => isBigEndian ? [.. "MM\0*\0\0\0\b"u8] : [.. "II*\0\b\0\0\0"u8];

    public bool Has(params int[] codes) => Entries.Any(tag => codes.Contains(tag.Code));

    public long Number(int code, long otherwise = 0) => this[code]?.Numbers is [long first, ..] ? first : otherwise;

    public TiffDirectory Where(Func<TiffTag, bool> keeps) => new(Entries.Where(keeps), isBigEndian);

    /// <summary>The same with these tags in place of any of their codes.</summary>
    public TiffDirectory With(params IEnumerable<TiffTag> others) => new(others.Concat(Entries), isBigEndian);

    public TiffTag Tag(int code, int type, params IEnumerable<long> values) =>
        TiffTag.Of(code, type, isBigEndian, values);

    /// <summary>Writes the entries, then the values and directories that do not fit in them.</summary>
    /// <param name="stream">Where to write.</param>
    /// <param name="at">The place in the file.</param>
    /// <param name="next">The place of the next page; 0 for none.</param>
    public void Write(Stream stream, long at, long next)
    {
        long outside = at + 6 + (EntryLength * Entries.Count);
        var places = new List<long>();
        Put(Entries.Count, 2);
        foreach (TiffTag tag in Entries)
        {
            long length = tag.Child?.Length ?? OutsideLength(tag);
            Put(tag.Code, 2);
            Put(tag.Child is null ? tag.Type : TiffTag.Long, 2);
            Put(tag.Child is null ? tag.Count : 1, 4);
            stream.Write(
                length > 0
                    ? TiffTag.BytesOf(outside, 4, isBigEndian)
                    : [.. tag.Bytes, .. new byte[4 - tag.Bytes.Length]]
            );
            places.Add(outside);
            outside += length;
        }

        Put(next, 4);
        foreach ((TiffTag tag, long place) in Entries.Zip(places))
        {
            tag.Child?.Write(stream, place, 0);
            stream.Write(
                tag.Child is null && OutsideLength(tag) > 0 ? [.. tag.Bytes, .. new byte[tag.Bytes.Length % 2]] : []
            );
        }

        void Put(long value, int size) => stream.Write(TiffTag.BytesOf(value, size, isBigEndian));
    }

    private static long OutsideLength(TiffTag tag) =>
        tag.Bytes.Length <= 4 ? 0 : tag.Bytes.Length + (tag.Bytes.Length % 2);
}
