using System.Text.Json;
using Unsmear.Blurs;

namespace Unsmear;

/// <summary>Blurs as JSON. Whatever one release writes, every later one reads.</summary>
public static class BlurJson
{
    // Version 2 adds a field's bend, and version 3 an object that is text, and the mixer's settings.
    private const int Version = 3;

    /// <summary>The blur as one line of JSON.</summary>
    public static string Format(Blur blur) => JsonLine.Of(writer => WriteFields(writer, blur));

    /// <summary>Writes the blur as a JSON object.</summary>
    public static void Write(Utf8JsonWriter writer, Blur blur)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteStartObject();
        WriteFields(writer, blur);
        writer.WriteEndObject();
    }

    /// <summary>
    /// Reads a blur, or a record that holds one under <c>blur</c>. Comments and trailing commas are allowed.
    /// </summary>
    /// <exception cref="UnsmearException">The text is not a valid blur.</exception>
    public static Blur Parse(string json) => JsonLine.Read(json, "The blur", Read);

    /// <summary>The earliest version that can hold a blur, so that an earlier release reads whatever it can.</summary>
    internal static int VersionFor(Blur? blur) =>
        blur switch
        {
            { Mixed: not null } => 3,
            ObjectsBlur things when things.Objects.Any(thing => thing.Subject == Subject.Text) => 3,
            FieldBlur { Grid.Bend.Length: > 0 } => 2,
            _ => 1,
        };

    internal static void WriteFields(Utf8JsonWriter writer, Blur blur)
    {
        ArgumentNullException.ThrowIfNull(blur);
        BlurFields.Write(writer, blur);
        blur.Mixed?.Write(writer);
        writer.WriteNumber("version", VersionFor(blur));
    }

    internal static Blur Read(JsonFields fields)
    {
        JsonFields blur = fields.Has("blur") ? fields.Object("blur") : fields;
        return (blur.OptionalNumber("version") ?? Version) <= Version
            ? MixSettings.Read(blur, BlurFields.Read(blur))
            : throw new UnsmearException(
                ErrorCode.Unsupported,
                $"The blur was saved by a later release; this one reads up to version {Version}."
            );
    }
}
