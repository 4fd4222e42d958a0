using System.Collections.Concurrent;
using NATS.Client.Core;

namespace Unsmear.Batch.Queue;

/// <summary>
/// The jobs that this worker had to hand back. Such a job stays in the queue while any other worker is alive that has
/// not handed it back too, which each tells when it is asked.
/// </summary>
internal sealed class HandBacks(QueueLink link, Action<string> tell)
{
    private const string Question = "unsmear.willing";
    private const int MostRemembered = 200_000;

    // Workers that are still starting get this long, from the first job of a batch that is handed back.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15),
        Answering = TimeSpan.FromSeconds(3),
        Forgotten = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, bool> jobs = [];
    private readonly ConcurrentDictionary<string, (long First, long Last)> batches = [];

    /// <summary>Answers the other workers until it is stopped.</summary>
    public async Task AnswerAsync(CancellationToken cancellation)
    {
        await foreach (
            NatsMsg<string> question in link.Connection.SubscribeAsync<string>(
                Question,
                cancellationToken: cancellation
            )
        )
        {
            if (question is { ReplyTo: not null, Data: { } job } && !jobs.ContainsKey(job))
            {
                await Worker.Try(() => question.ReplyAsync("yes", cancellationToken: cancellation));
            }
        }
    }

    /// <summary>Notes a job that this worker cannot do, and says whether another may.</summary>
    /// <param name="job">Its subject.</param>
    /// <param name="folder">Its batch.</param>
    /// <param name="cause">Why not.</param>
    /// <param name="cancellation">Stops the asking.</param>
    public async Task<bool> MayGoElsewhereAsync(string job, string folder, string cause, CancellationToken cancellation)
    {
        if (jobs.Count > MostRemembered)
        {
            jobs.Clear();
        }

        long now = TimeProvider.System.GetTimestamp();
        jobs[job] = true;
        long first = batches
            .AddOrUpdate(folder, (now, now), (_, seen) =>
                (TimeProvider.System.GetElapsedTime(seen.Last) < Forgotten ? seen.First : now, now)
            )
            .First;
        if (first == now)
        {
            tell($"Handing jobs for {folder} back to the other workers. {cause}");
        }

        try
        {
            return TimeProvider.System.GetElapsedTime(first) < Grace
                || (
                    await link.Connection.RequestAsync<string, string>(
                        Question,
                        job,
                        replyOpts: new NatsSubOpts { Timeout = Answering },
                        cancellationToken: cancellation
                    )
                ).Data
                    is not null;
        }
        catch (Exception error) when (QueueLink.IsOfQueue(error, cancellation))
        {
            // Silence counts only if the question could be heard.
            return error is not (NatsNoReplyException or NatsNoRespondersException)
                || link.Connection.ConnectionState != NatsConnectionState.Open;
        }
    }
}
