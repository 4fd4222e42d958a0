namespace Unsmear.Files;

/// <summary>
/// Walks a JPEG's segments, to find lost data, further pictures and comments, all of which libvips passes over.
/// </summary>
internal sealed class JpegSegments
{
    private const byte Sequential = 0xC0,
        Extended = 0xC1,
        Progressive = 0xC2,
        Tables = 0xC4,
        End = 0xD9,
        Scan = 0xDA,
        Restarts = 0xDD,
        Comment = 0xFE,
        Application2 = 0xE2;

    private readonly JpegScan scans = new();
    private bool hasIndex;

    /// <exception cref="UnsmearException">Pixels are missing, or the file holds several frames.</exception>
    public JpegSegments(ReadOnlySpan<byte> file)
    {
        int at = 2;
        bool hasEnd = false;
        while (!hasEnd && (at = NextMarker(file, at)) < file.Length)
        {
            (byte marker, hasEnd) = (file[at + 1], file[at + 1] == End);
            int length =
                hasEnd ? 0
                : at + 4 <= file.Length ? (file[at + 2] << 8) | file[at + 3]
                : int.MaxValue;
            ReadOnlySpan<byte> segment =
                hasEnd ? []
                : length >= 2 && length <= file.Length - at - 2 ? file.Slice(at, length + 2)
                : throw Damaged();
            at += length + 2;
            if (!hasEnd)
            {
                Take(marker, segment, marker == Scan ? file[at..NextMarker(file, at)] : []);
            }
        }

        // Data that was counted to its last block needs no end mark, unless more scans could have followed.
        if ((IsChecked && !scans.IsComplete) || (!hasEnd && (!IsChecked || scans.IsProgressive)))
        {
            throw Damaged();
        }

        ReadOnlySpan<byte> rest = file[Math.Min(at, file.Length)..];
        HasMore = rest.Trim([(byte)0, (byte)0xFF]).Length > 1024;
        if (!hasIndex && rest.TrimStart((byte)0).StartsWith((ReadOnlySpan<byte>)[0xFF, 0xD8, 0xFF]))
        {
            throw new UnsmearException(
                "This is Motion JPEG, with several frames; save them apart first, "
                    + "for example with `ffmpeg -f mjpeg -i in.jpg frames/%04d.png`."
            );
        }
    }

    /// <summary>The comment segments, whole.</summary>
    public List<byte[]> Comments { get; } = [];

    /// <summary>Whether every block was counted. If not, the decoder's warnings must tell of damage.</summary>
    public bool IsChecked { get; private set; } = true;

    /// <summary>Whether something follows the picture, such as a gain map or a short clip.</summary>
    public bool HasMore { get; }

    public static UnsmearException Damaged() =>
        new("The JPEG file is damaged or truncated: a part of its picture is missing.");

    // Bytes between segments are skipped, as every decoder does. Restart marks are part of the data.
    private static int NextMarker(ReadOnlySpan<byte> file, int from)
    {
        for (int found; from < file.Length && (found = file[from..^1].IndexOf((byte)0xFF)) >= 0; from += found + 1)
        {
            if (file[from + found + 1] is not (0 or 1 or 0xFF or (>= 0xD0 and <= 0xD8)))
            {
                return from + found;
            }
        }

        return file.Length;
    }

    // The index of a multi-picture file (CIPA DC-007) says what each is. Class 2 is frames: stereo, panorama or several
    // angles.
    private static void RefuseFrames(ReadOnlySpan<byte> index)
    {
        const int Entries = 0xB002,
            EntryLength = 16,
            FrameClass = 2;
        if (
            Tiff.DirectoryReader.OfExif(index.ToArray()) is { } directory
            && directory[Entries] is { } entries
            && entries
                .Bytes.Chunk(EntryLength)
                .Skip(1)
                .Any(entry => entry.Length == EntryLength && IsFrame(entry, directory.IsBigEndian, entries.Bytes))
        )
        {
            throw new UnsmearException(
                "This JPEG holds several frames (MPO); save them apart first, for example with `exiftool -b -MPImage2`."
            );
        }

        // A picture of no stated kind is a gain map or a depth map if it is small beside the first, and else a frame.
        static bool IsFrame(byte[] entry, bool isBigEndian, byte[] first) =>
            (Tiff.TiffTag.Whole(entry.AsSpan(0, 4), isBigEndian) >> 16 & 0xFF) switch
            {
                FrameClass => true,
                0 or 3 => Tiff.TiffTag.Whole(entry.AsSpan(4, 4), isBigEndian)
                    > 0.7 * Tiff.TiffTag.Whole(first.AsSpan(4, 4), isBigEndian),
                _ => false,
            };
    }

    private void Take(byte marker, ReadOnlySpan<byte> segment, ReadOnlySpan<byte> data)
    {
        ReadOnlySpan<byte> body = segment[4..];
        switch (marker)
        {
            case Sequential or Extended or Progressive:
                scans.SetFrame(body);
                scans.IsProgressive = marker == Progressive;
                break;
            case Tables:
                scans.AddTables(body);
                break;
            case Restarts when body.Length >= 2:
                scans.Interval = (body[0] << 8) | body[1];
                break;
            case Scan when IsChecked:
                IsChecked = scans.Count(body, data);
                break;
            case Comment when Comments.Count < 16:
                Comments.Add(segment.ToArray());
                break;
            case Application2 when body.StartsWith("MPF\0"u8):
                hasIndex = true;
                RefuseFrames(body[4..]);
                break;
            default:
                break;
        }
    }
}
