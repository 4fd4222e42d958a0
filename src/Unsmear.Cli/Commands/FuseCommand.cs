using System.CommandLine;
using Unsmear.Fusion;
using Unsmear.Reports;

namespace Unsmear.Cli;

internal sealed class FuseCommand : UnsmearCommand
{
    private readonly Argument<string[]> inputs = new("IN")
    {
        Description = "A clip, a folder of frames, a file of several pages, or several pictures in their order.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> output = Flags.Output(
        "The still. By default NAME.fused.png beside the first input."
    );
    private readonly Option<int?> frame = Flags.Frame("Show the scene as this frame saw it (default the sharpest).");
    private readonly Option<FrameSet?> frames = Flags.Frames("Use only these frames.");
    private readonly Option<Box?> region = Flags.Box(
        "--region",
        "Follow the thing in this box of --frame, or else of the first frame."
    );
    private readonly Option<Corners?> corners = Flags.Corners(
        "Like --region, for four corners clockwise from the top left. The still is that part, seen square on."
    );
    private readonly Option<Combine?> combine = Flags.Choice<Combine>(
        "--combine",
        "How the aligned frames become one. Any but auto is obeyed, even if it should gain nothing:",
        "WAY"
    );
    private readonly Option<string?> stabilised = Flags.Text(
        "--stabilised",
        "F",
        "Also write the aligned frames, as a clip or into a folder."
    );
    private readonly Option<int?> scale = Flags.Whole("--scale", "1|2", "2 doubles the resolution.");
    private readonly Option<double?> length = Flags.Number(
        "--length",
        "L",
        "The length of every frame's smear, if it is known."
    );
    private readonly Option<double?> angle = Flags.Number(
        "--angle",
        "A",
        "Its angle, in degrees anticlockwise from the x axis."
    );
    private readonly Option<Fields?> fields = Flags.Choice<Fields>(
        "--fields",
        "Whether the frames are interlaced, and which field is first."
    );
    private readonly Option<Gamma?> gamma = Flags.Gamma();
    private readonly Option<Quality?> quality = Flags.Quality();
    private readonly Option<Prior?> prior = Flags.Prior();
    private readonly Option<Subject?> subject = Flags.Subject();
    private readonly Option<double?> strength = Flags.Strength();
    private readonly Option<string?> report = Flags.Text(
        "--report",
        "F.html",
        "Write a page that shows each frame's part in the still."
    );
    private readonly CaseFlags notes = new();

    public FuseCommand()
        : base(
            "fuse",
            "Makes one sharp still from many frames. It finds their motion and their blurs itself.",
            "fuse frames -o still.png",
            "fuse clip.mp4 --frame 7 --frames 3-11 --region 60,40,150,120 -o plate.png",
            "fuse frames/1.png frames/2.png frames/3.png --scale 2 -o large.png --report large.html"
        )
    {
        Arguments.Add(inputs);
        AddOptions([
            output,
            frame,
            frames,
            region,
            corners,
            combine,
            stabilised,
            scale,
            length,
            angle,
            fields,
            gamma,
            quality,
            prior,
            subject,
            strength,
            report,
            .. notes.Options,
            Overwrite,
        ]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        (PictureStreams streams, FuseOptions options) = (StreamsOf(parsed, terminal), Read(parsed));
        (string[] named, bool overwrite) = (parsed.GetRequiredValue(inputs), parsed.GetValue(Overwrite));
        List<string> files = named.Contains(PictureStreams.Standard)
            ? throw new UsageException("Frames to fuse must be files.")
            : InputList.Expand(named, recursive: false);
        (string name, string target) = (InputList.Title(named), OutputOf(named[0], parsed.GetValue(output)));
        var reporter = new Reporter(terminal, parsed.GetValue(Json), target == PictureStreams.Standard);
        CaseNotes added = notes.Read(parsed, report);
        using PendingFile? page = parsed.GetValue(report) is { } path ? ReportFile.Open(path, files, overwrite) : null;
        reporter.Attempt(name, () =>
        {
            PictureStreams.CheckOutput(target, files, overwrite);
            terminal.ShowProgress(0, name);
            var source = new FrameSource(files, streams.PixelLimit, cancellation);
            FrameSelection selection = source.Select(options);
            StabilisedOutput? aligned = parsed.GetValue(stabilised) is { } place ? new(place, files, overwrite) : null;
            aligned?.Check(selection.Frames);
            FusedStill still = selection.Fuse(done => terminal.ShowProgress(done, name), cancellation);
            PictureFile result = source.FileLike(still.Frame, still.Picture);
            streams.Write(result, target, overwrite, cancellation);
            aligned?.Write(still, selection.Frames, source, streams, cancellation);
            reporter.Print(name, FusionText.Sentence(still, target), writer =>
            {
                writer.WriteString("output", target);
                FusionText.Write(writer, still, source.NameOf);
            });
            terminal.Note(
                name,
                [
                    .. source.Notices,
                    .. FusionText.Notices(still, selection.IsPart),
                    result.LossIn(PictureStreams.FormatOf(target, result)),
                ]
            );
            if (page is not null)
            {
                NamedFile written = SingleRun.Named(target, result, stream =>
                    result.Write(stream, Formats.Writable(result.Format))
                );
                ReportFile.Place(
                    page,
                    added.AddedTo(
                        FusionReport.Of(
                            name,
                            selection,
                            still,
                            source.NameOf,
                            source.Hashes(selection),
                            written,
                            BatchFlags.CommandOf(Name, parsed, [report, stabilised, .. notes.Options])
                        )
                    )
                );
            }
        });
        return reporter.Status;
    }

    private static string OutputOf(string input, string? output)
    {
        string own = Directory.Exists(input)
            ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(input))
            : Path.ChangeExtension(input, null);
        return output is null ? $"{own}.fused.png"
            : Directory.Exists(output) || Path.EndsInDirectorySeparator(output)
                ? Path.Join(output, $"{Path.GetFileName(own)}.fused.png")
            : PictureStreams.Named(output);
    }

    private FuseOptions Read(ParseResult parsed) =>
        Flags.Checked(() =>
        {
            var options = new FuseOptions
            {
                Frame = parsed.GetValue(frame),
                FrameSet = parsed.GetValue(frames),
                Corners = parsed.GetValue(corners),
                Combine = parsed.GetValue(combine) ?? default,
                Region = parsed.GetValue(region),
                Scale = parsed.GetValue(scale) ?? 1,
                Blur = (parsed.GetValue(length), parsed.GetValue(angle)) switch
                {
                    (null, null) => null,
                    (0, _) => Blur.None,
                    ({ } distance, { } degrees) => new LineBlur(distance, degrees),
                    _ => throw new UsageException("A smear for all frames needs both --length and --angle."),
                },
                Fields = parsed.GetValue(fields) ?? default,
                Gamma = parsed.GetValue(gamma) ?? default,
                Quality = parsed.GetValue(quality) ?? default,
                Prior = parsed.GetValue(prior) ?? default,
                Subject = parsed.GetValue(subject) ?? default,
                Strength = parsed.GetValue(strength) ?? 1,
            };
            options.Check();
            return options;
        });
}
