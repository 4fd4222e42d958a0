using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Unsmear.Workbench;

namespace Unsmear.Cli;

internal sealed class ServeCommand : UnsmearCommand
{
    private readonly Option<int?> port = Flags.Whole(
        "--port",
        "N",
        "The port on this machine (default: any free one)."
    );
    private readonly Option<bool> noOpen = new("--no-open")
    {
        Description = "Only print the address; do not open the browser.",
    };
    private readonly Option<bool> untilClosed = new("--until-closed")
    {
        Description = "Stop a minute or two after the last page is closed.",
    };

    public ServeCommand()
        : base("serve", "Opens the workbench in the browser.", "serve", "serve --port 8080 --no-open")
    {
        Megapixels.Description =
            $"Accept and hold pictures up to this size (default {Shelf.UsualPixelLimit / 1_000_000}).";
        Array.ForEach<Option>([port, noOpen, untilClosed, Megapixels], Options.Add);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation) =>
        RunAsync(parsed, terminal, cancellation).GetAwaiter().GetResult();

    private static void OpenBrowser(string address, Terminal terminal)
    {
        try
        {
            using var browser = Process.Start(new ProcessStartInfo(address) { UseShellExecute = true });
        }
        catch (Win32Exception)
        {
            terminal.Note("No browser could be started; open the address yourself.");
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        int number = (parsed.GetValue(port) ?? 0) is >= 0 and <= ushort.MaxValue and int valid
            ? valid
            : throw new UsageException("--port must be from 0 to 65535.");
        await using Server server = await Server.StartAsync(number, StreamsOf(parsed, terminal).PixelLimit);
        server.Pages.AreCounted = parsed.GetValue(untilClosed);
        terminal.Say(server.Address);
        terminal.Note("The workbench is at this address. Ctrl-C stops it.");
        if (!parsed.GetValue(noOpen))
        {
            OpenBrowser(server.Address, terminal);
        }

        Task end = server.Pages.AreCounted
            ? server.Pages.AllClosedAsync(TimeSpan.FromMinutes(1), cancellation)
            : Task.Delay(-1, cancellation);
        await end.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitStatus.Done;
    }
}
