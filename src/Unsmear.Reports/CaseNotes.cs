namespace Unsmear.Reports;

/// <summary>What an examiner adds to a report. None of it bears on the result.</summary>
internal sealed record CaseNotes(string? Number, string? Examiner, string? Notes)
{
    /// <summary>A report with these under its title.</summary>
    public string AddedTo(string page)
    {
        (string Name, string? Text)[] all = [("Case number", Number), ("Examiner", Examiner), ("Notes", Notes)];
        (string, object?)[] given =
        [
            .. all.Where(row => !string.IsNullOrWhiteSpace(row.Text))
                .Select(row => (row.Name, (object?)Html.Of($"""<span class="typed">{row.Text}</span>"""))),
        ];

        if (given is [])
        {
            return page;
        }

        // The title is text, so the first end of a heading is its own. With another start, no later run takes the page
        // for its own to replace.
        int end = page.IndexOf("</h1>", StringComparison.Ordinal) + "</h1>".Length;
        return ReportPage.Start.Replace("Unsmear", "Unsmear, for a case", StringComparison.Ordinal)
            + page[ReportPage.Start.Length..end]
            + ReportPage.Table(given).Markup
            + page[end..];
    }
}
