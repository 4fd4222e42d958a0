using System.Globalization;
using System.Net;

namespace Unsmear.Reports;

/// <summary>Markup. Whatever is put into it stays text, unless it is markup already.</summary>
internal sealed record Html(string Markup)
{
    public static Html Empty { get; } = new("");

    public static Html Of(FormattableString template) =>
        new(
            string.Format(
                CultureInfo.InvariantCulture,
                template.Format,
                Array.ConvertAll(template.GetArguments(), Escaped)
            )
        );

    private static object? Escaped(object? value) =>
        value switch
        {
            Html html => html.Markup,
            IEnumerable<Html> parts => string.Concat(parts.Select(part => part.Markup)),
            int or long or double => value,
            _ => WebUtility.HtmlEncode(Convert.ToString(value, CultureInfo.InvariantCulture)),
        };
}
