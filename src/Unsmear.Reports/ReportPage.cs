using System.Reflection;

namespace Unsmear.Reports;

/// <summary>
/// What every report shares: a page that needs no other file, and the facts by which to repeat the run.
/// </summary>
internal static class ReportPage
{
    /// <summary>How a report begins, by which a later run knows that it may replace one.</summary>
    public const string Start =
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"generator\" content=\"Unsmear\">";

    private static readonly string Style = new StreamReader(
        typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!
    ).ReadToEnd();

    public static string Version { get; } =
        typeof(Restorer).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static string Of(string title, Html body) =>
        Start
        + Html.Of(
            $"""

            <meta name="viewport" content="width=device-width">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{title}: Unsmear report</title><style>{new Html(Style)}</style>
            <p class="brand">Unsmear report</p><h1>{title}</h1>
            {body}
            </html>

            """
        ).Markup;

    public static Html Table(IEnumerable<(string Name, object? Value)> rows)
    {
        IEnumerable<Html> lines = rows.Where(row => row.Value is not null)
            .Select(row => Html.Of($"<tr><th>{row.Name}</th><td>{row.Value}</td></tr>"));
        return Html.Of($"<table>{lines}</table>");
    }

    public static Html Row(params Html[] figures) => Html.Of($"""<div class="row">{figures}</div>""");

    public static IEnumerable<Html> Warnings(IEnumerable<string> notices) =>
        notices.Select(notice => Html.Of($"""<p class="warning">{notice}</p>"""));

    public static Html Code(string text) => Html.Of($"<code>{text}</code>");

    public static Html Figure(string type, byte[] bytes, string caption, bool showsPixels = false) =>
        Html.Of(
            $"""
            <figure><img class="{(showsPixels ? "pixels" : "")}" alt="{caption}"
              src="data:{type};base64,{Convert.ToBase64String(bytes)}">
            <figcaption>{caption}</figcaption></figure>
            """
        );

    public static Html Recipe(RestoreOptions options, string command, params (string Name, object? Value)[] files) =>
        Html.Of(
            $"""
            <h2>How it was made</h2>
            {Table([
                .. Provenance.Of(options),
                ("Version", $"Unsmear {Version}"),
                .. files,
                ("Command", Code(command)),
            ])}
            """
        );
}
