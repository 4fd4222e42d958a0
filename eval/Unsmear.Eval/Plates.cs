namespace Unsmear.Eval;

/// <summary>
/// Scores the product, told nothing, on real smeared plates. The truth is what is read on each one's partner.
/// </summary>
internal static class Plates
{
    private const double Sure = 0.9;

    public static string Table(string folder, string recogniser)
    {
        ListedPicture[] listed = ListedPicture.Of("plates");
        Picture[] smeared = [.. listed.Select(each => each.Read(folder))],
            sharp = [.. listed.Select(each => each.ReadTruth(folder))];
        using var reader = new PlateReader(recogniser);
        string[] texts = [.. sharp.Select(crop => reader.Read(crop).Text)];
        return Markdown.Table(
            "Plates | Read | Characters | Wrong, though the recogniser is sure",
            [Row("Smeared", smeared), Row("Restored", [.. smeared.Select(crop => Restorer.Restore(crop).Picture)])]
        );

        FormattableString Row(string name, Picture[] crops)
        {
            var read = crops
                .Select(reader.Read)
                .Zip(texts, (own, text) =>
                    (Share: ShareRight(own.Text, text), IsSure: own.Chance > Sure && own.Text.Length >= text.Length)
                )
                .ToArray();
            (int whole, int misleading) = (
                read.Count(each => each.Share == 1),
                read.Count(each => each is { Share: < 1, IsSure: true })
            );
            return $"{name} | {whole} | {read.Average(each => each.Share):0%} | {misleading}";
        }
    }

    /// <summary>
    /// The share of a text that a reading gets right, by edit distance. A province's sign may be misread as a letter,
    /// so the best ending of the reading counts.
    /// </summary>
    public static double ShareRight(string reading, string text) =>
        1
        - (
            Enumerable.Range(0, reading.Length + 1).Min(start => Edits(reading[start..], text))
            / Math.Max(1.0, text.Length)
        );

    private static int Edits(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0 ? i + j
                    : from[i - 1] == to[j - 1] ? edits[i - 1, j - 1]
                    : 1 + Math.Min(edits[i - 1, j - 1], Math.Min(edits[i - 1, j], edits[i, j - 1]));
            }
        }

        return edits[from.Length, to.Length];
    }
}
