using System.Buffers.Binary;

namespace Unsmear.Video;

/// <summary>
/// The least of Matroska (RFC 9559) that carries raw frames to ffmpeg, each with its own time. Plain raw video and
/// YUV4MPEG2 have only one rate.
/// </summary>
internal static class RawMatroska
{
    private const uint Ebml = 0x1A45DFA3,
        DocType = 0x4282,
        Segment = 0x18538067,
        Info = 0x1549A966,
        TimestampScale = 0x2AD7B1;
    private const uint Tracks = 0x1654AE6B,
        TrackEntry = 0xAE,
        TrackNumber = 0xD7,
        TrackType = 0x83,
        CodecId = 0x86;
    private const uint DefaultDuration = 0x23E383,
        Video = 0xE0,
        PixelWidth = 0xB0,
        PixelHeight = 0xBA,
        FourCc = 0x2EB524;
    private const uint Cluster = 0x1F43B675,
        Timestamp = 0xE7,
        SimpleBlock = 0xA3;

    private const long UnknownSize = (1L << 56) - 1;

    public static byte[] Header(FrameLayout layout, Ratio rate) =>
        [
            .. Element(Ebml, Element(DocType, [.. "matroska"u8])),
            .. Start(Segment, UnknownSize),
            .. Element(Info, Number(TimestampScale, 1)),
            .. Element(
                Tracks,
                Element(
                    TrackEntry,
                    Number(TrackNumber, 1),
                    Number(TrackType, 1),
                    Element(CodecId, [.. "V_UNCOMPRESSED"u8]),
                    Number(DefaultDuration, (long)Math.Round(1e9 / rate.Value)),
                    Element(
                        Video,
                        Number(PixelWidth, layout.Width),
                        Number(PixelHeight, layout.Height),
                        Element(FourCc, PixelFormats.CodeOf(layout))
                    )
                )
            ),
        ];

    /// <summary>What goes before a frame's bytes: a cluster with one key frame of track 1.</summary>
    public static byte[] Before(RawFrame frame)
    {
        byte[] inner =
        [
            .. Number(Timestamp, frame.Nanoseconds),
            .. Start(SimpleBlock, 4 + frame.Bytes.Length),
            0x81,
            0,
            0,
            0x80,
        ];
        return [.. Start(Cluster, inner.Length + frame.Bytes.Length), .. inner];
    }

    private static byte[] Number(uint id, long value) => Element(id, BigEndian(value));

    private static byte[] Element(uint id, params byte[][] parts) =>
        [.. Start(id, parts.Sum(part => part.Length)), .. parts.SelectMany(part => part)];

    // Every size takes eight bytes, the first of which says so.
    private static byte[] Start(uint id, long size) =>
        [.. BigEndian(id).SkipWhile(each => each == 0), .. BigEndian(size | (1L << 56))];

    private static byte[] BigEndian(long value)
    {
        var bytes = new byte[8];
        BinaryPrimitives.WriteInt64BigEndian(bytes, value);
        return bytes;
    }
}
