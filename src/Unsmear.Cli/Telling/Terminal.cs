using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Unsmear.Cli;

/// <summary>The standard streams, and a progress line where a person is watching.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter errors, bool isInteractive)
{
    private const int BarWidth = 24;

    private readonly Lock gate = new();
    private int shown;

    public Stream Input => input;

    public Stream Bytes => output;

    public TextWriter Output { get; } = Writer(output);

    public TextWriter Errors => errors;

    public bool IsInteractive => isInteractive;

    /// <summary>A sentence to add to any complaint, on what the user probably meant.</summary>
    public string? Advice { get; set; }

    /// <summary>Whether the reader at the other end has gone, as <c>head</c> does. This is EPIPE.</summary>
    public static bool IsClosedPipe(IOException error) => error.HResult == 32;

    public static Terminal OfProcess() =>
        new(
            Console.OpenStandardInput(),
            StandardOutput(),
            Console.IsErrorRedirected ? Writer(Console.OpenStandardError()) : Console.Error,
            !Console.IsErrorRedirected
        );

    /// <summary>Prints a result on standard output.</summary>
    public void Say(string line) => Print(Output, line);

    /// <summary>Prints a notice on standard error.</summary>
    public void Note(string line) => Print(errors, line);

    /// <summary>Each notice that is not null, under its input's name.</summary>
    public void Note(string input, IEnumerable<string?> notices)
    {
        foreach (string notice in notices.OfType<string>())
        {
            Note($"{input}: {notice}");
        }
    }

    public void Complain(string line) => Note($"unsmear: {WithoutLogin(Advice is null ? line : $"{line} {Advice}")}");

    /// <param name="share">From 0 to 1; null where the end is unknown.</param>
    /// <param name="label">What is going on.</param>
    public void ShowProgress(double? share, string label)
    {
        if (isInteractive)
        {
            int filled = (int)(Math.Clamp(share ?? 0, 0, 1) * BarWidth);
            string bar = share is null
                ? ""
                : $"[{new string('#', filled)}{new string('-', BarWidth - filled)}] {(int)(share * 100), 3}% ";
            string line = bar + Printable(label.Length > 46 ? $"...{label[^43..]}" : label);
            lock (gate)
            {
                errors.Write($"\r{line.PadRight(shown)}");
                shown = line.Length;
            }
        }
    }

    // The console's own stream hides a closed pipe, so that a run would go on for nobody.
    private static Stream StandardOutput() =>
        !OperatingSystem.IsWindows()
        && Console.IsOutputRedirected
        && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();

    // A mistyped command line is quoted back, and a queue's address may hold a password.
    private static string WithoutLogin(string line) =>
        line.IndexOf("://", StringComparison.Ordinal) is >= 0 and int start
        && line.LastIndexOf('@') is int end
        && end > start
            ? $"{line[..(start + 3)]}***{line[end..]}"
            : line;

    private static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(false), leaveOpen: true) { AutoFlush = true };

    // A file's name may hold line breaks or escape sequences, which must not act on the terminal.
    private static string Printable(string text) =>
        text.Any(char.IsControl)
            ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : c.ToString()))
            : text;

    private void Print(TextWriter writer, string line)
    {
        lock (gate)
        {
            if (shown > 0)
            {
                errors.Write($"\r{new string(' ', shown)}\r");
                shown = 0;
            }

            writer.WriteLine(Printable(line));
        }
    }
}
