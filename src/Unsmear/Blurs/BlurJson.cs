using System.Buffers;
using System.Text;
using System.Text.Json;
using Unsmear.Blurs;

namespace Unsmear;

/// <summary>Blurs as JSON. Whatever one release writes, every later one reads.</summary>
public static class BlurJson
{
    private const int Version = 1, DeepestNesting = 16;

    /// <summary>The blur as one line of JSON.</summary>
    public static string Format(Blur blur)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            Write(writer, blur);
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Writes the blur as a JSON object.</summary>
    public static void Write(Utf8JsonWriter writer, Blur blur)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(blur);
        writer.WriteStartObject();
        BlurFields.Write(writer, blur);
        writer.WriteNumber("version", Version);
        writer.WriteEndObject();
    }

    /// <summary>Reads a blur, or a record that holds one under <c>blur</c>. Comments and trailing commas are allowed.</summary>
    /// <exception cref="UnsmearException">The text is not a valid blur.</exception>
    public static Blur Parse(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = DeepestNesting, AllowDuplicateProperties = false });
            var root = new JsonFields(document.RootElement);
            JsonFields blur = root.Has("blur") ? root.Object("blur") : root;
            return blur.Number("version", Version) <= Version
                ? BlurFields.Read(blur)
                : throw new UnsmearException($"The blur was saved by a later release; this one reads version {Version}.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            string where = error is JsonException { LineNumber: { } line } ? $" (line {line + 1})" : "";
            throw new UnsmearException($"The blur must be one JSON object, nested at most {DeepestNesting} deep, with each field once{where}.", error);
        }
    }
}
