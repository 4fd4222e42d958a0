using System.CommandLine;

namespace Unsmear.Cli;

internal sealed class EstimateCommand : UnsmearCommand
{
    private readonly Argument<string[]> inputs = Flags.Inputs();
    private readonly Option<bool> recursive = Flags.Recursive();
    private readonly Option<int?> frame = Flags.Frame("Look only at this frame of a clip.");
    private readonly Option<FrameSet?> frames = Flags.Frames("Use only these frames of a clip.");
    private readonly BlurFlags blur = new();
    private readonly Option<string?> kernel = Flags.Text(
        "--save-kernel",
        "F",
        "Write a picture of what a point of light became."
    );
    private readonly Option<string?> spectrum = Flags.Text(
        "--save-spectrum",
        "F",
        "Write a picture of the spectrum, in which a smear shows as stripes."
    );
    private readonly Option<string?> lengthMap = Flags.Text(
        "--save-length-map",
        "F.tif",
        "Write each pixel's length of smear, as floats."
    );

    public EstimateCommand()
        : base(
            "estimate",
            "Reports the blur and the noise, without restoring.",
            "estimate photo.jpg",
            "estimate photo.jpg --json > blur.json",
            "estimate photo.jpg --angle 0 --save-kernel kernel.png"
        )
    {
        Arguments.Add(inputs);
        AddOptions([
            .. blur.Options,
            .. blur.SearchOptions,
            frame,
            frames,
            kernel,
            spectrum,
            lengthMap,
            recursive,
            Overwrite,
        ]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        RestoreOptions options = blur.Read(parsed, streams);
        var pictures = InputList.Expand(parsed.GetRequiredValue(inputs), parsed.GetValue(recursive));
        var extras = Extras(parsed);
        if (extras.Count > 0 && pictures.Count > 1)
        {
            throw new UsageException("The --save options take one picture at a time.");
        }

        var reporter = new Reporter(
            terminal,
            parsed.GetValue(Json),
            extras.Any(extra => extra.Name == PictureStreams.Standard)
        );
        foreach ((int index, string input) in pictures.Index())
        {
            reporter.Attempt(input, () =>
            {
                extras.ForEach(extra =>
                    PictureStreams.CheckOutput(
                        extra.Name,
                        [input, .. blur.FilesNamed(parsed)],
                        parsed.GetValue(Overwrite)
                    )
                );
                terminal.ShowProgress((double)index / pictures.Count, input);
                int? number = parsed.GetValue(frame);
                Clip? clip = ClipNames.IsClip(input, cancellation)
                    ? Clip.Open(input, streams.PixelLimit, cancellation)
                    : null;
                if (clip is not null && number is null)
                {
                    var pace = new Pace(terminal);
                    foreach (
                        FrameEstimate each in extras.Count == 0
                            ? clip.EstimateFrames(parsed.GetValue(frames), options, cancellation)
                            : throw new UsageException(
                                "The --save options take one frame of a clip; name it with --frame N."
                            )
                    )
                    {
                        reporter.FoundInFrame(
                            input,
                            null,
                            each.Number,
                            each.Time,
                            new PageResult(each.Estimate) { IsDamaged = each.IsDamaged }
                        );
                        pace.Show(each.Number, clip.FrameCount);
                    }

                    terminal.Note(input, clip.Notices);
                    return;
                }

                (Picture Frame, Request Request)? still = clip?.Settled(
                    number!.Value,
                    options,
                    parsed.GetValue(frames),
                    cancellation
                );
                PictureFile file = still is { } taken ? new PictureFile(taken.Frame) : streams.Read(input);
                if (still is null && (number is not null || parsed.GetValue(frames) is not null))
                {
                    throw new UsageException($"{(number is null ? frames : (Option)frame).Name} takes a video file.");
                }

                Estimate[] pages =
                [
                    .. file.Pages.Select(page =>
                        Restorer.Foresee(page, still?.Request ?? new Request(options), cancellation)
                    ),
                ];
                extras.ForEach(extra =>
                    streams.Write(
                        new PictureFile([.. file.Pages.Zip(pages, extra.Draw)], SampleDepth.FloatingPoint),
                        extra.Name,
                        parsed.GetValue(Overwrite),
                        cancellation
                    )
                );
                reporter.Found(input, null, [.. pages.Select(page => new PageResult(page))], number);
                terminal.Note(input, clip?.Notices ?? []);
            });
        }

        return reporter.Status;
    }

    private List<(string Name, Func<Picture, Estimate, Picture> Draw)> Extras(ParseResult parsed)
    {
        var extras = new List<(string, Func<Picture, Estimate, Picture>)>();
        if (parsed.GetValue(kernel) is { } kernelName)
        {
            extras.Add((PictureStreams.Named(kernelName), (_, estimate) => BlurPictures.Kernel(estimate.Blur)));
        }

        if (parsed.GetValue(spectrum) is { } spectrumName)
        {
            extras.Add((PictureStreams.Named(spectrumName), (picture, _) => BlurPictures.Spectrum(picture)));
        }

        if (parsed.GetValue(lengthMap) is { } mapName)
        {
            extras.Add(
                Formats.OfName(mapName) is PictureFormat.Tiff or PictureFormat.Pfm
                    ? (mapName, (picture, estimate) =>
                        BlurPictures.LengthMap(estimate.Blur, picture.Width, picture.Height)
                    )
                    : throw new UsageException("A length map holds floats, so its name must end in .tif or .pfm.")
            );
        }

        return extras;
    }
}
