using System.CommandLine;
using Unsmear.Batch.Queue;

namespace Unsmear.Cli;

/// <summary>The options that say where the NATS server is, and how to be let in.</summary>
internal sealed class QueueFlags
{
    private const string Variable = "UNSMEAR_QUEUE";

    private readonly Option<string?> queue = Flags.Text(
        "--queue",
        "nats://HOST:PORT",
        $"The NATS server, or several of one cluster parted by commas. {Variable} may hold it instead, "
            + "which keeps a USER:PASSWORD@ out of the process list."
    );
    private readonly Option<string?> credentials = Flags.Text("--credentials", "F.creds", "A NATS credentials file.");
    private readonly Option<string?> authority = Flags.Text(
        "--tls-ca",
        "F.pem",
        "The authority that signed the server's certificate."
    );
    private readonly Option<string?> certificate = Flags.Text(
        "--tls-cert",
        "F.pem",
        "This machine's certificate, if the server asks for one."
    );
    private readonly Option<string?> key = Flags.Text("--tls-key", "F.pem", "That certificate's key.");

    public Option[] Options => [queue, credentials, authority, certificate, key];

    public QueueAddress Read(ParseResult parsed) =>
        Flags.Checked(() =>
            new QueueAddress(
                parsed.GetValue(queue)
                    ?? Environment.GetEnvironmentVariable(Variable)
                    ?? throw new UsageException("Name the server: --queue nats://HOST:PORT.")
            )
            {
                CredentialsFile = parsed.GetValue(credentials),
                AuthorityFile = parsed.GetValue(authority),
                CertificateFile = parsed.GetValue(certificate),
                KeyFile = parsed.GetValue(key),
            }
        );
}
