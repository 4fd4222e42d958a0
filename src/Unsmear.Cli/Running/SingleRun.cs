using Unsmear.Batch;
using Unsmear.Batch.Folders;
using Unsmear.Reports;

namespace Unsmear.Cli;

/// <summary>The restore command on one file.</summary>
internal static class SingleRun
{
    /// <param name="frame">The names of the input and the output.</param>
    /// <param name="piped">The input, if it is not a file.</param>
    /// <param name="run">What is asked.</param>
    /// <param name="records">The manifest and the report.</param>
    /// <param name="terminal">Where to print.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static int Run(
        Frame frame,
        Stream? piped,
        RunSettings run,
        BatchRecords records,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        using var received = new MemoryStream();
        return Run(frame, null, received.WriteTo, run, records, terminal, cancellation: cancellation, read: () =>
        {
            piped?.CopyTo(received);
            received.Position = 0;
            int pages = 0;
            var budget = new PixelBudget(run.PixelLimit, pixels =>
            {
                if (pages++ == 0)
                {
                    WarmUp.Start(run.Options, pixels);
                }
            });
            return (
                piped is null ? PictureFile.Read(frame.Input, budget) : PictureFile.Read(received, "", budget),
                new Request(run.Options)
            );
        });
    }

    /// <summary>The same for one frame of a clip.</summary>
    public static int OfFrame(
        Frame names,
        int number,
        FrameSet? named,
        RunSettings run,
        BatchRecords records,
        Terminal terminal,
        CancellationToken cancellation
    ) =>
        Run(
            names,
            number,
            _ => { },
            run,
            records,
            terminal,
            cancellation: cancellation,
            read: () =>
            {
                var clip = Clip.Open(names.Input, run.PixelLimit, cancellation);
                (Picture picture, Request settled) = clip.Settled(number, run.Options, named, cancellation);
                terminal.Note(names.Input, clip.Notices);
                return (new PictureFile(picture, clip.Depth), settled);
            }
        );

    private static int Run(
        Frame frame,
        int? number,
        Action<Stream> writeInput,
        RunSettings run,
        BatchRecords records,
        Terminal terminal,
        Func<(PictureFile File, Request Request)> read,
        CancellationToken cancellation
    )
    {
        var reporter = new Reporter(terminal, run.Json, frame.Output == PictureStreams.Standard);
        FrameResult outcome = FrameResult.Attempt(frame, () =>
        {
            PictureStreams.CheckOutput(frame.Output, [frame.Input, .. run.FilesNamed], run.Overwrite);
            using var scope = Numerics.Recycling.Open();
            using var limit = Numerics.Work.Within(new Numerics.Cores(run.Options.FramesAtOnce ?? int.MaxValue));
            terminal.ShowProgress(0, frame.Input);
            (PictureFile file, Request request) = read();
            request = request with { OverwritesInput = !records.WantsReport };
            PictureFormat format = PictureStreams.FormatOf(frame.Output, file);
            (PictureFile result, PageResult[] pages) = FileRestorer.Restore(
                file,
                format,
                request,
                done => terminal.ShowProgress(done, frame.Input),
                cancellation
            );
            new PictureStreams(terminal, run.PixelLimit).Write(result, frame.Output, run.Overwrite, cancellation);
            if (records.WantsReport)
            {
                records.Explain(
                    Named(frame.Input, file, writeInput),
                    Named(frame.Output, result, stream => result.Write(stream, Formats.Writable(result.Format))),
                    pages,
                    run.FilesNamed
                );
            }

            return new FrameResult(frame, pages);
        });
        reporter.Tell(outcome, number);
        records.Add(outcome);
        records.Finish(summarise: false);
        return reporter.Status;
    }

    // What went through a pipe cannot be read back, so it is written once more.
    public static NamedFile Named(string name, PictureFile contents, Action<Stream> writeAgain)
    {
        if (name != PictureStreams.Standard)
        {
            return new NamedFile(name, contents, NamedFile.Hashed(name).Sha256);
        }

        using var bytes = new MemoryStream();
        writeAgain(bytes);
        return new NamedFile(name, contents, NamedFile.HashOf(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
    }
}
