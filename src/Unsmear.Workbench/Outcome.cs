using System.Security.Cryptography;
using System.Text.Json;

namespace Unsmear.Workbench;

/// <summary>A finished restoration, and the files that can be taken from it.</summary>
internal sealed class Outcome(int number, NamedFile input, PictureFile result, PageResult[] pages, RestoreOptions options)
{
    public int Number => number;

    public Pyramid After { get; } = new(result.Picture);

    public Estimate Estimate => pages[0].Estimate;

    public string ResultName => NameFor(input);

    public string BlurName => Path.ChangeExtension(input.Name, ".blur.json");

    public string ReportName => Path.ChangeExtension(input.Name, ".report.html");

    private string Command => ShellCommand.Of(input.Name, ResultName, BlurName, options);

    public static string NameFor(NamedFile input) =>
        Batch.Folders.FrameList.Beside(input.Name) is var name && input.Contents.Pages.Count > 1 && Formats.OfName(name) != PictureFormat.Tiff ? Path.ChangeExtension(name, ".tif") : name;

    public byte[] ResultBytes()
    {
        using var stream = new MemoryStream();
        result.Write(stream, Formats.OfName(ResultName)!.Value);
        return stream.ToArray();
    }

    public string Report() => PictureReport.Of(input, new NamedFile(ResultName, result, Convert.ToHexStringLower(SHA256.HashData(ResultBytes()))), pages, options, Command);

    public void Describe(Utf8JsonWriter writer)
    {
        writer.WriteNumber("number", number);

        // On this route the verdict is a sentence.
        ResultJson.Write(writer, pages[0], verdictName: "outcome");
        writer.WriteString("verdict", Sentences.Verdict(Estimate));
        writer.WriteString("warning", string.Join(' ', (pages[0].Warnings ?? []).Prepend(Sentences.Noticed(Estimate)).OfType<string>()));
        writer.WriteString("command", Command);
        writer.WriteBoolean("needsBlurFile", options.Blur is not null && ShellCommand.Stating(options.Blur) is null);
    }
}
