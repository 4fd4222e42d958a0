using System.Text;

namespace Unsmear.Files;

/// <summary>Reads text as editors, shells and spreadsheets save it: UTF-8 or UTF-16, with or without a mark.</summary>
internal static class TextFile
{
    public const int LargestMegabytes = 32;

    public static string Read(string path) =>
        FileErrors.Explained(() =>
        {
            using FileStream stream = Directory.Exists(path)
                ? throw new UnsmearException(ErrorCode.Storage, "This is a folder, not a file.")
                : File.OpenRead(path);
            using var bytes = new MemoryStream();
            var block = new byte[1 << 16];
            for (int count; (count = stream.Read(block)) > 0; )
            {
                bytes.Write(block, 0, count);
                if ((stream.CanSeek ? stream.Length : bytes.Length) > LargestMegabytes << 20)
                {
                    throw new UnsmearException(
                        ErrorCode.TooLarge,
                        $"The file is over the limit of {LargestMegabytes} MB for a blur or a table."
                    );
                }
            }

            return Decode(bytes.ToArray());
        });

    // Only digits and signs carry meaning, so a legacy code page can spoil nothing but a heading.
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (
            bytes switch
            {
                [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
                [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
                [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
                _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
            }
        )
            .GetString(bytes)
            .Trim('\uFEFF', '\u001A');
}
