using System.Diagnostics;
using Unsmear.Batch.Queue;

namespace Unsmear.Benchmarks.Commands;

/// <summary>Workers beside a local run, and the queue alone. It needs nats-server, taskset and two cores.</summary>
internal static class QueueTrials
{
    public static async Task Run(Trial trial)
    {
        string url = StartServer(trial);
        await Ceiling(url);
        Picture frame = FolderTrials.Full;
        Process[] workers =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(core => trial.Start($"taskset -c {core} $unsmear worker --queue {url} >/dev/null 2>&1")),
        ];
        (int Count, string Options)[] runs = [(120, ""), (1500, FolderTrials.FullOptions)];
        foreach ((int index, (int count, string options)) in runs.Index())
        {
            trial.Frames($"in{index}", frame, count);
            Cost local = trial.Time($"$unsmear restore in{index} -o local{index} {options}"),
                flush = trial.Time("sync");
            Cost queued = trial.Time($"$unsmear submit in{index} -o queued{index} {options} --queue {url} --wait");
            Console.WriteLine(
                $"{count} frames, '{options}': local {count / local.Seconds:0.0} a second "
                    + $"({count / (local.Seconds + flush.Seconds):0.0} until on the disk); "
                    + $"two one-core workers {count / queued.Seconds:0.0}, {local.Seconds / queued.Seconds:P0}"
            );
        }

        Console.WriteLine($"A worker's peak: {workers.Max(worker => worker.PeakWorkingSet64) / 1e6:0} MB");
    }

    private static string StartServer(Trial trial)
    {
        const string Listening = "client connections on ";
        StreamReader log = trial.Start("nats-server -js -sd store -a 127.0.0.1 -p -1").StandardError;
        string? line;
        do
        {
            line = log.ReadLine() ?? throw new InvalidOperationException("nats-server did not start.");
        } while (!line.Contains(Listening, StringComparison.Ordinal));
        return $"nats://{line.Split(Listening)[1]}";
    }

    // Jobs that are added, taken one at a time and acknowledged, as workers do, with no work between.
    private static async Task Ceiling(string url)
    {
        const int Count = 30_000;
        var many = new ParallelOptions { MaxDegreeOfParallelism = 64 };
        await using WorkQueue queue = await WorkQueue.OpenAsync(
            new QueueAddress(url),
            Console.Error.WriteLine,
            default
        );
        var clock = Stopwatch.StartNew();
        await Parallel.ForAsync(0, Count, many, async (index, stop) =>
            await queue.AddAsync(
                new Job("/line/out", 1, "{}", null, [new JobFrame($"/line/in/{index}.pgm", $"{index}.pgm", null)]),
                stop
            )
        );
        double adding = clock.Elapsed.TotalSeconds;
        var consumer = await queue.ConsumerAsync(default);
        await Parallel.ForAsync(0, Count, many, async (_, stop) =>
            await (await consumer.NextAsync<string>(cancellationToken: stop))!.AckAsync(cancellationToken: stop)
        );
        Console.WriteLine(
            $"The queue alone: {Count / adding:0} jobs a second added, "
                + $"{Count / (clock.Elapsed.TotalSeconds - adding):0} taken and acknowledged"
        );
    }
}
