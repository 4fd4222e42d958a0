using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Unsmear.Blurs;

/// <summary>One JSON object as text.</summary>
internal static class JsonLine
{
    private const int DeepestNesting = 16;

    public static string Of(Action<Utf8JsonWriter> fields)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            writer.WriteStartObject();
            fields(writer);
            writer.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Reads an object that a person may have edited: comments and trailing commas are allowed.</summary>
    public static T Read<T>(string json, string what, Func<JsonFields, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(
                json,
                new JsonDocumentOptions
                {
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                    MaxDepth = DeepestNesting,
                    AllowDuplicateProperties = false,
                }
            );
            return read(new JsonFields(document.RootElement));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            string where =
                error is JsonException { LineNumber: { } line } && json.Trim() != "" ? $" (line {line + 1})" : "";
            throw new UnsmearException($"{what} {CauseOf(json, error as JsonException)}{where}.", error);
        }
    }

    private static string CauseOf(string json, JsonException? error)
    {
        string line = json.Split('\n').ElementAtOrDefault((int)(error?.LineNumber ?? -1)) ?? "";
        byte[] bytes = Encoding.UTF8.GetBytes(line);
        int at = (int)Math.Min(error?.BytePositionInLine ?? 0, bytes.Length);
        string near = Encoding.UTF8.GetString(bytes.AsSpan(Math.Max(0, at - 1)..Math.Min(bytes.Length, at + 3)));
        return string.IsNullOrWhiteSpace(json) ? "is empty"
            : near.Contains("nan", StringComparison.OrdinalIgnoreCase)
            || near.Contains("inf", StringComparison.OrdinalIgnoreCase)
                ? "holds NaN or infinity, where it needs a number"
            : error?.LineNumber is null || bytes.ElementAtOrDefault(at) is (byte)'{' or (byte)'['
                ? $"must be one JSON object, not several, nested at most {DeepestNesting} deep, with each field once"
            : "is cut short, or is not JSON";
    }
}
