using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Unsmear.Batch.Folders;
using Unsmear.Batch.Queue;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Batch;

public class QueueTests : QueueWorkspace
{
    [Fact]
    public async Task A_write_that_raced_another_is_made_again()
    {
        var codes = new Queue<int>([10164, 10164, 10071, 0]);
        NATS.Client.JetStream.Models.ApiError answer = await Unsmear.Batch.Queue.WorkQueue.Unraced(
            () => Task.FromResult(new NATS.Client.JetStream.Models.ApiError { ErrCode = codes.Dequeue() }),
            TestContext.Current.CancellationToken
        );
        Assert.Equal((10071, 1), (answer.ErrCode, codes.Count));
    }

    [Fact]
    public void A_killed_worker_and_a_killed_server_lose_nothing_and_the_bytes_equal_a_local_runs()
    {
        SaveFrames(300);
        SlowDown();
        using NatsServer server = Server();
        using var submit = Running.Unsmear(Submit(server, "--wait"));
        using (Running doomed = Worker(server))
        {
            Running.Until(() => Results("out").Length >= 20);
        }

        using Running survivor = Worker(server);
        Running.Until(() => Results("out").Length >= 60);
        server.Kill();
        Dictionary<string, DateTime> finished = Times("out");
        Assert.InRange(finished.Count, 60, 299);
        server.Start();
        Assert.True(submit.Finish() == 0, submit.Text);
        Succeed(Restore("local"));
        AssertSameFiles("local", "out");
        Assert.Empty(finished.Except(Times("out")));
        Assert.Contains("300 were done before", Succeed(Restore("out")).Errors);
    }

    [Fact]
    public void Frames_that_share_a_calibration_get_the_same_bytes_from_a_worker_a_resumed_run_and_a_stream()
    {
        Picture smeared = Camera.Smear(Scene.Leaves(580, 440), 15, 40, noise: 0).Blurred;
        string[] inputs =
        [
            .. Enumerable
                .Range(0, 19)
                .Select(i => Save($"in/{i:00}.pgm", Camera.Noisy(smeared, 0.004 + (i * 5e-5), i))),
        ];
        Outcome local = Succeed(Restore("local", "--json", "--threads", "1"));
        Assert.Equal(
            [16, 3],
            local.Lines.CountBy(line => line.GetProperty("noise").GetDouble()).Select(each => each.Value)
        );

        using NatsServer server = Server();
        using Running worker = Worker(server);
        Succeed(Submit(server, "--wait"));
        AssertSameFiles("local", "out");

        Array.ForEach([Results("local")[5], Results("local")[18]], File.Delete);
        Succeed(Restore("local"));
        AssertSameFiles("local", "out");

        Outcome piped = Pipe([.. inputs.SelectMany(File.ReadAllBytes)], ["restore", "-", "-o", "-", .. Stated]);
        Assert.True(piped.Bytes.SequenceEqual(Results("local").SelectMany(File.ReadAllBytes)));
    }

    [Fact]
    public async Task A_waiting_submission_queues_again_what_the_server_has_lost()
    {
        SaveFrames(3);
        using NatsServer server = Server();
        using var submit = Running.Unsmear(Submit(server, "--wait"));
        Running.Until(() =>
            Run("status", "--queue", server.Url).Output.StartsWith("3 jobs waiting", StringComparison.Ordinal)
        );
        await using var connection = new NATS.Client.Core.NatsConnection(
            new NATS.Client.Core.NatsOpts { Url = server.Url }
        );
        await new NATS.Client.JetStream.NatsJSContext(connection).PurgeStreamAsync(
            "UNSMEAR_JOBS",
            new NATS.Client.JetStream.Models.StreamPurgeRequest { Keep = 1 }
        );
        using Running worker = Worker(server);
        Assert.True(submit.Finish() == 0, submit.Text);
        Assert.Equal(3, Results("out").Length);
    }

    [Fact]
    public void Submitting_again_adds_only_what_is_missing_and_a_failing_frame_is_set_aside()
    {
        SaveFrames(3);
        using NatsServer server = Server();
        Assert.StartsWith("Queued 3 of 3", Succeed(Submit(server)).Output);
        Save("in/bad.pgm", "no picture");
        Assert.StartsWith("Queued 1 of 4", Succeed(Submit(server)).Output);
        Assert.StartsWith("4 jobs waiting", Succeed("status", "--queue", server.Url).Output);

        using Running worker = Worker(server);
        Outcome outcome = Run(Submit(server, "--wait", "--json"));
        Assert.Equal((1, 3), (outcome.Status, outcome.Lines.Count(line => line.TryGetProperty("blur", out _))));
        Assert.Matches(
            "(?s)^0 jobs waiting, 0 running, 1 pictures set aside.*bad.pgm: This is not a picture",
            Succeed("status", "--queue", server.Url).Output
        );
    }

