using System.Text.Json;

namespace Unsmear.Workbench;

/// <summary>Checks a saved case before the page puts it in the place of the work in hand.</summary>
internal static class CaseFile
{
    public const int Version = 1;

    private const string Format = "unsmear-case";

    /// <summary>Writes the case as plain JSON, however an editor may have saved it.</summary>
    /// <exception cref="UnsmearException">It is no case, is of a later version, or holds a wrong setting.</exception>
    public static void CheckAndWrite(ReadOnlySpan<byte> bytes, Utf8JsonWriter writer)
    {
        string text = TextFile.Decode(bytes);
        JsonElement whole = JsonLine.Read(
            text.Contains(Format, StringComparison.Ordinal) ? text : "{}",
            "The case",
            fields =>
            {
                Check(fields);
                return fields.Copy();
            }
        );
        foreach (JsonProperty field in whole.EnumerateObject())
        {
            field.WriteTo(writer);
        }
    }

    private static void Check(JsonFields fields)
    {
        if (!fields.Has("format") || fields.Text("format") != Format)
        {
            throw new UnsmearException(ErrorCode.Unsupported, "This is not a case that the workbench saved.");
        }

        if (fields.Whole("version") > Version)
        {
            throw new UnsmearException(
                ErrorCode.Unsupported,
                $"The case was saved by a later release; this one reads up to version {Version}."
            );
        }

        CheckTexts(fields, "release", "case", "examiner");
        foreach (JsonFields file in fields.Objects("files"))
        {
            CheckInput(file);
            CheckTexts(file, "notes");
            JsonFields options = file.Object("options");
            Wish.Read(options);
            if (options.Has("leftOut") && options.Text("leftOut").Contains('-'))
            {
                throw new UnsmearException(ErrorCode.Damaged, "A case lists the frames that are left out one by one.");
            }

            if (options.Has("emptyView"))
            {
                CheckInput(options.Object("emptyView"));
            }

            if (file.Has("levels"))
            {
                _ = new Levels(file.Object("levels").Number("black"), file.Object("levels").Number("white"));
            }
        }
    }

    private static void CheckTexts(JsonFields fields, params string[] names) =>
        Array.ForEach(Array.FindAll(names, fields.Has), name => fields.Text(name));

    private static void CheckInput(JsonFields file)
    {
        string name = file.Text("name");
        if (file.Text("sha256") is not { Length: 64 } hash || !hash.All(char.IsAsciiHexDigitLower))
        {
            throw new UnsmearException(ErrorCode.Damaged, $"The SHA-256 of {name} must be 64 digits from 0 to f.");
        }
    }
}
