using System.Buffers.Binary;

namespace Unsmear.Video;

/// <summary>
/// Writes the turn into an MP4 or QuickTime file's first track. ffmpeg can do so only from version 6.
/// </summary>
internal static class TrackMatrix
{
    private const int One = 1 << 16;

    public static void Write(Stream file, Orientation orientation)
    {
        Enter(file, "moov"u8);
        Enter(file, "trak"u8);
        Enter(file, "tkhd"u8);

        // Version 1 has three times of eight bytes, not four.
        file.Seek(file.ReadByte() == 1 ? 51 : 39, SeekOrigin.Current);
        (int across, int down) = (orientation.MirrorsAcross ? -One : One, orientation.MirrorsDown ? -One : One);
        Span<byte> bytes = stackalloc byte[4];
        foreach (int value in orientation.Swaps ? [0, down, 0, across, 0] : (int[])[across, 0, 0, 0, down])
        {
            BinaryPrimitives.WriteInt32BigEndian(bytes, value);
            file.Write(bytes);
        }
    }

    // Passes over boxes up to the contents of the first of this type.
    private static void Enter(Stream file, ReadOnlySpan<byte> type)
    {
        Span<byte> head = stackalloc byte[8];
        for (file.ReadExactly(head); !head.EndsWith(type); file.ReadExactly(head))
        {
            long length = BinaryPrimitives.ReadUInt32BigEndian(head);
            file.Seek(
                length >= head.Length ? length - head.Length : throw new IOException("ffmpeg wrote no header"),
                SeekOrigin.Current
            );
        }
    }
}
