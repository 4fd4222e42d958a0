using Unsmear.Blurs;
using Unsmear.Text;

namespace Unsmear.Native;

/// <summary>A plan's options, as C and Python give them.</summary>
internal static class PlanJson
{
    private static readonly string[] Names =
    [
        .. "blur length angle model measure trail quality prior subject strength gamma".Split(' '),
        .. "fields mosaic sequence threads whiteLevel noise budget".Split(' '),
    ];

    /// <exception cref="UnsmearException">It is no JSON object, or an option is unknown or wrong.</exception>
    public static (RestoreOptions Restoring, PlanOptions Line) Parse(string json) =>
        JsonLine.Read(json, "The JSON of the options", fields =>
            // A name that is mistyped must not be passed over in silence.
            fields
                .Copy()
                .EnumerateObject()
                .Select(field => field.Name)
                .Except(Names)
                .FirstOrDefault()
                is { } unknown
                ? throw new UnsmearException($"There is no option \"{unknown}\"; there are {string.Join(", ", Names)}.")
                : (OptionsJson.Read(fields), Line(fields)));

    private static PlanOptions Line(JsonFields fields) =>
        new()
        {
            Threads = fields.Has("threads") ? fields.Whole("threads") : null,
            WhiteLevel = fields.OptionalNumber("whiteLevel"),
            Noise = fields.OptionalNumber("noise"),
            Budget = fields.OptionalNumber("budget") is { } seconds
                ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e6))
                : null,
        };
}
