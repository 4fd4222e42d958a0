using System.Text.Json;

namespace Unsmear.Blurs;

/// <summary>Reads the fields of a JSON object that a person may have edited, naming the field when one is wrong.</summary>
internal readonly struct JsonFields
{
    private readonly JsonElement element;

    public JsonFields(JsonElement element) =>
        this.element = element.ValueKind == JsonValueKind.Object ? element : throw new UnsmearException("The blur must be a JSON object, such as {\"kind\":\"line\",\"length\":20,\"angle\":0}.");

    public bool Has(string name) => element.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null;

    public JsonFields Object(string name) => new(Field(name, JsonValueKind.Object, "an object"));

    public IEnumerable<JsonFields> Objects(string name) => Field(name, JsonValueKind.Array, "a list").EnumerateArray().Select(item => new JsonFields(item));

    public string Text(string name) => Field(name, JsonValueKind.String, "text").GetString()!;

    public double Number(string name) => Finite(Field(name, JsonValueKind.Number, "a number"), name);

    public double Number(string name, double otherwise) => Has(name) ? Number(name) : otherwise;

    public int Whole(string name) => Number(name) is var value && double.IsInteger(value) && Math.Abs(value) < 1e9 ? (int)value : throw Wrong(name, "a whole number");

    /// <summary>A list of rows of numbers, all of one length.</summary>
    public Plane Grid(string name)
    {
        const string Expected = "a list of rows of numbers, all of one length";
        JsonElement rows = Field(name, JsonValueKind.Array, Expected);
        int width = rows.GetArrayLength() > 0 && rows[0].ValueKind == JsonValueKind.Array ? rows[0].GetArrayLength() : 0;
        if (width == 0 || rows.EnumerateArray().Any(row => row.ValueKind != JsonValueKind.Array || row.GetArrayLength() != width))
        {
            throw Wrong(name, Expected);
        }

        if (Math.Max(width, rows.GetArrayLength()) > Limits.KernelSide)
        {
            throw Wrong(name, $"at most {Limits.KernelSide} values a side");
        }

        var grid = new Plane(width, rows.GetArrayLength());
        foreach ((int y, JsonElement row) in rows.EnumerateArray().Index())
        {
            foreach ((int x, JsonElement value) in row.EnumerateArray().Index())
            {
                grid[x, y] = (float)Finite(value, name);
            }
        }

        return grid;
    }

    public static void WriteGrid(Utf8JsonWriter writer, string name, Plane grid)
    {
        writer.WriteStartArray(name);
        for (int y = 0; y < grid.Height; y++)
        {
            writer.WriteStartArray();
            foreach (float value in grid.Row(y))
            {
                writer.WriteNumberValue(value);
            }

            writer.WriteEndArray();
        }

        writer.WriteEndArray();
    }

    private static double Finite(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && Math.Abs(number) < 1e30 ? number : throw Wrong(name, "made of finite numbers");

    private static UnsmearException Wrong(string name, string expected) => new($"The blur's \"{name}\" must be {expected}.");

    private JsonElement Field(string name, JsonValueKind kind, string expected) =>
        !element.TryGetProperty(name, out JsonElement value) ? throw new UnsmearException($"The blur has no \"{name}\".")
        : value.ValueKind == kind ? value
        : throw Wrong(name, expected);
}
