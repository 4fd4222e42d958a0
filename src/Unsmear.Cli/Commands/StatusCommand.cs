using System.CommandLine;
using Unsmear.Batch.Queue;

namespace Unsmear.Cli;

internal sealed class StatusCommand : UnsmearCommand
{
    private readonly QueueFlags server = new();

    public StatusCommand()
        : base(
            "status",
            "Counts the queue's jobs, and lists the pictures that were set aside.",
            "status --queue nats://localhost:4222"
        ) => Array.ForEach([.. server.Options, Json], Options.Add);

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation) =>
        RunAsync(parsed, terminal, cancellation).GetAwaiter().GetResult();

    private async Task<int> RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        await using WorkQueue queue = await WorkQueue.OpenAsync(server.Read(parsed), terminal.Note, cancellation);
        (long waiting, long running, _, _) = await queue.StateAsync(cancellation);
        List<Failure> failures = await queue.FailuresAsync(null, cancellation).ToListAsync(cancellation);
        bool json = parsed.GetValue(Json);
        terminal.Say(
            json
                ? JsonLine.Of(writer =>
                    JsonFields.WriteNumbers(
                        writer,
                        ("waiting", waiting),
                        ("running", running),
                        ("failed", failures.Count)
                    )
                )
                : $"{waiting} jobs waiting, {running} running, {failures.Count} pictures set aside."
        );
        var reporter = new Reporter(terminal, json);
        failures.ForEach(failure =>
            reporter.Print(failure.Input, failure.Error, writer => writer.WriteString("error", failure.Error))
        );
        (List<string> losing, List<string> fragile) = await queue.RisksAsync(cancellation);
        losing.Concat(fragile).ToList().ForEach(terminal.Note);
        return ExitStatus.Done;
    }
}
