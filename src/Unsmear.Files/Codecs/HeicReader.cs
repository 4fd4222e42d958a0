using System.Buffers.Binary;

namespace Unsmear.Files;

/// <summary>
/// Reads HEIC through libheif's command or ffmpeg, since the codec is patented and libvips comes without it.
/// </summary>
internal static class HeicReader
{
    private const int LargestHeader = 1 << 20;

    /// <summary>Whether a HEIF file holds pictures in that codec.</summary>
    public static bool Suits(Stream stream) => HeaderOf(stream).AsSpan().IndexOf("hvcC"u8) >= 0;

    public static PictureFile Read(Stream stream, PixelBudget budget)
    {
        (long Width, long Height) size = LargestSize(HeaderOf(stream));
        budget.Spend(size.Width, size.Height);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("unsmear-");
        try
        {
            // Under a name of ours, nothing in the user's can pass for an option or a protocol.
            (string input, string output) = (
                Path.Join(folder.FullName, "in.heic"),
                Path.Join(folder.FullName, "out.png")
            );
            using (FileStream copy = File.Create(input))
            {
                stream.Position = 0;
                stream.CopyTo(copy);
            }

            return (ChildProcess.Find("heif-dec") ?? ChildProcess.Find("heif-convert")) is { } libheif
                ? ByLibheif(libheif, input, output, budget)
                : ByFfmpeg(input, output, size)
                    ?? throw new UnsmearException(
                        "Reading this HEIC file needs libheif's command: `apt install libheif-examples`, "
                            + "`brew install libheif`, or `conda install -c conda-forge libheif`."
                    );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static PictureFile ByLibheif(string program, string input, string output, PixelBudget budget)
    {
        (int status, _, List<string> errors) = ChildProcess.Run(program, [input, output], CancellationToken.None);

        // Several pictures get numbers.
        string[] names = File.Exists(output)
            ? [output]
            : [.. Enumerable.InfiniteSequence(1, 1).Select(i => $"{output[..^4]}-{i}.png").TakeWhile(File.Exists)];
        if (status != 0 || names.Length == 0)
        {
            string cause = errors.FindLast(line => line.Length > 0)?.TrimEnd('.', ' ') ?? "no picture came of it";
            throw new UnsmearException($"The HEIC file is truncated, damaged or of an unsupported kind ({cause}).");
        }

        PictureFile[] pages =
        [
            .. names.Select((name, i) => Png(name, i == 0 ? new PixelBudget(long.MaxValue) : budget)),
        ];
        return pages[0] with { Pages = [.. pages.Select(page => page.Picture)] };
    }

    // An ffmpeg that cannot join a phone's tiles gives one of them, and no error.
    private static PictureFile? ByFfmpeg(string input, string output, (long Width, long Height) size)
    {
        string[] arguments =
        [
            "-v",
            "error",
            "-xerror",
            "-protocol_whitelist",
            "file",
            "-f",
            "mov",
            "-i",
            $"file:{input}",
            "-frames:v",
            "1",
            "-update",
            "1",
            $"file:{output}",
        ];
        if (
            ChildProcess.Find("ffmpeg") is not { } ffmpeg
            || ChildProcess.Run(ffmpeg, arguments, CancellationToken.None).Status != 0
            || !File.Exists(output)
        )
        {
            return null;
        }

        PictureFile file = Png(output, new PixelBudget(long.MaxValue));
        return file.Picture.Bounds.Area < 0.9 * size.Width * size.Height
            ? null
            : file with
            {
                Metadata = file.Metadata with { Dropped = ["its camera, date and GPS, which ffmpeg does not read"] },
            };
    }

    private static PictureFile Png(string path, PixelBudget budget)
    {
        using FileStream stream = File.OpenRead(path);
        PictureFile file = VipsReader.Read(stream, PictureFormat.Png, budget);
        return file with { Metadata = file.Metadata with { OwnParts = [] } };
    }

    // The box that describes the pictures; empty if there is none.
    private static byte[] HeaderOf(Stream stream)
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

            if (head[4..].StartsWith("meta"u8))
            {
                var header = new byte[Math.Clamp(length - head.Length, 0, LargestHeader)];
                stream.ReadExactly(header);
                return header;
            }
        }

        return [];
    }

    private static (long Width, long Height) LargestSize(ReadOnlySpan<byte> header)
    {
        var sizes = new List<(long Width, long Height)>();
        for (int at; (at = header.IndexOf("ispe"u8)) >= 0 && at + 16 <= header.Length; header = header[(at + 16)..])
        {
            sizes.Add(
                (
                    BinaryPrimitives.ReadUInt32BigEndian(header[(at + 8)..]),
                    BinaryPrimitives.ReadUInt32BigEndian(header[(at + 12)..])
                )
            );
        }

        return sizes.Count > 0
            ? sizes.MaxBy(size => (double)size.Width * size.Height)
            : throw new UnsmearException("The HEIC file is truncated or damaged: it does not give its size.");
    }
}
