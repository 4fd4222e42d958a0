using System.Reflection;

namespace Unsmear.Reports;

/// <summary>What every report shares: a page that needs no other file, and the facts by which to repeat the run.</summary>
internal static class ReportPage
{
    /// <summary>How a report begins, by which a later run knows that it may replace one.</summary>
    public const string Start = "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"generator\" content=\"Unsmear\">";

    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c2026; background: #fff; max-width: 64rem; margin: 2rem auto; padding: 0 1.25rem }
        h1 { font-size: 1.5rem; margin: 0; overflow-wrap: anywhere } h2 { font-size: 1.05rem; margin: 1.8rem 0 .6rem; break-after: avoid }
        .brand, figcaption, th { color: #59616d } .brand { margin: 0 } .verdict { font-size: 1.1rem }
        .warning { border-left: 3px solid #c2410c; padding: .3rem .8rem; background: #fff4ec }
        .row { display: grid; grid-auto-flow: column; grid-auto-columns: 1fr; gap: 1rem; break-inside: avoid; margin-bottom: .8rem } .row.stacked { grid-auto-flow: row }
        figure { margin: 0; break-inside: avoid } figcaption { font-size: .85rem }
        img { display: block; width: 100%; max-height: 36rem; object-fit: contain; object-position: left; margin-bottom: .3rem } img.pixels { image-rendering: pixelated }
        table { border-collapse: collapse; width: 100% } tr { break-inside: avoid }
        th, td { text-align: left; vertical-align: top; font-weight: 400; padding: .3rem 1rem .3rem 0; border-top: 1px solid #e1e4e9; overflow-wrap: anywhere } th { width: 24% } .columns th { width: auto }
        .typed { white-space: pre-wrap } h1 + table { margin-top: .8rem }
        code { font: .85rem ui-monospace, monospace; white-space: pre-wrap }
        @media print { body { margin: 0; font-size: 10pt } }
        """;

    public static string Version { get; } = typeof(Restorer).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static string Of(string title, Html body) => Start + Html.Of($"""

        <meta name="viewport" content="width=device-width"><meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <title>{title}: Unsmear report</title><style>{new Html(Style)}</style>
        <p class="brand">Unsmear report</p><h1>{title}</h1>
        {body}
        </html>

        """).Markup;

    public static Html Table(IEnumerable<(string Name, object? Value)> rows) =>
        Html.Of($"<table>{rows.Where(row => row.Value is not null).Select(row => Html.Of($"<tr><th>{row.Name}</th><td>{row.Value}</td></tr>"))}</table>");

    public static Html Code(string text) => Html.Of($"<code>{text}</code>");

    public static Html Figure(string type, byte[] bytes, string caption, bool showsPixels = false) =>
        Html.Of($"""<figure><img class="{(showsPixels ? "pixels" : "")}" alt="{caption}" src="data:{type};base64,{Convert.ToBase64String(bytes)}"><figcaption>{caption}</figcaption></figure>""");

    public static Html Recipe(RestoreOptions options, string command, params (string Name, object? Value)[] files) => Html.Of($"""
        <h2>How it was made</h2>
        {Table([.. Provenance.Of(options), ("Version", $"Unsmear {Version}"), .. files, ("Command", Code(command))])}
        """);
}
