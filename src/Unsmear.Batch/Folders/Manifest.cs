using System.Globalization;
using System.Text;

namespace Unsmear.Batch.Folders;

/// <summary>
/// A line for each page of each frame, as CSV or JSON lines. The file appears when the batch is through.
/// </summary>
internal sealed class Manifest : IDisposable
{
    // The mark tells a spreadsheet that the names are UTF-8.
    private const string CsvStart = "\uFEFFinput,output,page,outcome,kind,length,angle,diameter,confidence,noise,error",
        JsonStart = "{\"input\":";

    // New columns go last, for programs that count them.
    private const string CsvHeader = CsvStart + ",verdict\r\n";

    private readonly PendingFile file;
    private readonly bool isCsv;

    public Manifest(string path, bool overwrite)
    {
        isCsv = path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);
        file = PendingFile.Replacing(path, isCsv ? CsvStart : JsonStart, overwrite);
        Write(isCsv ? CsvHeader : "");
    }

    public static bool IsManifestName(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".jsonl" or ".ndjson";

    public static string OutcomeOf(PageResult? page) =>
        page is null ? "failed"
        : page.Estimate.Blur.Kind == BlurKind.None ? "unchanged"
        : "restored";

    public void Add(FrameResult result)
    {
        PageResult?[] pages = result.Error is null ? [.. result.Pages] : [null];
        foreach ((int index, PageResult? page) in pages.Index())
        {
            Write(isCsv ? CsvLine(result, index + 1, page) : JsonLineOf(result, index + 1, page));
        }
    }

    public void Finish() => file.Place(overwrite: true);

    public void Dispose() => file.Dispose();

    private static string JsonLineOf(FrameResult result, int number, PageResult? page) =>
        JsonLine.Of(writer =>
        {
            writer.WriteString("input", result.Frame.Input);
            writer.WriteString("outcome", OutcomeOf(page));
            writer.WriteString(page is null ? "error" : "output", result.Error ?? result.Frame.Output);
            if (page is not null)
            {
                writer.WriteNumber("page", number);
                ResultJson.Write(writer, page);
            }
        }) + "\n";

    private static string CsvLine(FrameResult result, int number, PageResult? page)
    {
        Blur? blur = page?.Estimate.Blur;
        Smear? smear = blur is null or DefocusBlur or { Kind: BlurKind.None } ? null : blur.Typical;
        string verdict = page is null ? "" : Names.Of(page.Estimate.Verdict);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{Cell(result.Frame.Input)},{Cell(page is null ? "" : result.Frame.Output)},{number},"
                + $"{OutcomeOf(page)},{(blur is null ? "" : Names.Of(blur.Kind))},{smear?.Length:0.###},"
                + $"{smear?.Angle:0.###},{(blur as DefocusBlur)?.Diameter},{page?.Estimate.Confidence},"
                + $"{page?.Estimate.Noise:0.#####},{Cell(result.Error ?? "")},{verdict}\r\n"
        );
    }

    // A spreadsheet runs a cell that starts like a formula, quoted or not. After an apostrophe it is text.
    private static string Cell(string text) =>
        text.Length == 0
            ? ""
            : $"\"{("=+-@'".Contains(text[0]) || char.IsWhiteSpace(text[0]) ? "'" : "")}{text.Replace("\"", "\"\"")}\"";

    private void Write(string text) => file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)));
}
