using System.Buffers.Binary;
using System.Text;

namespace Unsmear.Files;

/// <summary>Walks the boxes of a HEIC or AVIF file, for what its decoders do not tell.</summary>
internal sealed class HeifBoxes
{
    private const int LargestHeader = 1 << 20;

    // The box that describes the pictures; empty if there is none.
    private readonly byte[] header = [];
    private readonly List<string> dropped = [];

    public HeifBoxes(Stream stream)
    {
        Span<byte> head = stackalloc byte[16];
        for (long at = 0, length; at + head.Length <= stream.Length; at += length)
        {
            stream.Position = at;
            stream.ReadExactly(head);
            length = BinaryPrimitives.ReadUInt32BigEndian(head) is not 1 and uint stated
                ? stated
                : BinaryPrimitives.ReadInt64BigEndian(head[8..]);
            if (length < 8 || length > stream.Length - at)
            {
                break;
            }

            string name = Encoding.Latin1.GetString(head[4..8]);
            if (name == "meta")
            {
                stream.ReadExactly(header = new byte[Math.Clamp(length - head.Length, 0, LargestHeader)]);
            }
            else if (name is not ("ftyp" or "mdat" or "free" or "skip"))
            {
                // These bytes begin C2PA's own identifier.
                dropped.Add(head[8..] is [0xD8, 0xFE, 0xC3, 0xD6, ..] ? Losses.Provenance : Losses.Trailer);
            }
        }
    }

    /// <summary>Whether its pictures are in HEVC, the codec of HEIC.</summary>
    public bool IsHevc => After("hvcC"u8).Count > 0;

    /// <exception cref="UnsmearException">It gives none.</exception>
    public (long Width, long Height) LargestSize =>
        After("ispe"u8, 12).Select(at => (Width: Number(at + 4, 4), Height: Number(at + 8, 4))).ToList()
            is [_, ..] sizes
            ? sizes.MaxBy(size => (double)size.Width * size.Height)
            : throw new UnsmearException(
                ErrorCode.Damaged,
                "The HEIC file is truncated or damaged: it does not give its size."
            );

    /// <summary>The metadata that a decoder read, with the colour tags as PNG holds them, and what is lost.</summary>
    public Metadata Completed(Metadata read)
    {
        // H.273's numbers. BT.709's and unstated ones are shown as sRGB is.
        byte[][] tags =
        [
            .. After("colrnclx"u8, 4)
                .Take(read.Blocks.ContainsKey(Metadata.IccProfile) ? 0 : 1)
                .Where(at => Number(at, 2) > 2 || Number(at + 2, 2) is not (0 or 1 or 2 or 6 or 13))
                .Select(at => PngChunks.Chunk("cICP", [header[at + 1], header[at + 3], 0, 1])),
        ];
        bool hasMaps =
            After("tmap"u8).Count > 0
            || After("auxC"u8, 4)
                .Any(at =>
                    Encoding.Latin1.GetString([.. header.Skip(at + 4).TakeWhile(each => each != 0)]) is var kind
                    && !kind.EndsWith(":alpha", StringComparison.Ordinal)
                    && !kind.EndsWith("auxid:1", StringComparison.Ordinal)
                );
        return read with
        {
            OwnParts = tags,
            Dropped = [.. read.Dropped, .. dropped, .. hasMaps ? ["its depth or gain maps"] : (string[])[]],
        };
    }

    private long Number(int at, int bytes) => Tiff.TiffTag.Whole(header.AsSpan(at, bytes), true);

    // The places after each mark, if so many bytes follow it.
    private List<int> After(ReadOnlySpan<byte> mark, int bytes = 0)
    {
        var places = new List<int>();
        for (int at = 0, found; (found = header.AsSpan(at).IndexOf(mark)) >= 0; )
        {
            at += found + mark.Length;
            places.AddRange(at + bytes <= header.Length ? [at] : []);
        }

        return places;
    }
}
