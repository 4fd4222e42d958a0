using System.CommandLine;
using Unsmear.Batch.Queue;

namespace Unsmear.Cli;

internal sealed class WorkerCommand : UnsmearCommand
{
    private readonly QueueFlags server = new();
    private readonly Option<string[]> roots = new("--root")
    {
        HelpName = "DIR",
        Description = "Read and write only in this folder. Repeat it for more.",
    };
    private readonly Option<int?> threads = Flags.Threads();

    public WorkerCommand()
        : base(
            "worker",
            "Restores queued pictures until it is stopped.",
            "worker --queue nats://localhost:4222 --root /mnt/line"
        ) => Array.ForEach([.. server.Options, roots, threads, Json], Options.Add);

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation) =>
        RunAsync(parsed, terminal, cancellation).GetAwaiter().GetResult();

    private async Task<int> RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        (QueueAddress address, int cores, string[] folders) = (
            server.Read(parsed),
            Flags.ThreadsIn(parsed, threads),
            parsed.GetValue(roots) ?? []
        );
        if (Array.Find(folders, folder => !Directory.Exists(folder)) is { } missing)
        {
            throw new UsageException($"--root {missing} is not a folder.");
        }

        await using WorkQueue queue = await WorkQueue.OpenAsync(address, terminal.Note, cancellation);
        terminal.Note($"Taking jobs from {address}. Ctrl-C stops.");
        await new Worker(queue, folders, new Reporter(terminal, parsed.GetValue(Json)).Tell, terminal.Note).RunAsync(
            cores,
            cancellation
        );
        return ExitStatus.Done;
    }
}
