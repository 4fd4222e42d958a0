using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace Unsmear.Batch.Queue;

/// <summary>
/// The connection to the queue, with its streams in place. It waits out what passes, such as a restart or an election,
/// makes again what was deleted, and reports any other error as what it is.
/// </summary>
internal sealed class QueueLink : IAsyncDisposable
{
    public const string Jobs = "UNSMEAR_JOBS",
        Failed = "UNSMEAR_FAILED",
        Workers = "workers";

    /// <summary>The replicas with which a stream outlives any one server of a cluster.</summary>
    public const int Replicas = 3;

    /// <summary>
    /// How long a worker may be silent before its job goes to another, unless the operator has set another time.
    /// </summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(12);

    // JetStream's codes.
    private const int NoPeers = 10005,
        NoConsumer = 10014,
        NoResources = 10023,
        NameInUse = 10058,
        NoStream = 10059,
        NotEnabled = 10076,
        NoAccount = 10039;

    private static readonly TimeSpan Noticeable = TimeSpan.FromSeconds(10),
        LongestOutage = TimeSpan.FromMinutes(2);

    // A cluster answers as soon as most of its servers have met, and a stream made then would keep one replica for
    // good.
    private static readonly TimeSpan Gathering = TimeSpan.FromSeconds(15);

    private readonly Action<string> tell;
    private readonly SemaphoreSlim mending = new(1);
    private int isAway;

    private QueueLink(QueueAddress address, Action<string> tell)
    {
        (Address, this.tell, Connection) = (address, tell, new NatsConnection(address.ToOptions()));
        Streams = new NatsJSContext(Connection);
    }

    public QueueAddress Address { get; }

    public NatsConnection Connection { get; }

    public NatsJSContext Streams { get; }

    public bool IsCluster => Connection.ServerInfo?.Cluster is { Length: > 0 };

    /// <summary>Whether an outage is waited out however long it lasts, as a worker does.</summary>
    public bool WaitsForGood { get; set; }

    public static async Task<QueueLink> OpenAsync(
        QueueAddress address,
        Action<string> tell,
        CancellationToken cancellation
    )
    {
        var link = new QueueLink(address, tell);
        try
        {
            await link.Connection.ConnectAsync().AsTask().WaitAsync(cancellation);
            if (link.Connection.ServerInfo?.JetStreamAvailable != true)
            {
                throw new UnsmearException(
                    $"The server at {address} has no JetStream; start it with `nats-server -js -sd DIR`."
                );
            }

            await link.Retried(() => link.CreateMissingAsync(cancellation), cancellation);
            return link;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            await link.DisposeAsync();
            throw error as UnsmearException
                ?? new UnsmearException($"Cannot use the queue at {address}: {CauseOf(error)}.", error);
        }
    }

    /// <summary>Whether an error is the connection's or the server's, and not the caller's own stopping.</summary>
    public static bool IsOfQueue(Exception error, CancellationToken cancellation) =>
        error is NatsException or TimeoutException or OperationCanceledException
        && !cancellation.IsCancellationRequested;

