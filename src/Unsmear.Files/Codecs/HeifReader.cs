namespace Unsmear.Files;

/// <summary>
/// Reads AVIF through libvips, and HEIC through libheif's command or ffmpeg, since its codec is patented and libvips
/// comes without it.
/// </summary>
internal static class HeifReader
{
    /// <param name="stream">The file.</param>
    /// <param name="isHeic">Whether it begins as HEIC does.</param>
    /// <param name="budget">The pixels that it may have.</param>
    public static PictureFile Read(Stream stream, bool isHeic, PixelBudget budget)
    {
        var boxes = new HeifBoxes(stream);
        PictureFile file =
            isHeic || boxes.IsHevc
                ? Heic(stream, boxes.LargestSize, budget)
                : VipsReader.Read(stream, PictureFormat.Heif, budget);
        return file with { Metadata = boxes.Completed(file.Metadata) };
    }

    private static PictureFile Heic(Stream stream, (long Width, long Height) size, PixelBudget budget)
    {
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
                        ErrorCode.Dependency,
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
            throw new UnsmearException(
                ErrorCode.Damaged,
                $"The HEIC file is truncated, damaged or of an unsupported kind ({cause})."
            );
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

    // The decoder has made the turn that the file asks for, which its EXIF only repeats.
    private static PictureFile Png(string path, PixelBudget budget)
    {
        using FileStream stream = File.OpenRead(path);
        return VipsReader.Read(stream, PictureFormat.Png, budget, turns: false);
    }
}
