namespace Unsmear.Files.Tiff;

/// <summary>Reads the directories of a TIFF, a BigTIFF or an EXIF block, and no pixels.</summary>
internal sealed class DirectoryReader
{
    public const int MostPages = 10_000;

    private const int MostEntries = 4096,
        DeepestChild = 3,
        MostBelow = 64;

    private readonly Stream stream;
    private readonly bool isBigEndian;
    private readonly int offsetSize;
    private readonly HashSet<long> visited = [];

    // Tags may share their bytes, but a file that makes us read itself many times over is not honest.
    private long allowance;

    private DirectoryReader(Stream stream)
    {
        (this.stream, allowance, stream.Position) = (stream, (4 * stream.Length) + (1 << 20), 0);
        byte[] head = Take(4);
        isBigEndian = head[0] == 'M';
        offsetSize = TiffTag.Whole(head.AsSpan(2), isBigEndian) == 43 ? 8 : 4;
    }

    /// <summary>The directory of every page.</summary>
    /// <exception cref="UnsmearException">The directories are damaged, or too many.</exception>
    /// <exception cref="EndOfStreamException">One lies beyond the end.</exception>
    public static List<TiffDirectory> Pages(Stream stream)
    {
        var reader = new DirectoryReader(stream);
        var pages = new List<TiffDirectory>();
        stream.Position = reader.offsetSize;
        for (long at = reader.Whole(reader.offsetSize); at != 0 && !reader.visited.Contains(at); )
        {
            pages.Add(
                pages.Count < MostPages
                    ? reader.Read(at, 0, out at)
                    : throw new UnsmearException(
                        ErrorCode.TooLarge,
                        $"The file has too many pages; at most {MostPages} are read."
                    )
            );
        }

        return pages.Count > 0 ? pages : throw Damaged();
    }

    /// <summary>The first directory of an EXIF block; null if it cannot be read.</summary>
    public static TiffDirectory? OfExif(byte[] block)
    {
        int start = block.AsSpan().StartsWith("Exif\0\0"u8) ? 6 : 0;
        using var stream = new MemoryStream(block, start, block.Length - start);
        try
        {
            var reader = new DirectoryReader(stream);
            return reader.Read(reader.Whole(4), 0, out _);
        }
        catch (Exception error) when (error is UnsmearException or EndOfStreamException)
        {
            return null;
        }
    }

    private static UnsmearException Damaged() =>
        new(ErrorCode.Damaged, "The TIFF file is damaged: its list of tags cannot be read.");

    private TiffDirectory Read(long at, int depth, out long next)
    {
        visited.Add(at);
        stream.Position = at > 0 && at < stream.Length ? at : throw new EndOfStreamException();
        long count = Whole(offsetSize == 8 ? 8 : 2);
        byte[] entries = count is >= 0 and <= MostEntries ? Take(count * (4 + (2 * offsetSize))) : throw Damaged();
        next = stream.Position + offsetSize <= stream.Length ? Whole(offsetSize) : 0;
        TiffTag[] tags = [.. entries.Chunk(4 + (2 * offsetSize)).Select(TagOf).OfType<TiffTag>()];
        return new TiffDirectory(tags.Select(WithChild).OfType<TiffTag>(), isBigEndian)
        {
            Below =
            [
                .. tags.Where(tag => tag.Code == Tags.SubDirectories)
                    .Take(1)
                    .SelectMany(tag => tag.Numbers.Take(MostBelow))
                    .Select(Child)
                    .OfType<TiffDirectory>(),
            ],
        };

        TiffTag? WithChild(TiffTag tag) =>
            tag.Code is not (Tags.Exif or Tags.Gps or Tags.Interoperability) ? tag
            : tag.Numbers is [long place] && Child(place) is { } child ? tag with { Child = child }
            : null;

        // Damage to what describes the picture is no reason to refuse the picture.
        TiffDirectory? Child(long place)
        {
            try
            {
                return depth < DeepestChild && place > 0 ? Read(place, depth + 1, out _) : null;
            }
            catch (Exception error) when (error is EndOfStreamException or UnsmearException && allowance > 0)
            {
                return null;
            }
        }
    }

    // Null for a tag of an unknown type or outside the file, which every reader skips.
    private TiffTag? TagOf(byte[] entry)
    {
        (int code, int type, long count) = ((int)Field(0, 2), (int)Field(2, 2), Field(4, offsetSize));
        long length = count * TiffTag.SizeOf(type),
            place = Field(4 + offsetSize, offsetSize);
        if (
            count is < 1 or > int.MaxValue / 8
            || length == 0
            || (length > offsetSize && (place < 0 || place > stream.Length - length))
        )
        {
            return null;
        }

        stream.Position = length > offsetSize ? place : 0;
        return new TiffTag(
            code,
            type,
            length > offsetSize ? Take(length) : entry.AsSpan(4 + offsetSize, (int)length).ToArray(),
            isBigEndian
        );

        long Field(int start, int size) => TiffTag.Whole(entry.AsSpan(start, size), isBigEndian);
    }

    private long Whole(int size) => TiffTag.Whole(Take(size), isBigEndian);

    private byte[] Take(long length)
    {
        var bytes = (allowance -= length) > 0 ? new byte[length] : throw Damaged();
        stream.ReadExactly(bytes);
        return bytes;
    }
}
