using System.CommandLine;
using Unsmear.Batch.Folders;

namespace Unsmear.Cli;

/// <summary>The restore command on video files.</summary>
internal sealed class ClipFlags
{
    private readonly Option<bool> lossless = new("--lossless")
    {
        Description = "Write a clip with no loss at all. It is several times as large.",
    };

    public Option<int?> Frame { get; } = Flags.Frame("Restore only this frame of a clip, as a still.");

    public Option<FrameSet?> Frames { get; } = Flags.Frames("Use only these frames of a clip.");

    public Option[] Options => [Frame, Frames, lossless];

    /// <summary>The inputs that go through ffmpeg. From YUV4MPEG2 to the same, none is needed.</summary>
    public string[] ClipsAmong(ParseResult parsed, string[] inputs, string? output, CancellationToken cancellation)
    {
        bool namesFrames = parsed.GetValue(Frame) is not null || parsed.GetValue(Frames) is not null;
        bool staysRaw =
            inputs is [var only]
            && VideoPipe.IsVideoName(only)
            && !namesFrames
            && (output is null or PictureStreams.Standard || VideoPipe.IsVideoName(output));
        string[] clips = staysRaw ? [] : Array.FindAll(inputs, input => ClipNames.IsClip(input, cancellation));
        return
            namesFrames
            && (inputs.Length > 1 || (clips is [] && (inputs[0] == PictureStreams.Standard || Path.Exists(inputs[0]))))
            ? throw new UsageException(
                $"{(parsed.GetValue(Frame) is null ? Frames : (Option)Frame).Name} takes one video file."
            )
            : clips;
    }

    /// <summary>Where a clip's result goes.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="input">The clip.</param>
    /// <param name="output">What the user named.</param>
    /// <param name="isFolder">Whether that must be a folder, since there are several inputs.</param>
    public string OutputOf(ParseResult parsed, string input, string? output, bool isFolder)
    {
        int? number = parsed.GetValue(Frame);
        string name = number is null ? Container.WritableName(input) : Path.ChangeExtension(input, $".{number}.png");
        return output is null ? Path.ChangeExtension(name, $".restored{Path.GetExtension(name)}")
            : isFolder || Directory.Exists(output) || Path.EndsInDirectorySeparator(output)
                ? Path.Join(output, Path.GetFileName(name))
            : number is not null ? PictureStreams.Named(output)
            : Container.OfName(output) is not null ? output
            : throw new UsageException(
                $"A clip's output must end in {Container.Names}; --frame N or `unsmear fuse` makes a still."
            );
    }

    public int Restore(
        ParseResult parsed,
        Frame names,
        RunSettings run,
        BatchRecords records,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var reporter = new Reporter(terminal, run.Json);
        FrameResult outcome = FrameResult.Attempt(names, () =>
        {
            PictureStreams.CheckOutput(names.Output, [names.Input, .. run.FilesNamed], run.Overwrite);
            var clip = Clip.Open(names.Input, run.PixelLimit, cancellation);
            var log = new FrameLog(
                names,
                parsed.GetValue(Frames) is null ? clip.FrameCount : null,
                run.Json,
                records,
                reporter,
                terminal
            );
            var output = new ClipOutput(names.Output)
            {
                Lossless = parsed.GetValue(lossless),
                Overwrite = run.Overwrite,
                Frames = parsed.GetValue(Frames),
            };
            SafeFile.CreateFolder(Path.GetDirectoryName(names.Output) ?? "");
            terminal.ShowProgress(0, names.Input);
            string? loss = clip.Restore(
                output,
                run.Options,
                frame =>
                    log.Add(
                        new PageResult(frame.Estimate, frame.Method, frame.Warnings)
                        {
                            Prior = frame.Prior,
                            IsDamaged = frame.IsDamaged,
                        },
                        frame.Time,
                        frame.Number
                    ),
                cancellation
            );
            log.Finish();
            if (loss is not null)
            {
                terminal.Note($"{names.Input}: {loss}");
            }

            return new FrameResult(names, []);
        });
        if (outcome.Error is not null)
        {
            reporter.Tell(outcome);
            records.Add(outcome);
        }

        return reporter.Status;
    }
}
