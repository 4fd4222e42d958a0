using System.IO.Compression;
using System.Text;

namespace Unsmear.Tests.Files;

/// <summary>Writes and reads TIFF directories without the product's code.</summary>
internal sealed class MadeTiff(bool bigEndian = false)
{
    private readonly List<byte> bytes = [.. bigEndian ? "MM\0*\0\0\0\0"u8 : "II*\0\0\0\0\0"u8];
    private int link = 4;

    public byte[] Bytes => [.. bytes];

    /// <summary>The tags of every page by code, and the page's one strip under the code 0.</summary>
    public static List<Dictionary<int, byte[]>> Pages(byte[] file)
    {
        var pages = new List<Dictionary<int, byte[]>>();
        for (int at = Whole(4, 4); at != 0; at = Whole(at + 2 + (12 * Whole(at, 2)), 4))
        {
            int[] entries = [.. Enumerable.Range(0, Whole(at, 2)).Select(i => at + 2 + (12 * i))];
            Dictionary<int, byte[]> page = entries.ToDictionary(entry => Whole(entry, 2), Value);
            page[0] = file.AsSpan(
                    Whole(entries.Single(entry => Whole(entry, 2) == 273) + 8, 4),
                    Whole(entries.Single(entry => Whole(entry, 2) == 279) + 8, 4)
                )
                .ToArray();
            pages.Add(page);
        }

        return pages;

        int Whole(int at, int size) =>
            (file[0] == 'M' ? file[at..(at + size)] : Enumerable.Reverse(file[at..(at + size)])).Aggregate(
                0,
                (sum, next) => (sum << 8) | next
            );

        byte[] Value(int entry) =>
            Whole(entry + 4, 4) * SizeOf(Whole(entry + 2, 2)) is var length && length > 4
                ? file.AsSpan(Whole(entry + 8, 4), length).ToArray()
                : file.AsSpan(entry + 8, length).ToArray();
    }

    public static byte[] Deflated(byte[] plain)
    {
        using var packed = new MemoryStream();
        using (var stream = new ZLibStream(packed, CompressionLevel.Fastest))
        {
            stream.Write(plain);
        }

        return packed.ToArray();
    }

    /// <summary>A value in this file's byte order.</summary>
    public byte[] Encoded(object value) =>
        value switch
        {
            string text => Encoding.UTF8.GetBytes(text + '\0'),
            byte[] raw => raw,
            Array list => [.. list.Cast<object>().SelectMany(Encoded)],
            _ => BytesOf(value) is var own && bigEndian ? [.. Enumerable.Reverse(own)] : BytesOf(value),
        };

    /// <summary>Adds data anywhere, and returns its place.</summary>
    public uint Put(byte[] data)
    {
        bytes.AddRange([.. data, .. new byte[data.Length % 2]]);
        return (uint)(bytes.Count - data.Length - (data.Length % 2));
    }

    /// <summary>
    /// Adds a page of one strip. Later tags win; a pair of <c>uint</c> under a resolution's code is a fraction.
    /// </summary>
    public MadeTiff Page(
        int width,
        int height,
        int bits,
        int samples,
        byte[] pixels,
        params (int Code, object Value)[] tags
    )
    {
        (int, object)[] usual =
        [
            (256, (uint)width),
            (257, (uint)height),
            (258, Enumerable.Repeat((ushort)bits, samples).ToArray()),
            (259, (ushort)1),
            (262, (ushort)(samples < 3 ? 1 : 2)),
            (273, Put(pixels)),
            (277, (ushort)samples),
            (278, (uint)height),
            (279, (uint)pixels.Length),
        ];
        uint at = Directory([
            .. tags,
            .. usual.Where(tag => !tags.Any(own => own.Code == 322) || tag.Item1 is not (273 or 278 or 279)),
        ]);
        bytes.RemoveRange(link, 4);
        bytes.InsertRange(link, Encoded(at));
        link = bytes.Count - 4;
        return this;
    }

    /// <summary>Adds a directory that is no page, and returns its place.</summary>
    public uint Directory(params (int Code, object Value)[] tags)
    {
        byte[][] entries =
        [
            .. tags.DistinctBy(tag => tag.Code)
                .OrderBy(tag => tag.Code)
                .Select(tag =>
                {
                    byte[] value = Encoded(tag.Value);
                    int type = tag.Code is 282 or 283 or 532
                        ? 5
                        : tag.Value switch
                        {
                            string => 2,
                            byte[] => 1,
                            ushort or ushort[] => 3,
                            uint or uint[] => 4,
                            _ => 12,
                        };
                    return Encoded(
                        new object[]
                        {
                            (ushort)tag.Code,
                            (ushort)type,
                            (uint)(value.Length / SizeOf(type)),
                            value.Length > 4 ? Put(value) : (byte[])[.. value, .. new byte[4 - value.Length]],
                        }
                    );
                }),
        ];
        return Put([.. Encoded((ushort)entries.Length), .. entries.SelectMany(entry => entry), 0, 0, 0, 0]);
    }

    private static int SizeOf(int type) =>
        type switch
        {
            3 => 2,
            4 => 4,
            5 or 10 or 12 => 8,
            _ => 1,
        };

    private static byte[] BytesOf(object value) =>
        value switch
        {
            ushort number => BitConverter.GetBytes(number),
            short number => BitConverter.GetBytes(number),
            uint number => BitConverter.GetBytes(number),
            Half number => BitConverter.GetBytes(number),
            float number => BitConverter.GetBytes(number),
            _ => BitConverter.GetBytes((double)value),
        };
}