    /// <summary>Makes a request that can safely be made twice, until it is answered.</summary>
    /// <exception cref="UnsmearException">The server refuses it for good, or stays away.</exception>
    public async Task<T> Retried<T>(Func<Task<T>> request, CancellationToken cancellation)
    {
        for (long start = TimeProvider.System.GetTimestamp(); ; await Task.Delay(500, cancellation))
        {
            try
            {
                T answer = await request();
                Say(away: false, $"The queue at {Address} answers again.");
                return answer;
            }
            catch (Exception error) when (IsOfQueue(error, cancellation))
            {
                TimeSpan waited = TimeProvider.System.GetElapsedTime(start);
                if (IsLasting(error) || (waited > LongestOutage && !WaitsForGood))
                {
                    string what = IsLasting(error) ? "refuses" : "has not answered for two minutes, and keeps its jobs";
                    throw new UnsmearException($"The queue at {Address} {what}: {CauseOf(error)}.", error);
                }

                Say(
                    away: waited > Noticeable || isAway == 1,
                    $"The queue at {Address} does not answer ({CauseOf(error)}); waiting for it."
                );
                await (
                    IsMissing(error) || error is NatsJSPublishNoResponseException
                        ? MendAsync(cancellation)
                        : Task.CompletedTask
                );
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Connection.DisposeAsync();
        mending.Dispose();
    }

    private static string CauseOf(Exception error) =>
        error.GetBaseException().Message.ReplaceLineEndings(" ").TrimEnd('.');

    private static bool IsMissing(Exception error) =>
        error is NatsJSApiException { Error.ErrCode: NoStream or NoConsumer };

    // 503 and 500 are a server that cannot do it now, as during an election; but one without JetStream never will.
    private static bool IsLasting(Exception error) =>
        error is NatsServerException { IsAuthError: true }
        || error.InnerException is NatsServerException { IsAuthError: true }
        || error
            is NatsJSApiException
            {
                Error: { Code: < 500 and not 408 and not 429 } or { ErrCode: NotEnabled or NoAccount or NoResources }
            }
            && !IsMissing(error);

    private void Say(bool away, string sentence)
    {
        if (Interlocked.Exchange(ref isAway, away ? 1 : 0) != (away ? 1 : 0))
        {
            tell(sentence);
        }
    }

    private async Task MendAsync(CancellationToken cancellation)
    {
        await mending.WaitAsync(cancellation);
        try
        {
            if (await CreateMissingAsync(cancellation) is [string first, ..])
            {
                string lost = first.EndsWith(Jobs, StringComparison.Ordinal)
                    ? " Submit again whatever was queued."
                    : "";
                tell($"{first} was deleted on the server, and is made again.{lost}");
            }
        }
        catch (Exception error) when (IsOfQueue(error, cancellation))
        {
            // Unless it is refused, the next round tries again.
            if (IsLasting(error))
            {
                throw new UnsmearException(
                    $"A stream at {Address} was deleted, and cannot be made again: {CauseOf(error)}.",
                    error
                );
            }
        }
        finally
        {
            mending.Release();
        }
    }

    // What exists is left as it is, so that an operator's settings stay. Returns what had to be made.
    private async Task<List<string>> CreateMissingAsync(CancellationToken cancellation)
    {
        var made = new List<string>();
        StreamConfig[] wanted =
        [
            new(Jobs, ["unsmear.jobs.*"])
            {
                Retention = StreamConfigRetention.Workqueue,
                Discard = StreamConfigDiscard.New,
            },
            new(Failed, ["unsmear.failed.>"]) { MaxMsgsPerSubject = 1 },
        ];
        foreach (StreamConfig config in wanted)
        {
            await Unless(
                $"The stream {config.Name}",
                async () => await Streams.GetStreamAsync(config.Name!, cancellationToken: cancellation),
                () => CreateAsync(config, cancellation)
            );
        }

        // Workers count tries themselves: past the server's own limit, a job would stay in the stream unseen.
        var consumer = new ConsumerConfig(Workers)
        {
            AckPolicy = ConsumerConfigAckPolicy.Explicit,
            AckWait = Patience,
            MaxDeliver = -1,
            MaxAckPending = 20_000,
            MaxWaiting = 20_000,
        };
        await Unless(
            $"The consumer {Workers}",
            async () => await Streams.GetConsumerAsync(Jobs, Workers, cancellation),
            async () => await Streams.CreateOrUpdateConsumerAsync(Jobs, consumer, cancellation)
        );
        return made;

        async Task Unless(string name, Func<Task> find, Func<Task> create)
        {
            try
            {
                await find();
            }
            catch (NatsJSApiException error) when (IsMissing(error))
            {
                await create();
                made.Add(name);
            }
        }
    }

    private async Task CreateAsync(StreamConfig config, CancellationToken cancellation)
    {
        long start = TimeProvider.System.GetTimestamp();
        for (int replicas = IsCluster ? Replicas : 1; ; )
        {
            try
            {
                await Streams.CreateStreamAsync(config with { NumReplicas = replicas }, cancellation);
                return;
            }
            catch (NatsJSApiException error) when (error.Error.ErrCode == NameInUse)
            {
                // Another client was quicker.
                return;
            }
            catch (NatsJSApiException error) when (replicas > 1 && error.Error.ErrCode is NoPeers or NoResources)
            {
                if (TimeProvider.System.GetElapsedTime(start) < Gathering)
                {
                    await Task.Delay(250, cancellation);
                    continue;
                }

                replicas = 1;
                tell(
                    $"The cluster has no room for {Replicas} replicas of {config.Name} ({CauseOf(error)}), "
                        + "so it gets one, and stops with its server."
                );
            }
        }
    }
}
