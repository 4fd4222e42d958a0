using System.Text.Json;

namespace Unsmear.Blurs;

/// <summary>
/// How the mixer used a blur that was found. It travels with that blur, so that stating it again repeats the result.
/// </summary>
/// <param name="Confidence">The scorer's confidence in the blur, which the mixer is told.</param>
/// <param name="Solved">
/// How many of its objects went to the solver, or 1 for any other blur that did. The rest only describe what the smear
/// map's own drafts changed.
/// </param>
/// <param name="Within">The boxes in which the mixer decides; none for the whole picture.</param>
internal sealed record MixSettings(double Confidence, int Solved, IReadOnlyList<Box> Within)
{
    private const string Field = "mixed";

    /// <summary>The blur with the settings that its JSON object holds, if any.</summary>
    public static Blur Read(JsonFields fields, Blur blur)
    {
        if (!fields.Has(Field) || blur.Kind == BlurKind.None)
        {
            return blur;
        }

        JsonFields own = fields.Object(Field);
        var settings = new MixSettings(
            own.Number("confidence"),
            own.Whole("solved"),
            [.. own.Texts("within").Select(Box.Parse)]
        );
        return settings is { Confidence: >= 0 and <= 1, Solved: >= 0 }
            ? blur with
            {
                Mixed = settings,
            }
            : throw new UnsmearException(
                $"In \"{Field}\", the confidence must lie from 0 to 1, and \"solved\" cannot be negative."
            );
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartObject(Field);
        JsonFields.WriteNumbers(writer, ("confidence", Confidence), ("solved", Solved));
        if (Within.Count > 0)
        {
            JsonFields.WriteTexts(writer, "within", Within.Select(box => box.ToString()));
        }

        writer.WriteEndObject();
    }

    /// <summary>Throws unless the blur and the boxes can apply to a picture of this size.</summary>
    public void CheckFits(Blur blur, Box picture)
    {
        blur.CheckFits(picture);
        if (Within.Count > 0)
        {
            new ObjectsBlur(Within.Select(box => new MovingObject(box))).CheckFits(picture);
        }
    }

    /// <summary>The part of a blur that goes to the solver.</summary>
    public Blur SolvedPart(Blur blur) =>
        Solved == 0 ? Blur.None
        : blur is ObjectsBlur things ? new ObjectsBlur(things.Objects.Take(Solved))
        : blur;
}
