using System.Text.RegularExpressions;

namespace Unsmear.Batch;

/// <summary>Puts the library's messages, which name its own options, in the command's words.</summary>
internal static partial class FlagNames
{
    private static readonly Dictionary<string, string> Flags = new()
    {
        ["Alpha"] = "--alpha",
        ["Angle"] = "--angle",
        ["Edges"] = "--edges",
        ["Edges.Diffused"] = "--edges diffused",
        ["EmptyScene"] = "--background",
        ["Estimator"] = "--estimator",
        ["Fields"] = "--fields",
        ["Fields.None"] = "--fields none",
        ["Frames"] = "--frames",
        ["Gamma"] = "--gamma",
        ["Iterations"] = "--iterations",
        ["Length"] = "--length",
        ["LengthMapBlur"] = "--length-map",
        ["Mask"] = "--mask",
        ["Measure"] = "--measure",
        ["Method"] = "--method",
        ["Model"] = "--model",
        ["Mosaic"] = "--mosaic",
        ["ObjectsBlur"] = "--region",
        ["overwrite"] = "--overwrite",
        ["pixelLimit"] = "--max-megapixels",
        ["Quality"] = "--quality",
        ["Quality.Fast"] = "--quality fast",
        ["Region"] = "--region",
        ["SegmentBlur"] = "--segments",
        ["Strength"] = "--strength",
        ["Subject.Text"] = "--subject text",
        ["Trail"] = "--trail",
    };

    public static string In(Exception error) =>
        Option().Replace(error.Message, match => Flags.GetValueOrDefault(match.Groups[1].Value, match.Value));

    [GeneratedRegex(@"`([\w.]+)`")]
    private static partial Regex Option();
}
