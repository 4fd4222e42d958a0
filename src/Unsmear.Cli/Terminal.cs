using System.Text;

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

    public static Terminal OfProcess() => new(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.IsErrorRedirected ? Writer(Console.OpenStandardError()) : Console.Error, !Console.IsErrorRedirected);

    /// <summary>Prints a result on standard output.</summary>
    public void Say(string line) => Print(Output, line);

    /// <summary>Prints a notice on standard error.</summary>
    public void Note(string line) => Print(errors, line);

    public void Complain(string line) => Note($"unsmear: {line}");

    public void ShowProgress(double share, string label)
    {
        if (isInteractive)
        {
            int filled = (int)(Math.Clamp(share, 0, 1) * BarWidth);
            string line = $"[{new string('#', filled)}{new string('-', BarWidth - filled)}] {(int)(share * 100),3}% {Printable(label.Length > 44 ? $"...{label[^41..]}" : label)}";
            lock (gate)
            {
                errors.Write($"\r{line.PadRight(shown)}");
                shown = line.Length;
            }
        }
    }

    private static StreamWriter Writer(Stream stream) => new(stream, new UTF8Encoding(false), leaveOpen: true) { AutoFlush = true };

    // A file's name may hold line breaks or escape sequences, which must not act on the terminal.
    private static string Printable(string text) => text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : c.ToString())) : text;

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
