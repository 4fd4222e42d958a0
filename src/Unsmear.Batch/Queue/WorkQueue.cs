using System.Runtime.CompilerServices;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using Unsmear.Batch.Folders;

namespace Unsmear.Batch.Queue;

/// <summary>How the queue stands.</summary>
/// <param name="Waiting">The jobs that no worker has taken.</param>
/// <param name="Running">The jobs that were taken, and are not yet acknowledged.</param>
/// <param name="DoneUpTo">The number up to which every job is done.</param>
/// <param name="Last">The number of the newest job ever added.</param>
internal readonly record struct QueueState(long Waiting, long Running, ulong DoneUpTo, ulong Last);

/// <summary>
/// Two JetStream streams: the jobs, each kept until it is acknowledged, and the frames that were set aside.
/// </summary>
internal sealed class WorkQueue(QueueLink link, Action<string> tell) : IAsyncDisposable
{
    private const string Jobs = QueueLink.Jobs,
        Failed = QueueLink.Failed,
        Workers = QueueLink.Workers;

    // JetStream's codes. A stream that is full and keeps its old messages answers with the last.
    private const int NoMessage = 10037,
        WrongLastSequence = 10071,
        NotStored = 10077;

    // A newer cluster answers so while another write to the subject is under way, whose outcome it does not yet know.
    private const int Raced = 10164,
        MostRaces = 20;

    // The server removes a job a moment after it counts it as done. Only one that outlasts this is stranded.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(2);

    private readonly NatsJSContext streams = link.Streams;
    private int saidFull;

    public QueueLink Link => link;

    /// <param name="address">The servers.</param>
    /// <param name="tell">Told what the operator should know, a sentence at a time.</param>
    /// <param name="cancellation">Stops the waiting.</param>
    public static async Task<WorkQueue> OpenAsync(
        QueueAddress address,
        Action<string> tell,
        CancellationToken cancellation
    ) => new(await QueueLink.OpenAsync(address, tell, cancellation), tell);

    /// <summary>Adds a job, unless the same one is waiting already. If the stream is full, it waits for room.</summary>
    /// <remarks>
    /// A job has a subject of its own, which must be empty. The server's window for duplicates would forget it after
    /// two minutes.
    /// </remarks>
    public async Task<bool> AddAsync(Job job, CancellationToken cancellation)
    {
        string text = job.Format();
        for (; ; await Task.Delay(250, cancellation))
        {
            ApiError? refusal = await PublishAsync($"unsmear.jobs.{Stamps.OfText(text):x16}", text, 0, cancellation);
            if (refusal is null or { ErrCode: WrongLastSequence })
            {
                return refusal is null;
            }

            if (Interlocked.Exchange(ref saidFull, 1) == 0)
            {
                tell($"The stream {Jobs} is full; waiting for the workers to make room.");
            }
        }
    }

    /// <summary>The server's answer to a write, which is made again for as long as it races another.</summary>
    public static async Task<ApiError?> Unraced(Func<Task<ApiError?>> write, CancellationToken cancellation)
    {
        ApiError? answer = await write();
        for (int race = 1; race < MostRaces && answer?.ErrCode == Raced; race++)
        {
            await Task.Delay(10 * race, cancellation);
            answer = await write();
        }

        return answer;
    }

    public Task<INatsJSConsumer> ConsumerAsync(CancellationToken cancellation) =>
        link.Retried(async () => await streams.GetConsumerAsync(Jobs, Workers, cancellation), cancellation);

    /// <summary>
    /// A sentence for each of the operator's settings under which a job can be lost, and one for too few replicas.
    /// </summary>
    public async Task<(List<string> Losing, List<string> Fragile)> RisksAsync(CancellationToken cancellation)
    {
        StreamConfig jobs = (await InfoAsync(Jobs, cancellation)).Config,
            failed = (await InfoAsync(Failed, cancellation)).Config;
        ConsumerConfig workers = (await ConsumerAsync(cancellation)).Info.Config;
        (bool Holds, string Sentence)[] losing =
        [
            (
                jobs.Discard == StreamConfigDiscard.Old && (jobs.MaxMsgs > 0 || jobs.MaxBytes > 0),
                $"The stream {Jobs} drops its oldest jobs when it is full; set its discard policy to new."
            ),
            (jobs.MaxAge > TimeSpan.Zero, $"The stream {Jobs} drops jobs that wait long; take away its maximum age."),
            (
                jobs.Retention != StreamConfigRetention.Workqueue,
                $"The stream {Jobs} is no work queue; delete it, and it is made again as one."
            ),
            (
                workers.MaxDeliver > 0 || workers.AckPolicy != ConsumerConfigAckPolicy.Explicit,
                $"The consumer {Workers} gives jobs up; it needs explicit acknowledgement and no limit on deliveries."
            ),
        ];
        return (
            [.. losing.Where(each => each.Holds).Select(each => each.Sentence)],
            [
                .. new[] { jobs, failed }
                    .Where(config => link.IsCluster && config.NumReplicas < QueueLink.Replicas)
                    .Select(config =>
                        $"The stream {config.Name} has {config.NumReplicas} of {QueueLink.Replicas} replicas, "
                        + $"so it stops with one server; `nats stream edit {config.Name} --replicas "
                        + $"{QueueLink.Replicas}` mends that."
                    ),
            ]
        );
    }

