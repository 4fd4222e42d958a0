using System.Text.Json;

namespace Unsmear.Workbench;

/// <summary>What a result is made from.</summary>
/// <param name="Number">The result's number among those of its file.</param>
/// <param name="File">The file, with only the chosen frame if it is a clip.</param>
/// <param name="Before">That picture, to look at.</param>
/// <param name="Wish">What was asked, as its text.</param>
internal sealed record Source(int Number, NamedFile File, Pyramid Before, string Wish);

/// <summary>A finished result, and the files that can be taken from it.</summary>
internal abstract class Outcome(Source source, string name, PictureFile result, PageResult found)
{
    private CloseUp? closeUp;

    public Source Source => source;

    public Pyramid After { get; } = new(result.Picture);

    public Estimate Estimate => found.Estimate;

    public string ResultName => name;

    public string BlurName => Path.ChangeExtension(source.File.Name, ".blur.json");

    public string MaskName => Path.ChangeExtension(source.File.Name, ".mask.png");

    public string ReportName => Path.ChangeExtension(source.File.Name, ".report.html");

    /// <summary>The file that holds the blur for the command, or else the blur that was found.</summary>
    public virtual byte[] BlurBytes() => BytesOf(Estimate.Blur);

    public virtual byte[]? MaskBytes() => null;

    public byte[] ResultBytes()
    {
        using var stream = new MemoryStream();
        result.Write(stream, Formats.OfName(name)!.Value);
        return stream.ToArray();
    }

    public CloseUp CloseUpOf(View view) =>
        closeUp = closeUp is { } same && same.Box == view.Box ? same : new CloseUp(this, view.In(After.Picture));

    public string Report(CaseNotes notes) =>
        notes.AddedTo(Report(new NamedFile(name, result, NamedFile.HashOf(ResultBytes()))));

    public void Describe(Utf8JsonWriter writer)
    {
        writer.WriteNumber("number", source.Number);

        // On this route the verdict is a sentence.
        ResultJson.Write(writer, found, verdictName: "outcome");
        writer.WriteString("reportName", ReportName);
        writer.WriteString("resultName", ResultName);
        writer.WriteString("blurName", BlurName);
        writer.WriteString("maskName", MaskName);
        JsonFields.WriteNumbers(writer, ("width", After.Picture.Width), ("height", After.Picture.Height));
        DescribeOwn(writer);
    }

    protected static byte[] BytesOf(Blur blur) => System.Text.Encoding.UTF8.GetBytes(BlurJson.Format(blur) + "\n");

    protected abstract string Report(NamedFile output);

    /// <summary>What is wrong with the clip that it came from, as sentences.</summary>
    protected IReadOnlyList<string> Flaws { get; init; } = [];

    /// <summary>Writes the verdict, the warning, the command, and whatever else this kind has to tell.</summary>
    protected abstract void DescribeOwn(Utf8JsonWriter writer);
}
