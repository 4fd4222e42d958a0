using Unsmear.Batch.Queue;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Batch;

/// <summary>A workspace with real servers and workers.</summary>
public abstract class QueueWorkspace : BatchWorkspace
{
    protected static Running Worker(NatsServer server, params string[] more) =>
        Running.Unsmear(["worker", "--queue", server.Url, "--threads", "1", .. more]);

    protected static long Deliveries(NatsServer server) =>
        Task.Run(async () =>
        {
            await using WorkQueue queue = await WorkQueue.OpenAsync(new QueueAddress(server.Url), _ => { }, default);
            return (long)(await queue.ConsumerAsync(default)).Info.Delivered.ConsumerSeq;
        }).Result;

    protected NatsServer Server(params string[] more) => new(["-js", "-sd", PathOf("store"), .. more]);

    protected string[] Submit(NatsServer server, params string[] more) =>
        ["submit", .. Restore("out", more)[1..], "--queue", server.Url];
}
