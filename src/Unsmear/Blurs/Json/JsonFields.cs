using System.Text.Json;

namespace Unsmear.Blurs;

/// <summary>
/// Reads the fields of a JSON object that a person may have edited, naming the field when one is wrong.
/// </summary>
internal readonly struct JsonFields
{
    private readonly JsonElement element;

    public JsonFields(JsonElement element) =>
        this.element =
            element.ValueKind == JsonValueKind.Object
                ? element
                : throw new UnsmearException(
                    "The blur must be a JSON object, such as {\"kind\":\"line\",\"length\":20,\"angle\":0}."
                );

    public bool Has(string name) =>
        element.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null;

    /// <summary>The whole object, for use once its document is gone.</summary>
    public JsonElement Copy() => element.Clone();

    public JsonFields Object(string name) => new(Field(name, JsonValueKind.Object, "an object"));

    public IEnumerable<JsonFields> Objects(string name) =>
        Field(name, JsonValueKind.Array, "a list").EnumerateArray().Select(item => new JsonFields(item));

    public string Text(string name) => Field(name, JsonValueKind.String, "text").GetString()!;

    public double Number(string name) => Finite(Field(name, JsonValueKind.Number, "a number"), name);

    public double? OptionalNumber(string name) => Has(name) ? Number(name) : null;

    public long Count(string name) =>
        Field(name, JsonValueKind.Number, "a number").TryGetInt64(out long value)
            ? value
            : throw Wrong(name, "a whole number");

    public bool Flag(string name) =>
        element.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.True;

    public T? Choice<T>(string name)
        where T : struct, Enum =>
        !Has(name) ? null : Names.Parse<T>(Text(name)) ?? throw Wrong(name, $"one of {Names.All<T>(", ")}");

    /// <summary>Those names in a list that this release knows.</summary>
    public T[] Choices<T>(string name)
        where T : struct, Enum => [.. Texts(name).Select(Names.Parse<T>).OfType<T>()];

    /// <summary>A list of texts; empty if there is no such field.</summary>
    public string[] Texts(string name) =>
        !Has(name)
            ? []
            : [.. Field(name, JsonValueKind.Array, "a list").EnumerateArray().Select(item => item.ToString())];

    public int Whole(string name) =>
        Number(name) is var value && double.IsInteger(value) && Math.Abs(value) < 1e9
            ? (int)value
            : throw Wrong(name, "a whole number");

    public List<float[]> Lists(string name) =>
        [
            .. Field(name, JsonValueKind.Array, "a list")
                .EnumerateArray()
                .Select(row =>
                    row.ValueKind == JsonValueKind.Array
                        ? row.EnumerateArray().Select(value => (float)Finite(value, name)).ToArray()
                        : throw Wrong(name, "a list of lists of numbers")
                ),
        ];

    /// <summary>A list of rows of numbers, all of one length.</summary>
    public Plane Grid(string name)
    {
        List<float[]> rows = Lists(name);
        if (
            rows.Count == 0
            || rows.Any(row => row.Length != rows[0].Length)
            || rows[0].Length == 0
            || Math.Max(rows.Count, rows[0].Length) > Limits.KernelSide
        )
        {
            throw Wrong(
                name,
                $"a list of rows of numbers, all of one length, and from 1 to {Limits.KernelSide} a side"
            );
        }

        var grid = new Plane(rows[0].Length, rows.Count);
        for (int y = 0; y < rows.Count; y++)
        {
            rows[y].CopyTo(grid.Row(y));
        }

        return grid;
    }

    public static void WriteNumbers(Utf8JsonWriter writer, params (string Name, double? Value)[] fields)
    {
        foreach ((string name, double? value) in fields.Where(field => field.Value is not null))
        {
            writer.WriteNumber(name, value!.Value);
        }
    }

    public static void WriteList<T>(
        Utf8JsonWriter writer,
        string name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> write
    )
    {
        writer.WriteStartArray(name);
        foreach (T item in items)
        {
            writer.WriteStartObject();
            write(writer, item);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    public static void WriteTexts(Utf8JsonWriter writer, string name, IEnumerable<string> texts)
    {
        writer.WriteStartArray(name);
        foreach (string text in texts)
        {
            writer.WriteStringValue(text);
        }

        writer.WriteEndArray();
    }

    public static void WriteGrid(Utf8JsonWriter writer, string name, Plane grid) =>
        WriteLists(writer, name, Enumerable.Range(0, grid.Height).Select(y => grid.Row(y).ToArray()));

    public static void WriteLists(Utf8JsonWriter writer, string name, IEnumerable<IEnumerable<float>> lists)
    {
        writer.WriteStartArray(name);
        foreach (IEnumerable<float> list in lists)
        {
            writer.WriteStartArray();
            foreach (float value in list)
            {
                writer.WriteNumberValue(value);
            }

            writer.WriteEndArray();
        }

        writer.WriteEndArray();
    }

    private static double Finite(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && Math.Abs(number) < 1e30
            ? number
            : throw Wrong(name, "made of finite numbers");

    private static UnsmearException Wrong(string name, string expected) =>
        new($"The field \"{name}\" must be {expected}.");

    private JsonElement Field(string name, JsonValueKind kind, string expected) =>
        !element.TryGetProperty(name, out JsonElement value)
            ? throw new UnsmearException($"There is no field \"{name}\".")
        : value.ValueKind == kind ? value
        : throw Wrong(name, expected);
}
