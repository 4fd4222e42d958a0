using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using Unsmear.Batch.Queue;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Batch;

/// <summary>The queue under an operator's settings and mistakes.</summary>
public class OperatorTests : QueueWorkspace
{
    [Fact]
    public void A_worker_with_a_wrong_root_hands_its_jobs_to_a_good_one()
    {
        SaveFrames(12);
        using NatsServer server = Server();
        using Running wrong = Worker(server, "--root", Directory.CreateDirectory(PathOf("elsewhere")).FullName);
        using var submit = Running.Unsmear(Submit(server, "--wait"));
        Running.Until(() => Deliveries(server) > 12);
        using Running good = Worker(server);
        Assert.True(submit.Finish() == 0, submit.Text);
        Assert.Equal(12, Results("out").Length);
        Assert.Matches("Handing jobs .* back .*outside the worker's --root", wrong.Text);
    }

    [Fact]
    public async Task A_stream_with_a_limit_drops_no_job()
    {
        SaveFrames(20);
        using NatsServer server = Server();
        await using var connection = new NatsConnection(new NatsOpts { Url = server.Url });
        var streams = new NatsJSContext(connection);
        var limited = new StreamConfig(QueueLink.Jobs, ["unsmear.jobs.*"])
        {
            Retention = StreamConfigRetention.Workqueue,
            MaxMsgs = 5,
        };
        await streams.CreateStreamAsync(limited);
        Assert.Matches("Nothing was queued.*drops its oldest", Run(Submit(server)).OnlyError);

        await streams.UpdateStreamAsync(limited with { Discard = StreamConfigDiscard.New });
        using var submit = Running.Unsmear(Submit(server, "--wait"));
        Running.Until(() => submit.Text.Contains("is full"));
        using Running worker = Worker(server);
        Assert.True(submit.Finish() == 0, submit.Text);
        Assert.Equal(20, Results("out").Length);
    }

    [Fact]
    public async Task A_worker_says_that_its_stream_was_deleted_and_goes_on()
    {
        SaveFrames(2);
        using NatsServer server = Server();
        using Running worker = Worker(server);
        Running.Until(() => worker.Text.Contains("Taking jobs"));
        await using var connection = new NatsConnection(new NatsOpts { Url = server.Url });
        await new NatsJSContext(connection).DeleteStreamAsync(QueueLink.Jobs);
        Running.Until(() => worker.Text.Contains($"{QueueLink.Jobs} was deleted"));
        Succeed(Submit(server, "--wait"));
        Assert.Equal(2, Results("out").Length);
    }

    [Fact]
    public async Task An_operators_settings_stay_and_a_lasting_error_is_no_outage()
    {
        using NatsServer server = Server();
        Succeed("status", "--queue", server.Url);
        await using var connection = new NatsConnection(new NatsOpts { Url = server.Url });
        var streams = new NatsJSContext(connection);
        await streams.UpdateConsumerAsync(
            QueueLink.Jobs,
            (await streams.GetConsumerAsync(QueueLink.Jobs, QueueLink.Workers)).Info.Config with
            {
                AckWait = TimeSpan.FromMinutes(5),
            }
        );
        Succeed("status", "--queue", server.Url);
        Assert.Equal(
            TimeSpan.FromMinutes(5),
            (await streams.GetConsumerAsync(QueueLink.Jobs, QueueLink.Workers)).Info.Config.AckWait
        );

        await streams.DeleteStreamAsync(QueueLink.Failed);
        await streams.CreateStreamAsync(new StreamConfig("OTHER", ["unsmear.failed.>"]));
        Assert.Matches("refuses: .*overlap", Run("status", "--queue", server.Url).OnlyError);
    }

    [Fact]
    public void A_job_that_keeps_taking_its_workers_down_is_set_aside()
    {
        var job = new Job(PathOf("out"), 1, null, null, []);
        Directory.CreateDirectory(PathOf("out/.unsmear"));
        new TryCount(job).Dispose();
        TryCount[] unended = [.. Enumerable.Range(0, 5).Select(_ => new TryCount(job))];
        Assert.Contains("kept stopping", Assert.Throws<UnsmearException>(() => new TryCount(job)).Message);
        Array.ForEach(unended, each => each.Dispose());
        Assert.Empty(Contents);
    }

    [Theory]
    [InlineData("a,b:7", "nats://a:4222,nats://b:7")]
    [InlineData("nats://u:p@a:1, tls://u:p@b:2", "nats://a:1,tls://b:2")]
    [InlineData("nats://user:one,two@a:1", "nats://a:1")]
    public void Several_addresses_are_read(string text, string expected) =>
        Assert.Equal(expected, new QueueAddress(text).ToString());
}
