using System.Globalization;
using System.Text.Json;

namespace Unsmear.Video;

/// <summary>A part of what ffprobe said. Any field may be missing, and numbers may come as text.</summary>
internal readonly record struct Report(JsonElement Json)
{
    /// <summary>A field as text; empty if it is missing or unknown.</summary>
    public string this[string name] =>
        Part(name).Json.ToString() is not ("unknown" or "unspecified" or "reserved") and var text ? text : "";

    public IEnumerable<string> Names =>
        Json.ValueKind == JsonValueKind.Object ? Json.EnumerateObject().Select(each => each.Name) : [];

    public Report Part(string name) =>
        Json.ValueKind == JsonValueKind.Object && Json.TryGetProperty(name, out JsonElement part)
            ? new Report(part)
            : default;

    public Report[] List(string name) =>
        Part(name).Json is { ValueKind: JsonValueKind.Array } list
            ? [.. list.EnumerateArray().Select(item => new Report(item))]
            : [];

    /// <summary>A number; 0 if it is missing.</summary>
    public double Number(string name) => Parsed(this[name]);

    /// <summary>A field such as 30000/1001 or 16:15; null unless both numbers are above 0.</summary>
    public Ratio? Ratio(string name) => Video.Ratio.Of(this[name]);

    public static double Parsed(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : 0;
}

/// <summary>An exact fraction.</summary>
internal readonly record struct Ratio(long Top, long Bottom)
{
    public double Value => (double)Top / Bottom;

    public Ratio Inverse => new(Bottom, Top);

    /// <inheritdoc cref="Report.Ratio"/>
    public static Ratio? Of(string text) =>
        text.Split('/', ':').Select(Report.Parsed).ToArray() is [>= 1 and var top, >= 1 and var bottom]
            ? new Ratio((long)top, (long)bottom)
            : null;

    public override string ToString() => Invariant($"{Top}/{Bottom}");
}
