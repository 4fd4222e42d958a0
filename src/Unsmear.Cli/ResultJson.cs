using System.Text.Json;

namespace Unsmear.Cli;

/// <summary>The JSON fields that describe a result.</summary>
internal static class ResultJson
{
    public static void Write(Utf8JsonWriter writer, Estimate estimate, NamedMethod? method)
    {
        writer.WritePropertyName("blur");
        BlurJson.Write(writer, estimate.Blur);
        writer.WriteNumber("confidence", estimate.Confidence);
        writer.WriteNumber("noise", estimate.Noise);
        writer.WriteString("gamma", Names.Of(estimate.Gamma));
        if (method is not null)
        {
            writer.WriteString("method", Names.Of(method.Method));
        }

        (string Name, double? Value)[] numbers = [("uncertainty", estimate.Uncertainty), ("alpha", method?.Alpha), ("order", method?.Order), ("iterations", method?.Iterations), ("damping", method?.Damping)];
        foreach ((string name, double? value) in numbers)
        {
            if (value is not null)
            {
                writer.WriteNumber(name, value.Value);
            }
        }

        if (estimate.Guesses.Count > 0)
        {
            writer.WriteStartArray("guesses");
            foreach (Blur guess in estimate.Guesses)
            {
                BlurJson.Write(writer, guess);
            }

            writer.WriteEndArray();
        }
    }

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
