using System.Buffers.Binary;
using System.Text.RegularExpressions;

namespace Unsmear.Video;

/// <summary>
/// Tells whether a clip is damaged or cut off. ffmpeg's exit status does not: it paints over a broken frame, and takes
/// a cut for the end.
/// </summary>
internal static partial class Damage
{
    private const byte SyncByte = 0x47;
    private const int TransportPacket = 188;

    public static UnsmearException Unreadable(string cause) =>
        new(ErrorCode.Damaged, $"The clip is cut off, damaged or of a kind that ffmpeg cannot read ({cause}).");

    /// <summary>Whether a line of the log says that bytes are missing at the end.</summary>
    public static bool IsCut(string line) => Cut().IsMatch(line);

    /// <summary>Whether a message says that frames are not what was recorded.</summary>
    public static bool SpoilsFrames(string message, bool isError) =>
        Certain().IsMatch(message) || (isError && !Harmless().IsMatch(message));

    /// <summary>Whether the file itself shows a cut that ffmpeg passes over.</summary>
    public static bool EndsEarly(ClipFacts clip) =>
        FileErrors.Explained(() =>
        {
            using var file = new FileStream(clip.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return clip.Container["format_name"] switch
            {
                // Packets may have 4 bytes before them, or 16 after.
                "mpegts" => !((int[])[0, 16]).Any(after =>
                    ByteAt(file, file.Length - after - TransportPacket) == SyncByte
                    && ((int[])[after, 4]).Any(gap =>
                        ByteAt(file, file.Length - after - gap - (2 * TransportPacket)) == SyncByte
                    )
                ),
                "avi" => !HoldsAllChunks(file),
                "yuv4mpegpipe" => !EndsWithFrame(file, clip),
                _ => false,
            };
        });

    // A recorder that is switched off leaves a length of 0, and a pipe the greatest.
    private static bool HoldsAllChunks(FileStream file)
    {
        Span<byte> head = stackalloc byte[8];
        while (
            file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) == head.Length && head.StartsWith("RIFF"u8)
        )
        {
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(head[4..]);
            if (length == 0 || length > file.Length - file.Position)
            {
                return length == uint.MaxValue;
            }

            file.Position += length + (length & 1);
        }

        return true;
    }

    private static bool EndsWithFrame(FileStream file, ClipFacts clip) =>
        clip.FirstPacketBytes == 0 || ByteAt(file, file.Length - clip.FirstPacketBytes - 1) == '\n';

    private static int ByteAt(FileStream file, long place)
    {
        file.Position = Math.Max(0, place);
        return file.ReadByte();
    }

    [GeneratedRegex("corrupt input packet|ended prematurely|partial file|Truncating packet")]
    private static partial Regex Cut();

    [GeneratedRegex("corrupt decoded frame|concealing [0-9]+ DC")]
    private static partial Regex Certain();

    // What webcams, recorders and editors get wrong beside the pixels, and what the pipe itself complains of.
    [GeneratedRegex("APP fields|SEI|mmco|co located POCs|reference frames .* exceeds|monoton")]
    private static partial Regex Harmless();
}
