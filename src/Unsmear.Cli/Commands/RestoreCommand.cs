using System.CommandLine;
using Unsmear.Batch.Folders;
using Unsmear.Batch.Streams;

namespace Unsmear.Cli;

internal sealed class RestoreCommand : UnsmearCommand
{
    private readonly RestoreFlags flags = new();
    private readonly BatchFlags batch = new(
        "The result, or a folder for several. By default NAME.restored.EXT beside the input."
    );
    private readonly ClipFlags video = new();
    private readonly Option<int?> threads = Flags.Threads();

    public RestoreCommand()
        : base(
            "restore",
            "Removes the blur. With no option it finds the blur, the noise and the strength itself.",
            "restore photo.jpg",
            "restore photo.jpg -o sharp.png --length 22 --angle 45",
            "restore frames -o restored --quality fast --sequence --manifest frames.csv"
        )
    {
        Arguments.Add(batch.Inputs);
        AddOptions([batch.Output, .. flags.Options, .. video.Options, .. batch.Options, threads, Overwrite]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        RestoreOptions options = flags.Read(parsed, streams);
        (string[] inputs, string? output, int cores) = (
            parsed.GetRequiredValue(batch.Inputs),
            parsed.GetValue(batch.Output),
            Flags.ThreadsIn(parsed, threads)
        );
        var run = new RunSettings(
            options with
            {
                FramesAtOnce = parsed.GetValue(threads),
            },
            [.. flags.FilesNamed(parsed)],
            parsed.GetValue(Overwrite),
            parsed.GetValue(Json),
            streams.PixelLimit
        );
        bool areSeveral = InputList.AreSeveral(inputs);
        string[] clips = video.ClipsAmong(parsed, inputs, output, cancellation);
        if (areSeveral)
        {
            Frame[] videos =
            [
                .. clips.Select(each => new Frame(each, video.OutputOf(parsed, each, output, isFolder: true))),
            ];
            BatchPlan plan = batch.Plan(parsed, run, clips);
            InputList.CheckOutputsDiffer(videos);
            using BatchRecords all = batch.OpenRecords(parsed, run);
            RunSettings guarded = run with { FilesNamed = [.. run.FilesNamed, .. inputs] };
            int status = videos
                .Select(names => video.Restore(parsed, names, guarded, all, terminal, cancellation))
                .DefaultIfEmpty()
                .Max();
            if (plan.Frames.Count == 0)
            {
                all.Finish();
                return status;
            }

            var log = new BatchLog(terminal, run.Json, plan.Frames.Count, all);
            LocalRun.Run(plan, cores, log.Add, cancellation);
            return Math.Max(status, log.Finish());
        }

        using BatchRecords records = batch.OpenRecords(parsed, run);
        if (clips is [string clip])
        {
            var names = new Frame(clip, video.OutputOf(parsed, clip, output, isFolder: false));
            if (parsed.GetValue(video.Frame) is { } number)
            {
                return SingleRun.OfFrame(
                    names,
                    number,
                    parsed.GetValue(video.Frames),
                    run,
                    records,
                    terminal,
                    cancellation
                );
            }

            int status = video.Restore(parsed, names, run, records, terminal, cancellation);
            records.Finish();
            return status;
        }

        PeekedStream? piped =
            inputs[0] == PictureStreams.Standard ? new PeekedStream(terminal.Input, VideoRun.HeadLength) : null;
        if (
            piped is not null
            && (VideoRun.IsY4m(piped.Head) || (VideoRun.IsPnm(piped.Head) && output is null or PictureStreams.Standard))
        )
        {
            return VideoPipe.Run(
                piped,
                new Frame(inputs[0], output ?? PictureStreams.Standard),
                run,
                records,
                terminal,
                cancellation
            );
        }

        return VideoPipe.IsVideoName(inputs[0])
            ? VideoPipe.RunFile(inputs[0], output, run, records, terminal, cancellation)
            : SingleRun.Run(
                new Frame(inputs[0], InputList.OutputOf(inputs[0], output)),
                piped,
                run,
                records,
                terminal,
                cancellation
            );
    }
}
