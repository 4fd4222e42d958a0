using Unsmear.Batch.Folders;
using Unsmear.Batch.Streams;

namespace Unsmear.Cli;

/// <summary>The restore command on a stream of frames.</summary>
internal static class VideoPipe
{
    public static bool IsVideoName(string name) => name.EndsWith(".y4m", StringComparison.OrdinalIgnoreCase);

    public static int RunFile(
        string path,
        string? output,
        RunSettings run,
        BatchRecords records,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        using FileStream file = Reporter.About(path, () => FileErrors.Explained(() => File.OpenRead(path)));
        var input = new PeekedStream(file, VideoRun.HeadLength);
        return VideoRun.IsY4m(input.Head)
            ? Run(
                input,
                new Frame(path, output ?? Path.ChangeExtension(path, ".restored.y4m")),
                run,
                records,
                terminal,
                cancellation
            )
            : throw new UnsmearException($"{path}: This is not YUV4MPEG2 video.");
    }

    public static int Run(
        PeekedStream input,
        Frame names,
        RunSettings run,
        BatchRecords records,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        bool toPipe = names.Output == PictureStreams.Standard;
        var reporter = new Reporter(terminal, run.Json, toPipe);
        var log = new FrameLog(names, null, run.Json, records, reporter, terminal);
        PictureStreams.CheckOutput(
            toPipe || IsVideoName(names.Output)
                ? names.Output
                : throw new UsageException("A video goes to -o - or to a name that ends in .y4m."),
            [names.Input, .. run.FilesNamed],
            run.Overwrite
        );
        reporter.Attempt(names.Input, () =>
        {
            if (toPipe)
            {
                Restore(terminal.Bytes);
            }
            else
            {
                SafeFile.Write(names.Output, run.Overwrite, Restore);
            }

            log.Finish();
        });
        records.Finish();
        return reporter.Status;

        void Restore(Stream output) =>
            VideoRun
                .RunAsync(input, output, run.Options, run.PixelLimit, page => log.Add(page), cancellation)
                .GetAwaiter()
                .GetResult();
    }
}
