using System.Text.Json;
using Unsmear.Blurs;

namespace Unsmear.Text;

/// <summary>
/// Restore options as JSON. Defaults are left out, so the same options read the same in a later release.
/// </summary>
internal static class OptionsJson
{
    public static string Format(RestoreOptions options) =>
        JsonLine.Of(writer =>
        {
            if (options.Blur is not null)
            {
                writer.WritePropertyName("blur");
                BlurJson.Write(writer, options.Blur);
            }

            JsonFields.WriteNumbers(
                writer,
                ("length", options.Length),
                ("angle", options.Angle),
                ("strength", options.Strength == 1 ? null : options.Strength)
            );
            WriteChoices(
                writer,
                ("quality", options.Quality),
                ("gamma", options.Gamma),
                ("estimator", options.Estimator),
                ("edges", options.Edges),
                ("alphaRule", options.Method?.AlphaRule ?? default)
            );
            WriteChoices(
                writer,
                ("fields", options.Fields),
                ("mosaic", options.Mosaic),
                ("prior", options.Prior),
                ("subject", options.Subject)
            );
            if (options.Model is { } model)
            {
                writer.WriteString("model", Names.Of(model));
            }

            foreach (
                (string name, Box? box) in new[] { ("measure", options.Measure), ("trail", options.Trail) }.Where(
                    each => each.Item2 is not null
                )
            )
            {
                writer.WriteString(name, box.ToString());
            }

            foreach (
                (string name, Picture? picture) in new[]
                {
                    ("mask", options.Mask),
                    ("emptyScene", options.EmptyScene),
                }.Where(each => each.Item2 is not null)
            )
            {
                JsonFields.WriteList(writer, name, picture!.Planes, PackedMap.Write);
            }

            if (options.Sequence)
            {
                writer.WriteBoolean("sequence", true);
            }

            if (options.Background is { } background)
            {
                writer.WriteStartObject("background");
                JsonFields.WriteNumbers(writer, ("threshold", background.Threshold), ("level", background.Level));
                writer.WriteEndObject();
            }

            WriteMethod(writer, options.Method);
            if (options.Method?.Examples is [_, ..] examples)
            {
                JsonFields.WriteList(writer, "examples", examples, (_, example) =>
                    JsonFields.WriteList(writer, "planes", example.Planes, PackedMap.Write)
                );
            }
        });

    public static RestoreOptions Parse(string json) => JsonLine.Read(json, "The options", Read);

    public static RestoreOptions Read(JsonFields fields) =>
        new()
        {
            Blur = fields.Has("blur") ? BlurJson.Read(fields) : null,
            Length = fields.OptionalNumber("length"),
            Angle = fields.OptionalNumber("angle"),
            Strength = fields.OptionalNumber("strength") ?? 1,
            Quality = fields.Choice<Quality>("quality") ?? default,
            Prior = fields.Choice<Prior>("prior") ?? default,
            Subject = fields.Choice<Subject>("subject") ?? default,
            Gamma = fields.Choice<Gamma>("gamma") ?? default,
            Estimator = fields.Choice<Estimator>("estimator") ?? default,
            Edges = fields.Choice<Edges>("edges") ?? default,
            Model = fields.Choice<BlurKind>("model"),
            Measure = fields.Has("measure") ? Box.Parse(fields.Text("measure")) : null,
            Trail = fields.Has("trail") ? Box.Parse(fields.Text("trail")) : null,
            Mask = fields.Has("mask") ? ReadPicture(fields, "mask") : null,
            EmptyScene = fields.Has("emptyScene") ? ReadPicture(fields, "emptyScene") : null,
            Fields = fields.Choice<Fields>("fields") ?? default,
            Mosaic = fields.Choice<Mosaic>("mosaic") ?? default,
            Sequence = fields.Flag("sequence"),
            Background = fields.Has("background")
                ? new BackgroundAlignment
                {
                    Threshold = fields.Object("background").OptionalNumber("threshold"),
                    Level = fields.Object("background").OptionalNumber("level"),
                }
                : null,
            Method = ReadMethod(fields),
        };

    public static void WriteMethod(Utf8JsonWriter writer, NamedMethod? method)
    {
        if (method is not null)
        {
            writer.WriteString("method", Names.Of(method.Method));
            JsonFields.WriteNumbers(
                writer,
                ("alpha", method.Alpha),
                ("order", method.Order),
                ("iterations", method.Iterations),
                ("damping", method.Damping)
            );
        }
    }

    public static NamedMethod? ReadMethod(JsonFields fields) =>
        fields.Choice<Method>("method") is not { } method
            ? null
            : new NamedMethod(method)
            {
                Alpha = fields.OptionalNumber("alpha"),
                AlphaRule = fields.Choice<AlphaRule>("alphaRule") ?? default,
                Order = fields.Has("order") ? fields.Whole("order") : null,
                Iterations = fields.Has("iterations") ? fields.Whole("iterations") : null,
                Damping = fields.OptionalNumber("damping"),
                Examples = !fields.Has("examples")
                    ? []
                    : [.. fields.Objects("examples").Select(example => ReadPicture(example, "planes"))],
            };

    private static Picture ReadPicture(JsonFields fields, string name) =>
        fields.Objects(name).Select(plane => PackedMap.Read(plane).Planes[0]).ToArray()
            is { Length: >= 1 and <= 4 } planes
        && planes.All(plane => plane.Bounds == planes[0].Bounds)
            ? new Picture(planes)
            : throw new UnsmearException($"\"{name}\" must list from one to four planes of one size.");

    private static void WriteChoices(Utf8JsonWriter writer, params (string Name, Enum Value)[] choices)
    {
        foreach ((string name, Enum value) in choices.Where(choice => choice.Value.GetHashCode() != 0))
        {
            writer.WriteString(name, Names.Of(value));
        }
    }
}