    [Fact]
    public void A_worker_keeps_to_its_root_even_through_a_link()
    {
        Save("secret/0.pgm", Smeared.Blurred);
        SaveFrames(1);
        File.CreateSymbolicLink(PathOf("in/link.pgm"), PathOf("secret/0.pgm"));
        Directory.CreateDirectory(PathOf("out"));
        using NatsServer server = Server();
        using Running worker = Worker(server, "--root", PathOf("in"), "--root", PathOf("out"));
        Assert.Contains("link.pgm lies outside the worker's --root", Run(Submit(server, "--wait")).Errors);
        Assert.Equal([PathOf("out/0.pgm")], Results("out"));
    }

    [Fact]
    public void A_job_of_version_1_that_is_delivered_twice_is_done_once()
    {
        SaveFrames(1);
        const string Options = """{"length":15,"angle":40,"quality":"fast"}""";
        Succeed(Restore("out"));
        File.Delete(PathOf("out/0.pgm"));
        Job job = Job.Parse(
            System.Text.Json.JsonSerializer.Serialize(
                new
                {
                    version = 1,
                    folder = PathOf("out"),
                    optionsStamp = Stamps.OfText(Options),
                    options = Options,
                    frames = new[] { new { input = PathOf("in/0.pgm"), name = "0.pgm" } },
                }
            )
        );
        var runner = new JobRunner(new FrameWorker(1), [], crowded: false);
        Assert.Null(Assert.Single(runner.Run(job, false, TestContext.Current.CancellationToken)).Error);
        Assert.Empty(runner.Run(job, false, TestContext.Current.CancellationToken));
        Assert.Contains(
            "below its folder",
            runner
                .Run(
                    job with
                    {
                        Frames = [new JobFrame(PathOf("in/0.pgm"), "../up.pgm", null)],
                    },
                    false,
                    TestContext.Current.CancellationToken
                )[0]
                .Error
        );
        Assert.Null(Job.Parse("""{"version":4}"""));
    }

    [Fact]
    public void A_job_that_outlasts_the_servers_patience_stays_with_its_worker()
    {
        SaveFrames(1);
        using NatsServer server = Server();
        Succeed(Submit(server));

        // While a local run holds the folder, the worker can only wait.
        using var held = new OutputFolder(PathOf("out"), new RestoreOptions());
        using Running worker = Worker(server);
        Running.Until(() => Deliveries(server) > 0);
        Thread.Sleep(QueueLink.Patience + TimeSpan.FromSeconds(3));
        Assert.Equal(1, Deliveries(server));
        held.Dispose();
        Running.Until(() => Results("out").Length == 1);
    }

    [Fact]
    public void A_password_and_TLS_work_and_the_password_is_never_printed()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest(
            "CN=unsmear test",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        );
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(System.Net.IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate = request.CreateSelfSigned(
            DateTimeOffset.Now.AddDays(-1),
            DateTimeOffset.Now.AddDays(1)
        );
        (string pem, string keyFile) = (
            Save("cert.pem", certificate.ExportCertificatePem()),
            Save("key.pem", key.ExportPkcs8PrivateKeyPem())
        );
        using NatsServer server = Server(
            "--user",
            "line",
            "--pass",
            "s3cret/",
            "--tlsverify",
            "--tlscert",
            pem,
            "--tlskey",
            keyFile,
            "--tlscacert",
            pem
        );
        string[] tls = ["--tls-ca", pem, "--tls-cert", pem, "--tls-key", keyFile];

        Assert.StartsWith(
            "0 jobs waiting",
            Succeed(["status", "--queue", $"tls://line:s3cret%2F@127.0.0.1:{server.Port}", .. tls]).Output
        );
        Outcome[] refused =
        [
            Run(["status", "--queue", $"tls://line:s3cret-wrong@127.0.0.1:{server.Port}", .. tls]),
            Run("status", "--queue", $"tls://line:s3cret%2F@127.0.0.1:{server.Port}"),
            Run("status", $"tls://line:s3cret%2F@127.0.0.1:{server.Port}"),
            Run("status", "--queue", $"tls://line:s3cret/@127.0.0.1:{server.Port}"),
        ];
        Assert.All(refused, outcome => Assert.DoesNotContain("s3cret", outcome.OnlyError));
    }

    [Fact]
    public void A_server_without_JetStream_or_away_gets_one_line()
    {
        using var server = new NatsServer();
        Assert.Contains("has no JetStream", Run("status", "--queue", server.Url).OnlyError);
        server.Kill();
        Assert.Contains($"Cannot use the queue at {server.Url}", Run("worker", "--queue", server.Url).OnlyError);
    }
}
