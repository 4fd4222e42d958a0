using NATS.Client.Core;

namespace Unsmear.Batch.Queue;

/// <summary>
/// Where the servers are, and how to be let in. It prints as hosts and ports alone, so no secret reaches a message.
/// </summary>
internal sealed class QueueAddress
{
    private readonly Uri[] urls;

    /// <param name="text">
    /// nats://HOST:PORT or tls://HOST:PORT, perhaps with USER:PASSWORD@ or TOKEN@ before the host; or several of one
    /// cluster, parted by commas.
    /// </param>
    public QueueAddress(string text)
    {
        // A single address may have a comma in its password.
        urls =
            text.Count(sign => sign == '@') < 2 && Parsed(text) is { } only
                ? [only]
                :
                [
                    .. text.Split(',', StringSplitOptions.TrimEntries)
                        .Select(each =>
                            Parsed(each)
                            ?? throw new UnsmearException(
                                "The queue must be nats://HOST:PORT or tls://HOST:PORT, "
                                    + "or several parted by commas; write special signs in a password as %XX."
                            )
                        ),
                ];
        if (urls.Select(url => url.UserInfo).Where(login => login != "").Distinct().Count() > 1)
        {
            throw new UnsmearException(
                "The servers of one cluster share one login; give it once, or the same for each."
            );
        }
    }

    public string? CredentialsFile { get; init; }

    public string? AuthorityFile { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    public override string ToString() =>
        string.Join(',', urls.Select(url => $"{url.Scheme}://{url.Host}:{(url.Port < 0 ? 4222 : url.Port)}"));

    public NatsOpts ToOptions()
    {
        string[] login =
        [
            .. urls.Select(url => url.UserInfo)
                .MaxBy(each => each.Length)!
                .Split(':', 2, StringSplitOptions.RemoveEmptyEntries)
                .Select(Uri.UnescapeDataString),
        ];
        if (
            new[] { CredentialsFile, AuthorityFile, CertificateFile, KeyFile }.FirstOrDefault(file =>
                file is not null && !File.Exists(file)
            ) is
            { } missing
        )
        {
            throw new UnsmearException($"{missing}: There is no such file.");
        }

        return new NatsOpts
        {
            Url = ToString(),
            Name = "unsmear",
            AuthOpts = new NatsAuthOpts
            {
                Token = login is [string token] ? token : null,
                Username = login is [string user, _] ? user : null,
                Password = login is [_, string password] ? password : null,
                CredsFile = CredentialsFile,
            },
            TlsOpts = new NatsTlsOpts
            {
                CaFile = AuthorityFile,
                CertFile = CertificateFile,
                KeyFile = KeyFile ?? CertificateFile,
                Mode =
                    urls.Any(url => url.Scheme == "tls") || (AuthorityFile ?? CertificateFile) is not null
                        ? TlsMode.Require
                        : TlsMode.Auto,
            },
            ConnectTimeout = TimeSpan.FromSeconds(5),
            ReconnectWaitMin = TimeSpan.FromSeconds(0.5),
            ReconnectWaitMax = TimeSpan.FromSeconds(2),

            // A worker that asks the others must not answer itself.
            Echo = false,
        };
    }

    private static Uri? Parsed(string text) =>
        Uri.TryCreate(
            text.Contains("://", StringComparison.Ordinal) ? text : $"nats://{text}",
            UriKind.Absolute,
            out Uri? url
        ) && url is { Scheme: "nats" or "tls", Host.Length: > 0, PathAndQuery: "/" or "", Fragment: "" }
            ? url
            : null;
}
