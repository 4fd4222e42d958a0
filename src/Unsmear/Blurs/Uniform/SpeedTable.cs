using System.Globalization;
using System.Text;

namespace Unsmear.Blurs;

/// <summary>Reads two columns of numbers from text that a person or a spreadsheet wrote.</summary>
internal static class SpeedTable
{
    private const int MostLines = 1_000_000;

    private static readonly string[] SpeedWords = ["v", "speed", "velocity", "скорость"],
        TimeWords = ["t", "time", "время"];

    public static List<(double Time, double Speed)> Read(string text)
    {
        var lines = new List<(int Number, string Text)>();
        int count = 0;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            string plain = line.ToString()
                .Replace('\u2212', '-')
                .Replace('\u00A0', ' ')
                .Replace('\u202F', ' ')
                .Trim(' ', '\uFEFF');
            if (++count > MostLines)
            {
                throw new UnsmearException($"The table is over the limit of {MostLines} lines.");
            }

            if (plain.Any(char.IsLetterOrDigit) && !IsComment(plain))
            {
                lines.Add((count, plain));
            }
        }

        // A title may hold any sign, so the last line, which is data, tells the separator.
        char separator = lines.Count == 0 ? ' ' : SeparatorOf(lines[^1].Text);
        var table = lines.Select(line => (line.Number, Cells: Cells(line.Text, separator))).ToList();
        int first = table.FindIndex(line => IsData(line.Cells));
        if (first < 0)
        {
            throw new UnsmearException("The table has no row of two numbers: a time and a speed.");
        }

        // A first row with a slip or with units in it must be reported, not passed over as a heading.
        while (first > 0 && LooksLikeData(table[first - 1].Cells))
        {
            first--;
        }

        bool swapped =
            first > 0
            && table[first - 1].Cells is [string left, string right]
            && (Names(left, SpeedWords) || Names(right, TimeWords))
            && !Names(left, TimeWords);
        return Rows(table[first..], swapped);
    }

    private static List<(double Time, double Speed)> Rows(List<(int Number, string[] Cells)> table, bool swapped)
    {
        var rows = new List<(double Time, double Speed)>();
        string[] all = [.. table.SelectMany(line => line.Cells)];
        (bool commas, bool points) = (all.Any(cell => cell.Contains(',')), all.Any(cell => cell.Contains('.')));
        bool provenComma = all.Any(cell => cell.Contains(',') && !CouldBeGrouped(cell));
        foreach ((int number, string[] cells) in table)
        {
            if (cells.Length != 2)
            {
                throw new UnsmearException(
                    cells.Length < 2
                        ? $"Line {number} lacks its time or its speed, "
                            + "or parts them by another sign than the last line does."
                        : $"Line {number} has {cells.Length} values, not just a time and a speed. "
                            + "Remove other columns; with decimal commas, separate the two by a semicolon or a tab."
                );
            }

            if (
                commas
                && (points || !provenComma)
                && Array.Find(cells, cell => cell.Contains(',') && (cell.Contains('.') || CouldBeGrouped(cell)))
                    is { } doubtful
            )
            {
                throw new UnsmearException(
                    $"Line {number}: the comma in '{Short(doubtful)}' could mark decimals or thousands. "
                        + "Write the number with a decimal point and no grouping."
                );
            }

            double[] values =
            [
                .. cells.Select(cell =>
                    Number(cell) ?? throw new UnsmearException($"Line {number}: '{Short(cell)}' is not a number.")
                ),
            ];
            rows.Add(swapped ? (values[1], values[0]) : (values[0], values[1]));
            if (rows.Count > 1 && rows[^1].Time < rows[^2].Time)
            {
                throw new UnsmearException(
                    $"Line {number}: the time is earlier than on the line before. The columns are time, then speed."
                );
            }
        }

        return rows;
    }

    // A spreadsheet's errors, such as #DIV/0! and #N/A, start the same way, and their rows must not go missing.
    private static bool IsComment(string line) =>
        line.StartsWith('#')
        && !(
            line.Split(',', ';', '\t', '|', ' ')[0] is ['#', char first, ..] word
            && char.IsUpper(first)
            && !word.Any(char.IsLower)
            && (word[^1] is '!' or '?' || word.Contains('/') || word == "#NV")
        );

    private static char SeparatorOf(string line)
    {
        string bare = string.Concat(line.Split('"').Where((_, i) => i % 2 == 0));
        bool spaced =
            line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } words
            && words.All(word => Number(word.Trim('"')) is not null && word[0] != ',' && word[^1] != ',');
        return bare.Contains(';') ? ';'
            : bare.Trim('\t').Contains('\t') ? '\t'
            : bare.Contains('|') ? '|'
            : bare.Contains(',') && !spaced ? ','
            : ' ';
    }

    // Empty cells are a spreadsheet's margins. If one was a value, the row comes out short and is reported.
    private static string[] Cells(string line, char separator)
    {
        List<StringBuilder> cells = [new()];
        bool quoted = false;
        foreach (char sign in line)
        {
            quoted ^= sign == '"';
            if (sign == separator && !quoted)
            {
                cells.Add(new StringBuilder());
            }
            else if (sign != '"')
            {
                cells[^1].Append(sign);
            }
        }

        return [.. cells.Select(cell => cell.ToString().Trim()).Where(cell => cell.Length > 0)];
    }

    // Numbers that run together in one cell are data too: their separator differs from the last line's.
    private static bool IsData(string[] cells) =>
        cells is [string only]
            ? only.All(sign => char.IsAsciiDigit(sign) || " \t.,;-".Contains(sign)) && only.Any(" \t,;".Contains)
            : cells.Count(cell => Number(cell) is not null) >= 2;

    private static bool LooksLikeData(string[] cells) =>
        (cells.Length <= 2 && cells.Any(cell => Number(cell) is not null))
        || (cells.Length == 2 && cells.All(IsNumberWithUnit));

    // A date, as in a title, has more digits after its first number.
    private static bool IsNumberWithUnit(string cell) =>
        Number(cell.TrimEnd([.. cell.Where(sign => !char.IsAsciiDigit(sign))])) is not null;

    private static bool Names(string heading, string[] words) =>
        words.Contains(string.Concat(heading.TakeWhile(char.IsLetter)), StringComparer.OrdinalIgnoreCase);

    private static bool CouldBeGrouped(string cell) =>
        cell.TrimStart('-', '+').Split(',') is [{ Length: >= 1 and <= 3 } head, { Length: 3 } tail]
        && head[0] != '0'
        && tail.All(char.IsAsciiDigit);

    private static double? Number(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    private static string Short(string cell) => cell.Length > 40 ? $"{cell[..40]}..." : cell;
}
