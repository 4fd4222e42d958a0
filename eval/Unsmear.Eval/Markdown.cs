namespace Unsmear.Eval;

internal static class Markdown
{
    /// <summary>A table whose rows, like its head, have their cells between bars.</summary>
    public static string Table(string head, IEnumerable<FormattableString> rows) =>
        string.Join(
            '\n',
            [
                $"| {head} |",
                string.Concat(Enumerable.Repeat("|---", head.Count('|') + 1)) + "|",
                .. rows.Select(row => $"| {FormattableString.Invariant(row)} |"),
            ]
        );
}
