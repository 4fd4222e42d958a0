using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Unsmear.Training.Manifests;

/// <summary>What a file of weights was trained on. It lies beside that file, as JSON.</summary>
/// <param name="Version">The version of this format.</param>
/// <param name="Sha256">The hash of the weights.</param>
/// <param name="Data">What they learned from.</param>
/// <param name="Recipe">The trainer's arguments.</param>
/// <param name="Inputs">
/// Each input's name, and its root mean square on one fixed picture. A change to how it is computed shows there.
/// </param>
internal sealed record Manifest(
    int Version,
    string Sha256,
    string Data,
    string Recipe,
    OrderedDictionary<string, double> Inputs
)
{
    // Processors round differently, and a smear map's choice of windows magnifies that.
    private const double Tolerance = 0.02;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>The manifest of weights that are trained by today's code.</summary>
    public static Manifest Of(Model model, string weights, int steps)
    {
        using Recycling scope = Recycling.Open();
        return new Manifest(
            1,
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(weights))),
            model.Data,
            FormattableString.Invariant($"{model.Name} PHOTOS WORK {model.Name}.weights {steps}"),
            new(model.Inputs().Select(input => KeyValuePair.Create(input.Name, Math.Round(input.Size, 4))))
        );
    }

    public static Manifest Beside(string weights) =>
        JsonSerializer.Deserialize<Manifest>(File.ReadAllText(PathFor(weights)), Json)!;

    public void WriteBeside(string weights) =>
        File.WriteAllText(PathFor(weights), JsonSerializer.Serialize(this, Json) + "\n");

    /// <summary>The inputs that are new, gone, moved or computed otherwise in another manifest.</summary>
    public IEnumerable<string> Differences(Manifest other) =>
        Inputs
            .Keys.Union(other.Inputs.Keys)
            .Where(name =>
                Inputs.IndexOf(name) != other.Inputs.IndexOf(name)
                || Math.Abs(Inputs[name] - other.Inputs[name]) > (Tolerance * Inputs[name]) + 2e-3
            );

    private static string PathFor(string weights) => Path.ChangeExtension(weights, "json");
}
