using System.Text.Json;
using System.Text.Json.Serialization;
using Unsmear.Estimation;
using Unsmear.Estimation.Scoring;

namespace Unsmear.Training.Labelling;

/// <summary>A candidate with what became of it.</summary>
/// <param name="Proposer">Its proposer's place in the list of all.</param>
/// <param name="Origin">How it was arrived at.</param>
/// <param name="Features">What the scorer is told.</param>
/// <param name="Gain">What restoring with it gained, in dB where it lies.</param>
/// <param name="IsRight">
/// Whether it gained 1 dB and, if the truth is a line, is the same everywhere. A line must also lie within 2 px.
/// </param>
/// <param name="Share">The share of the blur's error that lies there.</param>
internal sealed record Outcome(
    int Proposer,
    Origin Origin,
    CandidateFeatures Features,
    float Gain,
    bool IsRight,
    float Share
)
{
    [JsonIgnore]
    public bool IsUniform => Origin < Origin.Field;
}

/// <summary>Where an example comes from.</summary>
internal enum ExampleSet
{
    /// <summary>Any photograph, searched for any blur.</summary>
    General,

    /// <summary>A photograph from a camera that stands still. These are cheap, so there are many.</summary>
    Fixed,

    /// <summary>The part of a photograph around a box or a mask, searched for things.</summary>
    Hinted,
}

/// <summary>One photograph's candidates and their outcomes.</summary>
/// <param name="Scene">The number of its photo or drawn scene.</param>
/// <param name="Kind">Its kind of motion.</param>
/// <param name="Outcomes">The candidates.</param>
/// <param name="Skipped">The proposers that were not asked, to save time.</param>
internal sealed record LabelledCandidates(int Scene, string Kind, Outcome[] Outcomes, int[] Skipped)
{
    /// <summary>
    /// The scenes are dealt into this many folds. Each of the scorer's networks is kept from one of them.
    /// </summary>
    public const int Folds = 6;

    private static readonly JsonSerializerOptions Json = new()
    {
        IncludeFields = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public ExampleSet Set { get; init; }

    public bool IsSharp => Kind == Photography.Motion.Still;

    public int Fold => Scene % Folds;

    public static LabelledCandidates Read(Stream stream) =>
        JsonSerializer.Deserialize<LabelledCandidates>(stream, Json)!;

    /// <summary>The candidates that these proposers offered.</summary>
    public Outcome[] Of(IReadOnlyList<bool> proposers) => [.. Outcomes.Where(outcome => proposers[outcome.Proposer])];

    public void Write(Stream stream) => JsonSerializer.Serialize(stream, this, Json);
}
