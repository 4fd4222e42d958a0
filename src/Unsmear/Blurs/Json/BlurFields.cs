using System.Text.Json;
using static Unsmear.Blurs.JsonFields;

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
                WriteLine(writer, line);
                break;
            case DefocusBlur disc:
                writer.WriteNumber("diameter", disc.Diameter);
                break;
            case PathBlur path:
                WriteMotion(writer, path.Length, path.Angle);
                WriteGrid(writer, "kernel", path.Weights);
                break;
            case VaryingBlur varying:
                WriteMotion(writer, varying.Length, varying.Angle);
                WriteVarying(writer, varying);
                break;
            case ObjectsBlur objects:
                WriteMotion(writer, objects.Length, objects.Angle);
                WriteList(writer, "objects", objects.Objects, WriteObject);
                break;
        }
    }

    public static Blur Read(JsonFields fields) =>
        fields.Text("kind").Trim().ToLowerInvariant() switch
        {
            "none" => Blur.None,
            "line" => ReadLine(fields),
            "defocus" => new DefocusBlur(fields.Number("diameter")),
            "path" => new PathBlur(fields.Grid("kernel")),
            "varying" when fields.Has("field") => ReadField(fields.Object("field")),
            "varying" when fields.Has("map") => new LengthMapBlur(
                PackedMap.Read(fields.Object("map")),
                fields.Number("angle")
            ),
            "varying" => new SegmentBlur(
                fields.Objects(fields.Has("lanes") ? "lanes" : "segments").Select(ReadSegment),
                fields.Number("angle"),
                fields.Has("lanes")
            ),
            "objects" => new ObjectsBlur(fields.Objects("objects").Select(ReadObject)),
            _ => throw new UnsmearException(
                "The blur's \"kind\" must be none, line, defocus, path, varying or objects."
            ),
        };

    private static void WriteMotion(Utf8JsonWriter writer, double length, double angle)
    {
        writer.WriteNumber("length", length);
        writer.WriteNumber("angle", angle);
    }

    private static void WriteLine(Utf8JsonWriter writer, LineBlur line)
    {
        WriteMotion(writer, line.Length, line.Angle);
        WriteNumbers(writer, ("defocus", line.Defocus > 0 ? line.Defocus : null));
    }

    private static LineBlur ReadLine(JsonFields fields) =>
        new(fields.Number("length"), fields.Number("angle"), fields.OptionalNumber("defocus") ?? 0);

    private static void WriteVarying(Utf8JsonWriter writer, VaryingBlur blur)
    {
        if (blur is SegmentBlur steps)
        {
            WriteList(writer, steps.AsLanes ? "lanes" : "segments", steps.Segments, (_, each) =>
                WriteNumbers(
                    writer,
                    ("start", each.Start),
                    ("end", each.End),
                    ("length", each.Length),
                    ("uncertainty", each.Uncertainty)
                )
            );
            return;
        }

        writer.WriteStartObject(blur is FieldBlur ? "field" : "map");
        if (blur is FieldBlur field)
        {
            WriteNumbers(writer, ("width", field.Width), ("height", field.Height));
            WriteGrid(writer, "dx", field.Grid.X);
            WriteGrid(writer, "dy", field.Grid.Y);
            WriteNumbers(writer, field.Grid.Bend is { Length: > 0 } bend ? [("bendX", bend.X), ("bendY", bend.Y)] : []);
        }
        else
        {
            PackedMap.Write(writer, ((LengthMapBlur)blur).Lengths);
        }

        writer.WriteEndObject();
    }

    private static Segment ReadSegment(JsonFields fields) =>
        new(fields.Whole("start"), fields.Has("end") ? fields.Whole("end") : null, fields.OptionalNumber("length"))
        {
            Uncertainty = fields.OptionalNumber("uncertainty"),
        };

    private static FieldBlur ReadField(JsonFields fields) =>
        new(
            fields.Whole("width"),
            fields.Whole("height"),
            new SmearField(fields.Grid("dx"), fields.Grid("dy"))
            {
                Bend = new Smear(fields.OptionalNumber("bendX") ?? 0, fields.OptionalNumber("bendY") ?? 0),
            }
        );

    private static void WriteObject(Utf8JsonWriter writer, MovingObject thing)
    {
        WriteNumbers(
            writer,
            ("x", thing.Box.X),
            ("y", thing.Box.Y),
            ("width", thing.Box.Width),
            ("height", thing.Box.Height)
        );
        if (thing.Smear is not null)
        {
            WriteLine(writer, thing.Smear);
        }

        if (thing.Subject != Subject.Auto)
        {
            writer.WriteString("subject", Names.Of(thing.Subject));
        }

        WriteLists(
            writer,
            "outline",
            thing.Outline.Select(ring => ring.SelectMany(corner => (float[])[corner.X, corner.Y]))
        );
    }

    private static MovingObject ReadObject(JsonFields fields) =>
        new(
            new Box(fields.Whole("x"), fields.Whole("y"), fields.Whole("width"), fields.Whole("height")),
            fields.Has("length") ? ReadLine(fields) : null
        )
        {
            Subject = fields.Choice<Subject>("subject") ?? default,
            Outline = !fields.Has("outline")
                ? []
                :
                [
                    .. fields
                        .Lists("outline")
                        .Select(ring =>
                            ring.Length >= 4 && ring.Length % 2 == 0
                                ? ring.Chunk(2).Select(corner => ((int)corner[0], (int)corner[1])).ToArray()
                                : throw new UnsmearException(
                                    "Each polygon of an \"outline\" must list the x and y of its corners."
                                )
                        ),
                ],
        };
}
