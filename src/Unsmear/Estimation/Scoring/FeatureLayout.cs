namespace Unsmear.Estimation.Scoring;

/// <summary>
/// Everything that the scorer is told of one candidate, by name. What does not apply to it is left out.
/// </summary>
/// <param name="Facts">Numbers that stand by themselves.</param>
/// <param name="Scores">Numbers that are also compared between the candidates.</param>
internal sealed record CandidateFeatures((string Name, double Value)[] Facts, (string Name, double Value)[] Scores);

/// <summary>The order of a scorer's inputs. It is learned from the examples, and stored with the weights.</summary>
internal sealed class FeatureLayout
{
    private readonly Dictionary<string, int> facts,
        scores;

    /// <param name="codes">
    /// The letters of <see cref="Lists"/>, with a tab between lists and a line for each name.
    /// </param>
    public FeatureLayout(float[] codes)
    {
        Lists = [.. string.Concat(codes.Select(code => (char)code)).Split('\t').Select(list => list.Split('\n'))];
        (facts, scores) = (Places(Lists[0], 0), Places(Lists[1], Lists[0].Length));

        static Dictionary<string, int> Places(string[] list, int first) =>
            list.Index().ToDictionary(each => each.Item, each => first + each.Index);
    }

    /// <summary>The names of the facts, of the scores, and of the proposers.</summary>
    public string[][] Lists { get; }

    /// <summary>A candidate's facts and then its scores, with NaN for what it lacks.</summary>
    public float[] Vector(CandidateFeatures features)
    {
        var vector = new float[facts.Count + scores.Count];
        Array.Fill(vector, float.NaN);
        Fill(features.Facts, facts);
        Fill(features.Scores, scores);
        return vector;

        void Fill((string, double)[] values, Dictionary<string, int> places)
        {
            foreach ((string name, double value) in values)
            {
                if (double.IsFinite(value) && places.TryGetValue(name, out int place))
                {
                    vector[place] = (float)value;
                }
            }
        }
    }

    /// <summary>Each vector, and after it how far each of its scores lies behind the best candidate's.</summary>
    public float[][] Inputs(IReadOnlyList<float[]> vectors)
    {
        float[] best = [.. Enumerable.Range(facts.Count, scores.Count).Select(i => vectors.Max(vector => vector[i]))];
        return [.. vectors.Select(vector => (float[])[.. vector, .. vector[facts.Count..].Zip(best, Behind)])];

        // Small gaps decide between good candidates, so they are stretched.
        static float Behind(float own, float best) => MathF.Asinh(20 * (own - best));
    }
}
