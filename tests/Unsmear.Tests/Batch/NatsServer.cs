using System.Text.RegularExpressions;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Batch;

/// <summary>A real nats-server on loopback, at a port of its own choice.</summary>
public sealed partial class NatsServer : IDisposable
{
    private readonly string[] arguments;
    private Running process;

    public NatsServer(params string[] arguments)
    {
        this.arguments = arguments;
        Start();
    }

    public string Port { get; private set; } = "-1";

    public string Url => $"nats://127.0.0.1:{Port}";

    public string Log => process.Text;

    public void Start()
    {
        process = Running.Tool("nats-server", ["-a", "127.0.0.1", "-p", Port, .. arguments]);
        Running.Until(() => process.Text.Contains("Server is ready") || process.Process.HasExited);
        Assert.False(process.Process.HasExited, process.Text);
        Port = Listening().Match(process.Text).Groups[1].Value;
    }

    public void Kill() => process.Kill();

    public void Dispose() => process.Dispose();

    [GeneratedRegex(@"client connections on 127\.0\.0\.1:(\d+)")]
    private static partial Regex Listening();
}
