using System.Text.Json;
using Unsmear.Batch.Folders;

namespace Unsmear.Cli;

/// <summary>
/// Tells what became of each picture, as a sentence or as a line of JSON, and keeps count of failures.
/// </summary>
/// <param name="terminal">Where to print.</param>
/// <param name="json">Whether to print JSON.</param>
/// <param name="outputIsTaken">Whether a picture goes to standard output, so that the lines must not.</param>
internal sealed class Reporter(Terminal terminal, bool json, bool outputIsTaken = false)
{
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
        catch (Exception error) when (FrameResult.CauseOf(error) is { } cause)
        {
            Failed(input, cause);
        }
    }

    public void Tell(FrameResult result) => Tell(result, null);

    public void Tell(FrameResult result, int? frame)
    {
        if (result.Error is null)
        {
            Found(result.Frame.Input, result.Frame.Output, result.Pages, frame);
        }
        else
        {
            Failed(result.Frame.Input, result.Error);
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

    /// <summary>Reports the estimates of a file's pages, or of one frame of a clip.</summary>
    public void Found(string input, string? output, IReadOnlyList<PageResult> pages, int? frame = null)
    {
        foreach ((int index, PageResult result) in pages.Index())
        {
            string page =
                pages.Count > 1 ? $"page {index + 1}: "
                : frame is null ? ""
                : $"frame {frame}: ";
            PrintResult(input, output, page, result, ("page", pages.Count > 1 ? index + 1 : null), ("frame", frame));
            foreach (string notice in Sentences.Notices(result, restored: output is not null))
            {
                terminal.Note($"{input}: {page}{notice}");
            }
        }
    }

    /// <summary>Reports the estimate of a video's frame.</summary>
    public void FoundInFrame(string input, string? output, int number, TimeSpan? time, PageResult result) =>
        PrintResult(
            input,
            output,
            $"frame {number}: ",
            result,
            ("frame", number),
            ("time", time is { } at ? Math.Round(at.TotalSeconds, 6) : null)
        );

    public void Print(string input, string sentence, Action<Utf8JsonWriter> fields)
    {
        Action<string> print = outputIsTaken ? terminal.Note : terminal.Say;
        print(
            !json
                ? $"{input}: {sentence}"
                : JsonLine.Of(writer =>
                {
                    writer.WriteString("input", input);
                    fields(writer);
                })
        );
    }

    // The label and the numbers say which page or frame it is, in a sentence and in JSON.
    private void PrintResult(
        string input,
        string? output,
        string label,
        PageResult result,
        params (string, double?)[] numbers
    ) => Print(input, label + Sentences.Found(result, output), writer =>
        {
            if (output is not null)
            {
                writer.WriteString("output", output);
            }

            JsonFields.WriteNumbers(writer, numbers);
            ResultJson.Write(writer, result);
        });
}
