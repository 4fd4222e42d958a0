using System.Net;
using System.Net.Sockets;
using NATS.Client.Core;
using NATS.Client.JetStream;
using Unsmear.Batch.Queue;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Batch;

public class ClusterTests : QueueWorkspace
{
    private readonly string[] routes = [.. Enumerable.Range(0, 3).Select(_ => $"nats://127.0.0.1:{FreePort()}")];

    [Fact]
    public async Task A_server_that_joins_late_still_gets_its_replica()
    {
        using NatsServer first = Node(0),
            second = Node(1);
        Running.Until(() => (first.Log + second.Log).Contains("metadata leader"));
        await using var connection = new NatsConnection(new NatsOpts { Url = first.Url });
        await using var requests = await connection.SubscribeCoreAsync<byte[]>("$JS.API.STREAM.CREATE.*");
        await connection.PingAsync();

        using var status = Running.Unsmear("status", "--queue", first.Url);
        Running.Until(() => requests.Msgs.TryRead(out _));
        Running.Until(() => requests.Msgs.TryRead(out _));
        using NatsServer late = Node(2);

        Assert.True(status.Finish() == 0, status.Text);
        Assert.Equal(3, (await new NatsJSContext(connection).GetStreamAsync(QueueLink.Jobs)).Info.Config.NumReplicas);
    }

    [Fact]
    public async Task A_batch_whose_cluster_loses_its_leader_gives_a_local_runs_bytes()
    {
        SaveFrames(200);
        SlowDown();
        using NatsServer first = Node(0),
            second = Node(1),
            third = Node(2);
        NatsServer[] servers = [first, second, third];
        string all = string.Join(',', servers.Select(server => server.Url));
        Running.Until(() =>
            servers.Any(server => server.Log.Contains("metadata leader"))
            && servers.All(server => server.Log.Contains("Route connection created"))
        );
        Assert.DoesNotContain("replicas", Succeed(["submit", .. Restore("out")[1..], "--queue", all]).Errors);
        Assert.DoesNotContain("replicas", Succeed("status", "--queue", all).Errors);

        await using var connection = new NatsConnection(new NatsOpts { Url = all });
        var streams = new NatsJSContext(connection);
        string leader = (await streams.GetStreamAsync(QueueLink.Jobs)).Info.Cluster.Leader;
        await streams.UpdateStreamAsync(
            (await streams.GetStreamAsync(QueueLink.Failed)).Info.Config with
            {
                NumReplicas = 1,
            }
        );
        Assert.Contains($"{QueueLink.Failed} has 1 of 3 replicas", Succeed("status", "--queue", all).Errors);
        await streams.DeleteStreamAsync(QueueLink.Failed);
        Succeed("status", "--queue", all);

        using var worker = Running.Unsmear("worker", "--queue", all, "--threads", "1");
        Running.Until(() => Results("out").Length >= 10);
        servers[leader[^1] - '0'].Kill();
        Assert.True(Results("out").Length < Results("in").Length, "No work was left when the server was killed.");
        using var submit = Running.Unsmear(["submit", .. Restore("out")[1..], "--queue", all, "--wait"]);
        Assert.True(submit.Finish() == 0, submit.Text + worker.Text);
        Succeed(Restore("local"));
        AssertSameFiles("local", "out");
    }

    private NatsServer Node(int index) =>
        new(
            "-js",
            "-sd",
            PathOf($"store{index}"),
            "--name",
            $"node{index}",
            "--cluster_name",
            "line",
            "--cluster",
            routes[index],
            "--routes",
            string.Join(',', routes)
        );

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
