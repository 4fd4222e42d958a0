using NATS.Client.Core;
using NATS.Client.JetStream;
using Unsmear.Batch.Folders;

namespace Unsmear.Batch.Queue;

/// <summary>
/// Takes jobs from the queue until it is stopped. A job is acknowledged only once its results are in place.
/// </summary>
/// <param name="queue">The queue.</param>
/// <param name="roots">The folders that it may read and write; none for any.</param>
/// <param name="deliver">Told the result of each frame that was done or set aside.</param>
/// <param name="tell">Told what the operator should know.</param>
internal sealed class Worker(
    WorkQueue queue,
    IReadOnlyList<string> roots,
    Action<FrameResult> deliver,
    Action<string> tell
)
{
    // A frame that reports an error gets so many tries. After them, those that never end are counted too.
    private const ulong Tries = 3;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly HandBacks handBacks = new(queue.Link, tell);

    /// <summary>Returns when cancelled, after handing unfinished jobs back.</summary>
    /// <exception cref="DiskFullException">The output's disk is full.</exception>
    public async Task RunAsync(int threads, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        queue.Link.WaitsForGood = true;
        INatsJSConsumer consumer = await queue.ConsumerAsync(cancellation);

        // More jobs than cores, so that none idles while a result goes to the disk or a job comes from the server.
        // Each blocks a thread of the pool, which must have others left for the heartbeats.
        int jobs = (2 * threads) + 1;
        ThreadPool.GetMinThreads(out int least, out int waiting);
        ThreadPool.SetMinThreads(Math.Max(least, jobs + Environment.ProcessorCount + 1), waiting);
        var frames = new FrameWorker(threads);
        await Task.WhenAll(
            Enumerable
                .Range(0, jobs)
                .Select(_ => Until(TakeJobsAsync(consumer, new JobRunner(frames, roots, crowded: true), stop.Token)))
                .Prepend(Until(handBacks.AnswerAsync(stop.Token)))
        );

        async Task Until(Task work)
        {
            try
            {
                await work;
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // Stopping is how a worker ends.
            }
            finally
            {
                await stop.CancelAsync();
            }
        }
    }

    /// <summary>Sends a word that may be lost: at worst a job is then delivered again, which does no harm.</summary>
    public static async Task Try(Func<ValueTask> tell)
    {
        try
        {
            await tell();
        }
        catch (Exception error) when (error is NatsException or TimeoutException or OperationCanceledException)
        {
            await Task.Yield();
        }
    }

    private static async Task KeepAliveAsync(INatsJSMsg<string> message, Task work, TimeSpan patience)
    {
        while (await Task.WhenAny(work, Task.Delay(patience / 4)) != work)
        {
            await Try(() => message.AckProgressAsync());
        }
    }

    private async Task TakeJobsAsync(INatsJSConsumer consumer, JobRunner runner, CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (await NextAsync(consumer, cancellation) is not { } message)
            {
                // Silence looks the same whether the queue is empty, away or deleted, and only a request tells.
                await queue.StateAsync(cancellation);
                continue;
            }

            Task<bool> work = DoAsync(message, runner, cancellation);
            await KeepAliveAsync(message, work, consumer.Info.Config.AckWait);
            await Try(() =>
                work is { IsCompletedSuccessfully: true, Result: true }
                    ? message.AckAsync(cancellationToken: default)
                    : message.NakAsync(new AckOpts { NakDelay = Pause }, default)
            );

            // A worker that cannot do a job is quick about it, and must leave the next one to the others.
            await Task.Delay(await work ? TimeSpan.Zero : Pause, cancellation);
        }
    }

    private static async Task<INatsJSMsg<string>?> NextAsync(INatsJSConsumer consumer, CancellationToken cancellation)
    {
        try
        {
            return await consumer.NextAsync<string>(
                opts: new NatsJSNextOpts { Expires = TimeSpan.FromSeconds(3) },
                cancellationToken: cancellation
            );
        }
        catch (Exception error) when (QueueLink.IsOfQueue(error, cancellation))
        {
            await Task.Delay(Pause, cancellation);
            return null;
        }
    }

    // Whether the job is over, for good or ill.
    private async Task<bool> DoAsync(INatsJSMsg<string> message, JobRunner runner, CancellationToken cancellation)
    {
        ulong deliveries = message.Metadata?.NumDelivered ?? 1;
        Job? job;
        try
        {
            job = Job.Parse(message.Data ?? "");
        }
        catch (UnsmearException error)
        {
            await queue.SetAsideAsync("", new Failure(message.Subject, FlagNames.In(error)), cancellation);
            return true;
        }

        if (job is null)
        {
            throw new UnsmearException(
                $"The queue holds jobs of a later release; this worker reads version {Job.Version}, so upgrade it."
            );
        }

        (List<FrameResult> results, bool isLast) = ([], deliveries >= Tries);
        try
        {
            results = await RunWhenFreeAsync(job, runner, deliveries > Tries, cancellation);
        }
        catch (StorageException error)
        {
            if (await handBacks.MayGoElsewhereAsync(message.Subject, job.Folder, error.Message, cancellation))
            {
                return false;
            }

            (results, isLast) = (
                [
                    .. job
                        .Frames.Where(frame => frame.Name is not null)
                        .Select(frame => FrameResult.Failed(new Frame(frame.Input, ""), error.Message)),
                ],
                true
            );
        }

        foreach (FrameResult result in results.Where(result => result.Error is null || isLast))
        {
            await (
                result.Error is null
                    ? Task.CompletedTask
                    : queue.SetAsideAsync(job.Folder, new Failure(result.Frame.Input, result.Error), cancellation)
            );
            deliver(result);
        }

        return isLast || results.All(result => result.Error is null);
    }

    private static async Task<List<FrameResult>> RunWhenFreeAsync(
        Job job,
        JobRunner runner,
        bool countsTry,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            try
            {
                return await Task.Run(() => runner.Run(job, countsTry, cancellation), cancellation);
            }
            catch (FolderBusyException)
            {
                await Task.Delay(Pause, cancellation);
            }
        }
    }
}
