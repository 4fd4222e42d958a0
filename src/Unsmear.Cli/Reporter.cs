using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Unsmear.Cli;

/// <summary>What was found in one page, and what was done about it.</summary>
internal sealed record PageResult(Estimate Estimate, NamedMethod? Method = null, IReadOnlyList<string>? Warnings = null);

/// <summary>Tells what became of each picture, as a sentence or as a line of JSON, and keeps count of failures.</summary>
/// <param name="terminal">Where to print.</param>
/// <param name="json">Whether to print JSON.</param>
/// <param name="outputIsTaken">Whether a picture goes to standard output, so that the lines must not.</param>
internal sealed class Reporter(Terminal terminal, bool json, bool outputIsTaken = false)
{
    public const string OutOfMemory = "There is not enough memory for this picture.";

    public int Status { get; private set; } = ExitStatus.Done;

    /// <summary>Runs a job on a file, so that its error names the file.</summary>
    public static T About<T>(string name, Func<T> job)
    {
        try
        {
            return job();
        }
        catch (UnsmearException error)
        {
            throw new UnsmearException($"{name}: {error.Message}", error);
        }
    }

    /// <summary>Runs the job for one input. If it fails, says so, and leaves the others to go on.</summary>
    public void Attempt(string input, Action job)
    {
        try
        {
            job();
        }
        catch (Exception error) when (error is UnsmearException or OutOfMemoryException)
        {
            Failed(input, error is UnsmearException ? error.Message : OutOfMemory);
        }
    }

    public void Failed(string input, string cause)
    {
        Status = ExitStatus.SomeFailed;
        terminal.Complain($"{input}: {cause}");
        if (json && !outputIsTaken)
        {
            Print(input, "", writer => writer.WriteString("error", cause));
        }
    }

    /// <summary>Reports the estimates of a file's pages.</summary>
    public void Found(string input, string? output, IReadOnlyList<PageResult> pages)
    {
        foreach ((int index, (Estimate estimate, NamedMethod? method, IReadOnlyList<string>? warnings)) in pages.Index())
        {
            string page = pages.Count > 1 ? $"page {index + 1}: " : "";
            Print(input, page + Sentences.Found(estimate, method, output), writer =>
            {
                if (output is not null)
                {
                    writer.WriteString("output", output);
                }

                if (pages.Count > 1)
                {
                    writer.WriteNumber("page", index + 1);
                }

                ResultJson.Write(writer, estimate, method);
            });
            foreach (string notice in (warnings ?? []).Prepend(Sentences.Notice(estimate, restored: output is not null)).OfType<string>())
            {
                terminal.Note($"{input}: {page}{notice}");
            }
        }
    }

    public void Print(string input, string sentence, Action<Utf8JsonWriter> fields)
    {
        Action<string> print = outputIsTaken ? terminal.Note : terminal.Say;
        if (!json)
        {
            print($"{input}: {sentence}");
            return;
        }

        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            writer.WriteStartObject();
            writer.WriteString("input", input);
            fields(writer);
            writer.WriteEndObject();
        }

        print(Encoding.UTF8.GetString(bytes.WrittenSpan));
    }
}
