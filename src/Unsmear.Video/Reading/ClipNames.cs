using System.Text;

namespace Unsmear.Video;

/// <summary>Tells clips from pictures without ffmpeg.</summary>
internal static class ClipNames
{
    // Streams of JPEGs begin as one picture does.
    private static readonly string[] JpegStreams = [".mjpeg", ".mjpg"];

    private static readonly string[] Extensions =
    [
        ".mp4",
        ".m4v",
        ".mov",
        ".3gp",
        ".3g2",
        ".mkv",
        ".webm",
        ".avi",
        ".ts",
        ".mts",
        ".m2ts",
        ".mpg",
        ".mpeg",
        ".vob",
        ".wmv",
        ".asf",
        ".flv",
        ".mxf",
        ".dv",
        ".ogv",
        ".y4m",
        ".h264",
        ".264",
        ".h265",
        ".265",
        ".hevc",
        ".dav",
        .. JpegStreams,
    ];

    public static bool IsClipName(string path) => Extensions.Contains(Path.GetExtension(path).ToLowerInvariant());

    /// <summary>
    /// Whether a file is for ffmpeg: it is no picture, and it is named or begins as a clip, or ffprobe finds one in it.
    /// </summary>
    public static bool IsClip(string path, CancellationToken cancellation)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        try
        {
            // A named pipe has no length, and looking would use it up.
            if (
                !File.Exists(path)
                || new FileInfo(new FileInfo(path).ResolveLinkTarget(true)?.FullName ?? path).Length == 0
            )
            {
                return false;
            }

            Span<byte> head = stackalloc byte[Formats.HeadLength];
            using (var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0))
            {
                head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
            }

            return Formats.Recognised(head, path) is not null
                ? JpegStreams.Contains(extension)
                : Extensions.Contains(extension)
                    || BeginsAsClip(head)
                    || (!Formats.IsPictureName(path) && HoldsClip(path, cancellation));
        }
        catch (Exception error) when (error is UnsmearException or IOException or UnauthorizedAccessException)
        {
            // The reader of pictures says what is wrong.
            return false;
        }
    }

    /// <summary>
    /// The extension under which a stranger's bytes may be shown to ffprobe; null if they are a picture, or could be a
    /// playlist, which is text and would have it open other files.
    /// </summary>
    public static string? SafeExtension(ReadOnlySpan<byte> head, string name)
    {
        string extension = Path.GetExtension(name).ToLowerInvariant();
        bool isBinary =
            head[..Math.Min(head.Length, 32)].Contains((byte)0) || head is [0x1A, ..] || head.StartsWith("YUV4MPEG2"u8);
        bool isPicture = Formats.Recognised(head, name) is not null && !JpegStreams.Contains(extension);
        return !isBinary || isPicture ? null
            : Extensions.Contains(extension) ? extension
            : "";
    }

    // ffprobe finds a stream of JPEGs in any file that has one inside.
    private static bool HoldsClip(string path, CancellationToken cancellation) =>
        ClipFacts.Of(path, long.MaxValue, cancellation).Container["format_name"] is not ("mjpeg" or "jpeg_pipe");

    private static bool BeginsAsClip(ReadOnlySpan<byte> head) =>
        head is [0x1A, 0x45, 0xDF, 0xA3, ..]
        || (
            head.Length >= 12
            && (Encoding.Latin1.GetString(head[4..8]) is "ftyp" or "moov" || head[8..].StartsWith("AVI "u8))
        );
}
