using System.CommandLine;
using Unsmear.Batch.Folders;
using Unsmear.Batch.Queue;

namespace Unsmear.Cli;

internal sealed class SubmitCommand : UnsmearCommand
{
    private readonly RestoreFlags flags = new();
    private readonly BatchFlags batch = new("The folder for the results, on storage that the workers share.");
    private readonly QueueFlags server = new();
    private readonly Option<bool> wait = new("--wait")
    {
        Description = "Show progress until the workers are through, and end as `restore` would.",
    };

    public SubmitCommand()
        : base(
            "submit",
            "Queues a batch for workers on several machines. Repeating it adds only what is missing.",
            "submit frames -o restored --quality fast --queue nats://localhost:4222 --wait"
        )
    {
        batch.Output.Required = true;
        Arguments.Add(batch.Inputs);
        AddOptions([batch.Output, wait, .. server.Options, .. flags.Options, .. batch.Options, Overwrite]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation) =>
        RunAsync(parsed, terminal, cancellation).GetAwaiter().GetResult();

    private async Task<int> RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        var run = new RunSettings(
            flags.Read(parsed, streams),
            [.. flags.FilesNamed(parsed)],
            parsed.GetValue(Overwrite),
            parsed.GetValue(Json),
            streams.PixelLimit
        );
        (QueueAddress address, bool waits) = (server.Read(parsed), parsed.GetValue(wait));
        BatchPlan plan =
            waits || !batch.WantsRecords(parsed)
                ? batch.Plan(parsed, run)
                : throw new UsageException("A manifest or a report needs --wait.");
        using var log = new BatchLog(
            terminal,
            run.Json,
            plan.Frames.Count,
            batch.OpenRecords(parsed, run, [wait, .. server.Options])
        );
        await using WorkQueue queue = await WorkQueue.OpenAsync(address, terminal.Note, cancellation);
        using var submission = new Submission(plan with { WantsEarlierResults = false }, queue);
        var reporter = new Reporter(terminal, run.Json);
        int added = await submission.SubmitAsync(Settled, cancellation);
        string summary =
            $"Queued {added} of {plan.Frames.Count} pictures; "
            + $"{submission.Missing - added} were waiting already, "
            + $"and {plan.Frames.Count - submission.Missing} need no worker.";
        if (!waits)
        {
            terminal.Say(
                !run.Json
                    ? summary
                    : JsonLine.Of(writer =>
                        JsonFields.WriteNumbers(
                            writer,
                            ("pictures", plan.Frames.Count),
                            ("queued", added),
                            ("missing", submission.Missing)
                        )
                    )
            );
            return reporter.Status;
        }

        terminal.Note(summary);
        var pace = new Pace(terminal);
        await submission.WaitAsync(done => pace.Show(done, submission.Missing), log.Add, cancellation);
        return log.Finish();

        void Settled(FrameResult result)
        {
            if (!waits && result.Error is not null)
            {
                reporter.Tell(result);
            }
        }
    }
}
