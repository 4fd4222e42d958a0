using static System.Buffers.Binary.BinaryPrimitives;

namespace Unsmear.Files;

/// <summary>The headers of a BMP file, from OS/2's first version to Windows's fifth.</summary>
internal sealed class BmpHeader
{
    public const int FileHeaderLength = 14;

    private const int CoreLength = 12,
        InfoLength = 40,
        LongestLength = 124;
    private const uint Plain = 0,
        RunsOf8 = 1,
        RunsOf4 = 2,
        Fields = 3,
        FieldsWithAlpha = 6;

    public BmpHeader(Stream stream)
    {
        Span<byte> bytes = stackalloc byte[FileHeaderLength + LongestLength],
            info = bytes[FileHeaderLength..];
        stream.ReadExactly(bytes[..(FileHeaderLength + 4)]);
        int length = ReadInt32LittleEndian(info);
        Require(length is CoreLength or (>= 16 and <= LongestLength), "its header has an unknown length");
        stream.ReadExactly(info[4..length]);
        bool core = length == CoreLength;
        long signedHeight = core ? ReadUInt16LittleEndian(info[6..]) : ReadInt32LittleEndian(info[8..]);
        (Width, Height, IsTopDown) = (
            core ? ReadUInt16LittleEndian(info[4..]) : ReadInt32LittleEndian(info[4..]),
            Math.Abs(signedHeight),
            signedHeight < 0
        );
        (Bits, PixelsAt) = (ReadUInt16LittleEndian(info[(core ? 10 : 14)..]), ReadUInt32LittleEndian(bytes[10..]));
        uint compression = ReadUInt32LittleEndian(info[16..]);
        Require(
            (compression, Bits)
                is
                    (Plain, 1 or 2 or 4 or 8 or 16 or 24 or 32)
                    or
                    (RunsOf8, 8)
                    or
                    (RunsOf4, 4)
                    or
                    (Fields or FieldsWithAlpha, 16 or 32),
            $"compression {compression} at {Bits} bits a pixel is not supported"
        );
        HasRuns = compression is RunsOf8 or RunsOf4;
        if (length == InfoLength && compression is Fields or FieldsWithAlpha)
        {
            stream.ReadExactly(info.Slice(InfoLength, compression == Fields ? 12 : 16));
        }

        Masks =
            compression is Fields or FieldsWithAlpha
                ?
                [
                    ReadUInt32LittleEndian(info[40..]),
                    ReadUInt32LittleEndian(info[44..]),
                    ReadUInt32LittleEndian(info[48..]),
                    ReadUInt32LittleEndian(info[52..]),
                ]
            : Bits == 16 ? [0x7C00, 0x03E0, 0x001F, 0]
            : [0xFF0000, 0xFF00, 0xFF, 0];
        (int acrossPerMetre, int downPerMetre) = (ReadInt32LittleEndian(info[24..]), ReadInt32LittleEndian(info[28..]));
        PixelsPerMillimetre =
            acrossPerMetre > 0 && downPerMetre > 0 ? (acrossPerMetre / 1000.0, downPerMetre / 1000.0) : null;
        Palette = Bits > 8 ? [] : ReadPalette(stream, core ? 3 : 4, ReadUInt32LittleEndian(info[32..]));
        Require(PixelsAt >= stream.Position, "its pixels overlap its header");
    }

    public long Width { get; }

    public long Height { get; }

    public bool IsTopDown { get; }

    public int Bits { get; }

    public bool HasRuns { get; }

    public long PixelsAt { get; }

    /// <summary>The bits of red, green, blue and alpha in a pixel.</summary>
    public uint[] Masks { get; }

    /// <summary>256 colours as 0xRRGGBB, or none above 8 bits a pixel.</summary>
    public uint[] Palette { get; }

    public (double X, double Y)? PixelsPerMillimetre { get; }

    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new UnsmearException(ErrorCode.Damaged, $"The BMP file cannot be read: {otherwise}.");
        }
    }

    private uint[] ReadPalette(Stream stream, int entryLength, uint stated)
    {
        var palette = new uint[256];
        long count = Math.Min(
            stated == 0 ? 1 << Bits : Math.Min(stated, 256),
            (PixelsAt - stream.Position) / entryLength
        );
        Require(count > 0, "it has no palette");
        Span<byte> entry = stackalloc byte[4];
        for (int i = 0; i < count; i++)
        {
            stream.ReadExactly(entry[..entryLength]);
            palette[i] = ReadUInt32LittleEndian(entry) & 0xFFFFFF;
        }

        return palette;
    }
}
