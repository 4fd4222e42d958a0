using System.Text.Json;
using Unsmear.Blurs;

namespace Unsmear.Text;

/// <summary>The JSON fields that describe a result.</summary>
internal static class ResultJson
{
    /// <param name="writer">Where to write.</param>
    /// <param name="result">The result.</param>
    /// <param name="known">A blur that the reader has already, and that is left out.</param>
    /// <param name="verdictName">The name of the verdict's field.</param>
    public static void Write(
        Utf8JsonWriter writer,
        PageResult result,
        Blur? known = null,
        string verdictName = "verdict"
    )
    {
        Estimate estimate = result.Estimate;
        if (!ReferenceEquals(estimate.Blur, known))
        {
            writer.WritePropertyName("blur");
            BlurJson.Write(writer, estimate.Blur);
        }

        writer.WriteString(verdictName, Names.Of(estimate.Verdict));
        JsonFields.WriteNumbers(
            writer,
            ("confidence", estimate.Confidence),
            ("noise", estimate.Noise),
            ("uncertainty", estimate.Uncertainty)
        );
        writer.WriteString("subject", Names.Of(estimate.Subject));
        if (estimate.HasRival)
        {
            writer.WriteBoolean("rival", true);
        }

        if (result.IsDamaged)
        {
            writer.WriteBoolean("damaged", true);
        }

        if (estimate.BorrowedFrom is { } lenders)
        {
            writer.WriteString("borrowedFrom", $"{lenders}");
        }

        writer.WriteString("gamma", Names.Of(estimate.Gamma));
        JsonFields.WriteTexts(writer, "noticed", estimate.Noticed.Select(noticed => Names.Of(noticed)));
        if (result.Warnings is [_, ..] warnings)
        {
            JsonFields.WriteTexts(writer, "warnings", warnings);
        }

        if (result.Prior is { } prior)
        {
            writer.WriteString("prior", Names.Of(prior));
        }

        if (result.Weights is { } weights)
        {
            writer.WriteString("weights", weights);
        }

        OptionsJson.WriteMethod(writer, result.Method);
        if (estimate.Guesses.Count > 0)
        {
            JsonFields.WriteList(writer, "guesses", estimate.Guesses, BlurJson.WriteFields);
        }
    }

    public static PageResult Read(JsonFields fields, Blur? known) =>
        new(
            new Estimate(
                fields.Has("blur") ? BlurJson.Read(fields) : known ?? Blur.None,
                fields.Number("confidence"),
                fields.Number("noise")
            )
            {
                Gamma = fields.Choice<Gamma>("gamma") ?? Gamma.None,
                Subject = fields.Choice<Subject>("subject") ?? Subject.Scene,
                HasRival = fields.Flag("rival") && fields.Has("guesses"),
                Uncertainty = fields.OptionalNumber("uncertainty"),
                Noticed = fields.Choices<Noticed>("noticed"),
                Guesses = fields.Has("guesses") ? [.. fields.Objects("guesses").Select(BlurJson.Read)] : [],
            },
            OptionsJson.ReadMethod(fields),
            fields.Texts("warnings")
        )
        {
            Prior = fields.Choice<Prior>("prior"),
            Weights = fields.Has("weights") ? fields.Text("weights") : null,
        };

    /// <summary>Writes null for infinity, which JSON lacks.</summary>
    public static void WriteFinite(Utf8JsonWriter writer, string name, double value)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumber(name, value);
        }
        else
        {
            writer.WriteNull(name);
        }
    }
}
