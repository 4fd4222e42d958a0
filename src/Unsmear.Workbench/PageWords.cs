using System.Text.RegularExpressions;

namespace Unsmear.Workbench;

/// <summary>Puts messages that name the library's options or the command's flags in the page's words.</summary>
internal static partial class PageWords
{
    private static readonly Dictionary<string, string> Controls = new()
    {
        ["EmptyScene"] = "the empty view",
        ["Frames"] = "the marks on the timeline",
        ["Mask"] = "the mask",
        ["Method"] = "a published method",
        ["ObjectsBlur"] = "a box",
        ["Quality.Fast"] = "the quality Fast",
        ["Region"] = "a box",
        ["SegmentBlur"] = "a cut",
        ["Subject.Text"] = "the subject Text",
    };

    /// <summary>Any other option is named as its control is. The page cannot change the server's limit.</summary>
    public static string In(Exception error)
    {
        string text = Option()
            .Replace(Limit().Replace(error.Message, ""), match =>
                Controls.GetValueOrDefault(match.Groups[1].Value, match.Groups[1].Value)
            );
        return error.Message.StartsWith('`') ? char.ToUpperInvariant(text[0]) + text[1..] : text;
    }

    /// <summary>Notices as one text. An aside about a flag is left out, since the page has no such control.</summary>
    public static string In(IEnumerable<string?> notices) =>
        Aside()
            .Replace(string.Join(' ', notices.OfType<string>()), "")
            .Replace("--combine", "any other choice under Combine", StringComparison.Ordinal);

    [GeneratedRegex(@" \(--[^)]*\)")]
    private static partial Regex Aside();

    [GeneratedRegex(@"`([A-Z][\w.]*)`")]
    private static partial Regex Option();

    [GeneratedRegex("; `pixelLimit` raises it|, or raise `pixelLimit`")]
    private static partial Regex Limit();
}