    /// <summary>The state, after any stranded job has been queued anew.</summary>
    /// <remarks>
    /// A killed server can keep a job that it counts as done, whether it was or not. No worker would get it, and it
    /// would bar the same job for good.
    /// </remarks>
    public async Task<QueueState> StateAsync(CancellationToken cancellation)
    {
        (DateTimeOffset Created, ulong Number) suspect = default;
        for (long since = 0; ; )
        {
            ConsumerInfo taken = (await ConsumerAsync(cancellation)).Info;
            StreamInfo stream = await InfoAsync(Jobs, cancellation);
            var state = new QueueState(
                (long)taken.NumPending,
                taken.NumAckPending,
                taken.AckFloor.StreamSeq,
                stream.State.LastSeq
            );
            ulong passed =
                taken.NumAckPending == 0 ? Math.Max(taken.Delivered.StreamSeq, state.DoneUpTo) : state.DoneUpTo;
            if (
                stream.State.Messages == 0
                || stream.State.FirstSeq > passed
                || stream.Config.Retention != StreamConfigRetention.Workqueue
            )
            {
                return state;
            }

            // The two reads are of different moments, so they must say the same for a while. Jobs that are stranded
            // together wait once.
            bool isSame = suspect.Created == stream.Created && stream.State.FirstSeq <= suspect.Number;
            (suspect, since) = isSame
                ? (suspect, since)
                : ((stream.Created, passed), TimeProvider.System.GetTimestamp());
            if (TimeProvider.System.GetElapsedTime(since) < Settling)
            {
                await Task.Delay(50, cancellation);
            }
            else if (!await RequeueAsync(stream.State.FirstSeq, cancellation))
            {
                return state;
            }
        }
    }

    public async Task SetAsideAsync(string folder, Failure failure, CancellationToken cancellation)
    {
        if (
            await PublishAsync(
                $"{FailedIn(folder)}.{Stamps.OfText(failure.Input):x16}",
                failure.Format(),
                null,
                cancellation
            ) is
            { } refusal
        )
        {
            throw new UnsmearException($"The queue at {link.Address} refused a record: {refusal.Description}.");
        }
    }

    public Task ForgetFailuresAsync(string folder, CancellationToken cancellation) =>
        link.Retried(
            async () =>
                await streams.PurgeStreamAsync(
                    Failed,
                    new StreamPurgeRequest { Filter = $"{FailedIn(folder)}.*" },
                    cancellation
                ),
            cancellation
        );

    /// <summary>The frames that were set aside, in one output folder or in all.</summary>
    public async IAsyncEnumerable<Failure> FailuresAsync(
        string? folder,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        string subjects = folder is null ? "unsmear.failed.>" : $"{FailedIn(folder)}.*";
        for (
            ulong next = 1;
            await MessageAsync(Failed, new StreamMsgGetRequest { Seq = next, NextBySubj = subjects }, cancellation)
                is { } message;
            next = message.Seq + 1
        )
        {
            yield return Failure.Parse(TextOf(message));
        }
    }

    public ValueTask DisposeAsync() => link.DisposeAsync();

    private static string FailedIn(string folder) => $"unsmear.failed.{Stamps.OfText(folder):x16}";

    private static string TextOf(StoredMessage message) => System.Text.Encoding.UTF8.GetString(message.Data.Span);

    private Task<StreamInfo> InfoAsync(string name, CancellationToken cancellation) =>
        link.Retried(
            async () => (await streams.GetStreamAsync(name, cancellationToken: cancellation)).Info,
            cancellation
        );

    private Task<StoredMessage?> MessageAsync(
        string name,
        StreamMsgGetRequest request,
        CancellationToken cancellation
    ) =>
        link.Retried(
            async () =>
            {
                try
                {
                    return (
                        await (await streams.GetStreamAsync(name, cancellationToken: cancellation)).GetAsync(
                            request,
                            cancellation
                        )
                    ).Message;
                }
                catch (NatsJSApiException error) when (error.Error.ErrCode == NoMessage)
                {
                    return (StoredMessage?)null;
                }
            },
            cancellation
        );

    // Null if it was stored. Only a subject that is not as expected and a full stream are answers; anything else is the
    // link's to handle.
    private Task<ApiError?> PublishAsync(string subject, string text, ulong? after, CancellationToken cancellation) =>
        link.Retried(
            async () =>
                await Unraced(
                    async () =>
                        (
                            await streams.PublishAsync(
                                subject,
                                text,
                                opts: new NatsJSPubOpts { ExpectedLastSubjectSequence = after },
                                cancellationToken: cancellation
                            )
                        ).Error,
                    cancellation
                ) switch
                {
                    null => null,
                    { ErrCode: WrongLastSequence } error => error,
                    { ErrCode: NotStored, Description: { } cause } error
                        when cause.Contains("maximum", StringComparison.Ordinal) => error,
                    var error => throw new NatsJSApiException(error),
                },
            cancellation
        );

    // The copy comes first, and is refused if another machine has made one. Then that one message goes, and only once a
    // later one is seen.
    private async Task<bool> RequeueAsync(ulong number, CancellationToken cancellation)
    {
        if (await MessageAsync(Jobs, new StreamMsgGetRequest { Seq = number }, cancellation) is not { } stranded)
        {
            return true;
        }

        await PublishAsync(stranded.Subject, TextOf(stranded), number, cancellation);
        if (
            !(
                (await MessageAsync(Jobs, new StreamMsgGetRequest { LastBySubj = stranded.Subject }, cancellation))?.Seq
                > number
            )
        )
        {
            return false;
        }

        return await link.Retried(
            async () =>
            {
                try
                {
                    return (
                        await streams.DeleteMessageAsync(
                            Jobs,
                            new StreamMsgDeleteRequest { Seq = number, NoErase = true },
                            cancellation
                        )
                    ).Success;
                }
                catch (NatsJSApiException)
                {
                    // Another machine was quicker, or the operator forbids it. The next look tells.
                    return false;
                }
            },
            cancellation
        );
    }
}
