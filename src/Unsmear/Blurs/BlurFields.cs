using System.Text.Json;

namespace Unsmear.Blurs;

/// <summary>The JSON fields of each kind of blur.</summary>
internal static class BlurFields
{
    public static void Write(Utf8JsonWriter writer, Blur blur)
    {
        writer.WriteString("kind", Names.Of(blur.Kind));
        switch (blur)
        {
            case LineBlur line:
                WriteMotion(writer, line.Length, line.Angle);
                if (line.Defocus > 0)
                {
                    writer.WriteNumber("defocus", line.Defocus);
                }

                break;
            case DefocusBlur disc:
                writer.WriteNumber("diameter", disc.Diameter);
                break;
            case PathBlur path:
                WriteMotion(writer, path.Length, path.Angle);
                JsonFields.WriteGrid(writer, "kernel", path.Weights);
                break;
        }
    }

    public static Blur Read(JsonFields fields) => fields.Text("kind").Trim().ToLowerInvariant() switch
    {
        "none" => Blur.None,
        "line" => new LineBlur(fields.Number("length"), fields.Number("angle"), fields.Number("defocus", 0)),
        "defocus" => new DefocusBlur(fields.Number("diameter")),
        "path" => new PathBlur(fields.Grid("kernel")),
        _ => throw new UnsmearException("The blur's \"kind\" must be none, line, defocus, path, varying or objects."),
    };

    private static void WriteMotion(Utf8JsonWriter writer, double length, double angle)
    {
        writer.WriteNumber("length", length);
        writer.WriteNumber("angle", angle);
    }
}
