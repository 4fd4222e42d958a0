using System.Text;
using System.Text.RegularExpressions;

namespace Unsmear.Files;

/// <summary>Takes out of XMP what is not true of a result.</summary>
internal static partial class XmpPacket
{
    private const string Pointers =
        @"(?:G?Camera:(?:MotionPhoto|MicroVideo)\w*|hdrgm:\w+"
        + "|G?Container:Directory|Device:Container|dcterms:provenance)";

    /// <summary>The pixels are upright, so it must not tell of a turn.</summary>
    public static byte[] Upright(byte[] packet) =>
        Encoding.Latin1.GetBytes(Orientation().Replace(Encoding.Latin1.GetString(packet), "1"));

    /// <summary>Whether it lists further pictures or a clip that follow in the file.</summary>
    public static bool ListsOthers(ReadOnlySpan<byte> packet) => packet.IndexOf("Container:Directory"u8) >= 0;

    /// <summary>
    /// The packet without its pointers to a clip, other pictures or a signature; null if it has none.
    /// </summary>
    public static byte[]? WithoutPointers(byte[] packet)
    {
        (string text, var kept, int at) = (Encoding.Latin1.GetString(packet), new StringBuilder(), 0);
        for (Match found; (found = Pointer().Match(text, at)).Success; )
        {
            string closing = found.Groups["open"].Success ? $"</{found.Groups["name"].Value}>" : "";
            int end = text.IndexOf(closing, found.Index + found.Length, StringComparison.Ordinal);
            if (end < 0)
            {
                break;
            }

            kept.Append(text, at, found.Index - at);
            at = end + closing.Length;
        }

        return at == 0 ? null : Encoding.Latin1.GetBytes(kept.Append(text.AsSpan(at)).ToString());
    }

    [GeneratedRegex("""(?<=tiff:Orientation(>|=["']))[2-8]""")]
    private static partial Regex Orientation();

    // An attribute, or the start of an element.
    [GeneratedRegex($"""\s{Pointers}\s*=\s*("[^"<]*"|'[^'<]*')|<(?<name>{Pointers})(\s[^<>]*?)?(/>|(?<open>>))""")]
    private static partial Regex Pointer();
}
