using System.CommandLine;
using Unsmear.Fusion;
using Unsmear.Imaging;

namespace Unsmear.Cli;

internal sealed class RankCommand : UnsmearCommand
{
    private readonly Argument<string[]> inputs = new("IN")
    {
        Description = "Pictures, folders of them, a file of several pages, or one clip.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<FrameSet?> frames = Flags.Frames("Rank only these frames.");
    private readonly Option<Box?> region = Flags.Box(
        "--region",
        "Follow the thing in this box of --frame, or else of the first frame, and rank that."
    );
    private readonly Option<int?> frame = Flags.Frame("The frame in which the box lies.");
    private readonly Option<int?> every = Flags.Whole(
        "--every",
        "N",
        "Keep only the sharpest of each run of N frames."
    );
    private readonly Option<string?> output = Flags.Output(
        "A folder for the frames that --every keeps. They are not changed."
    );

    public RankCommand()
        : base(
            "rank",
            "Lists pictures or a clip's frames from the sharpest down, by the size of their blur.",
            "rank frames",
            "rank clip.mp4 --frame 7 --region 60,40,150,120",
            "rank clip.mp4 --every 5 -o sharpest"
        )
    {
        Arguments.Add(inputs);
        AddOptions([frames, region, frame, every, output, Overwrite]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        (PictureStreams streams, string[] named) = (StreamsOf(parsed, terminal), parsed.GetRequiredValue(inputs));
        (int? run, string? folder) = (parsed.GetValue(every), parsed.GetValue(output));
        var options = new RankOptions
        {
            Frames = parsed.GetValue(frames),
            Region = parsed.GetValue(region),
            Frame = parsed.GetValue(frame),
        };
        Check(options, run, folder, named);
        (List<string> files, var reporter) = (
            InputList.Expand(named, recursive: false),
            new Reporter(terminal, parsed.GetValue(Json))
        );
        reporter.Attempt(InputList.Title(named), () =>
        {
            var source = new FrameSource(files, streams.PixelLimit, cancellation);
            FrameSelection? followed = options.Region is null ? null : source.Select(options.Tracking);
            RankedFrame[] ranked =
                followed is not null ? Ranker.OfThing(followed, cancellation)
                : files.Count > 1 ? OfFiles(source, options.Frames, reporter, cancellation)
                : source.Rank(options);
            terminal.Note(
                InputList.Title(named),
                [
                    .. source.Notices,
                    followed is { IsPart: true, Frames: var taken }
                        ? FusionText.Took(taken[0].Number, taken[^1].Number)
                        : null,
                ]
            );
            RankedFrame[] kept =
            [
                .. ranked.DistinctBy(each => (each.Number - (options.Frames?.First ?? 1)) / (run ?? 1)),
            ];
            Dictionary<int, string> written = folder is null
                ? []
                : Write(kept, source, files, folder, streams, parsed.GetValue(Overwrite), cancellation);
            foreach (RankedFrame each in kept)
            {
                Print(
                    reporter,
                    each,
                    source.NameOf(each.Number) ?? files[0],
                    files.Count == 1,
                    written.GetValueOrDefault(each.Number)
                );
            }
        });
        return reporter.Status;
    }

    private static void Check(RankOptions options, int? run, string? folder, string[] named)
    {
        string? fault =
            named.Contains(PictureStreams.Standard) ? "Frames to rank must be files."
            : run < 1 ? "--every must be at least 1."
            : folder is not null && run is null ? "-o takes the frames that --every N keeps."
            : folder == PictureStreams.Standard || File.Exists(folder) ? "-o must name a folder."
            : options is { Frame: not null, Region: null } ? "--frame says where the box of --region lies."
            : null;
        _ = fault is null
            ? Flags.Checked(() =>
            {
                options.Tracking.Check();
                return options;
            })
            : throw new UsageException(fault);
    }

    // One file that cannot be read does not stop the others.
    private static RankedFrame[] OfFiles(
        FrameSource source,
        FrameSet? named,
        Reporter reporter,
        CancellationToken cancellation
    )
    {
        var found = new List<RankedFrame>();
        foreach (ClipFrame[] some in ClipFrame.Among(source.All, named).Chunk(Environment.ProcessorCount))
        {
            Task<RankedFrame>[] measured = Array.ConvertAll(some, own =>
                Task.Run(
                    () =>
                        Ranker.Measured(new ClipFrame.Stored(own.Number, 0, () => source.Unnamed(own.Number).Picture)),
                    cancellation
                )
            );
            foreach ((ClipFrame own, Task<RankedFrame> result) in some.Zip(measured))
            {
                reporter.Attempt(source.NameOf(own.Number)!, () => found.Add(result.GetAwaiter().GetResult()));
            }
        }

        return Ranker.Ordered(found);
    }

    // A file of its own is copied, so that it keeps its very bytes.
    private static Dictionary<int, string> Write(
        RankedFrame[] kept,
        FrameSource source,
        List<string> files,
        string folder,
        PictureStreams streams,
        bool overwrite,
        CancellationToken cancellation
    )
    {
        var paths = kept.ToDictionary(
            each => each.Number,
            each =>
                Path.Join(
                    folder,
                    Path.GetFileName(source.NameOf(each.Number))
                        ?? FormattableString.Invariant(
                            $"{Path.GetFileNameWithoutExtension(files[0])}.{each.Number:000000}.png"
                        )
                )
        );
        if (paths.Values.CountBy(path => path).FirstOrDefault(each => each.Value > 1).Key is { } twice)
        {
            throw new UnsmearException(
                $"Two frames would both be written as {twice}; rank their folders one at a time."
            );
        }

        paths.Values.ToList().ForEach(path => PictureStreams.CheckOutput(path, files, overwrite));
        SafeFile.CreateFolder(folder);
        foreach (
            ClipFrame own in kept.Length == 0
                ? []
                : ClipFrame.Among(source.All, new FrameSet(paths.Keys.Select(number => (number, number))))
        )
        {
            if (source.NameOf(own.Number) is { } file)
            {
                using FileStream from = File.OpenRead(file);
                SafeFile.Write(paths[own.Number], overwrite, from.CopyTo);
            }
            else
            {
                streams.Write(source.FileLike(own.Number, own.Read()), paths[own.Number], overwrite, cancellation);
            }
        }

        return paths;
    }

    private static void Print(Reporter reporter, RankedFrame ranked, string input, bool isFrame, string? output) =>
        reporter.Print(
            input,
            (isFrame ? $"frame {ranked.Number}: " : "")
                + FormattableString.Invariant($"rank {ranked.Rank}, with a blur of about {ranked.Extent:0.0} px")
                + (ranked.Region is { } box ? $" in {box}" : "")
                + (output is null ? "." : $"; wrote {output}."),
            writer =>
            {
                JsonFields.WriteNumbers(
                    writer,
                    ("frame", ranked.Number),
                    ("rank", ranked.Rank),
                    ("extent", ranked.Extent)
                );
                FusionText.WriteRegion(writer, ranked.Region);
                if (output is not null)
                {
                    writer.WriteString("output", output);
                }
            }
        );
}
