namespace Unsmear.Files;

/// <summary>
/// Walks a JPEG's segments, to find lost data and further pictures. Each segment is read by libvips, kept as it is, or
/// named as lost.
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
        Application = 0xE0;

    // A further picture's size is sought within this many bytes.
    private const int LongestHeader = 1 << 20;

    private readonly JpegScan scans = new();
    private readonly HashSet<string> read = [];
    private bool listsOthers;
    private byte[] size = [];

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
        Dropped.AddRange(rest.Trim([(byte)0, (byte)0xFF]).Length > Losses.Padding ? [Losses.Trailer] : []);
        if (!listsOthers && IsNextFrame(rest.TrimStart((byte)0)))
        {
            throw new UnsmearException(
                ErrorCode.Unsupported,
                "This is Motion JPEG, with several frames; save them apart first, "
                    + "for example with `ffmpeg -f mjpeg -i in.jpg frames/%04d.png`."
            );
        }
    }

    /// <summary>What begins the segment of XMP.</summary>
    public static ReadOnlySpan<byte> XmpMark => "http://ns.adobe.com/xap/1.0/\0"u8;

    /// <summary>The most bytes of XMP that a segment holds.</summary>
    public static int LongestXmp => ushort.MaxValue - 2 - XmpMark.Length;

    /// <summary>The segments that a JPEG written from it keeps, whole.</summary>
    public List<byte[]> Kept { get; } = [];

    /// <summary>What no output keeps, each as a phrase.</summary>
    public List<string> Dropped { get; } = [];

    /// <summary>Whether every block was counted. If not, the decoder's warnings must tell of damage.</summary>
    public bool IsChecked { get; private set; } = true;

    /// <summary>The whole segment for a packet; empty if there is none, or it is too long.</summary>
    public static byte[] OfXmp(byte[]? packet) =>
        packet?.Length <= LongestXmp
            ?
            [
                0xFF,
                Application + 1,
                .. Tiff.TiffTag.BytesOf(2 + XmpMark.Length + packet.Length, 2, true),
                .. XmpMark,
                .. packet,
            ]
            : [];

    /// <summary>What another format loses with a kept segment, as a phrase.</summary>
    public static string Phrase(byte[] segment) =>
        segment[1] == Comment ? Losses.Comments
        : segment.AsSpan(4).StartsWith("http://ns.adobe.com/xmp/extension/"u8) ? "its extended XMP"
        : "its maker's own segments, such as a thermal camera's temperatures";

    public static UnsmearException Damaged() =>
        new(ErrorCode.Damaged, "The JPEG file is damaged or truncated: a part of its picture is missing.");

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
                ErrorCode.Unsupported,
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
                size = body[..Math.Min(body.Length, 6)].ToArray();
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
            case Comment:
                Kept.Add(segment.ToArray());
                break;
            case >= Application and <= Application + 15:
                TakeApplication(marker - Application, segment);
                break;
            default:
                break;
        }
    }

    private void TakeApplication(int number, ReadOnlySpan<byte> segment)
    {
        ReadOnlySpan<byte> body = segment[4..];
        switch (number)
        {
            // libvips reads the first of each of these. The others say how these very pixels are coded.
            case 1 when body.StartsWith("Exif\0"u8) && read.Add(Metadata.Exif):
            case 13 when body.StartsWith("Photo"u8) && read.Add(Metadata.Iptc):
            case 2 when body.StartsWith("ICC_PROFILE"u8):
            case 0 when body.StartsWith("JF"u8) || body.StartsWith("AVI1"u8):
            case 14 when body.StartsWith("Adobe"u8):
                break;
            case 1 when body.StartsWith(XmpMark) && read.Add(Metadata.Xmp):
                listsOthers |= XmpPacket.ListsOthers(body);
                break;
            case 2 when body.StartsWith("MPF\0"u8):
                listsOthers = true;
                RefuseFrames(body[4..]);
                break;
            case 2 when body.StartsWith("urn:iso:std:iso:ts:21496"u8):
                Dropped.Add(Losses.Trailer);
                break;
            case 11 when body.StartsWith("JP"u8):
                // Boxes, which may go on over several segments. JPEG XT's hold further bits of these pixels.
                Dropped.Add(body.IndexOf("jumb"u8) is >= 0 and < 24 ? Losses.Provenance : "its layers of higher range");
                break;
            default:
                Kept.Add(segment.ToArray());
                break;
        }
    }

    // A picture of another size is a depth map or a preview.
    private bool IsNextFrame(ReadOnlySpan<byte> rest) =>
        rest.StartsWith((ReadOnlySpan<byte>)[0xFF, 0xD8, 0xFF])
        && rest[..Math.Min(rest.Length, LongestHeader)].IndexOf(size) >= 0;
}
