using System.Buffers.Binary;
using System.Text;

namespace Unsmear.Files;

/// <summary>Walks a WebP's chunks and a GIF's blocks, and names those that libvips passes over.</summary>
internal static class OtherParts
{
    public static IEnumerable<string> OfWebP(Stream stream)
    {
        var head = new byte[8];
        stream.Position = 0;
        stream.ReadExactly(head);
        long end = Math.Min(stream.Length, 8L + BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(4)));
        for (long at = 12; at + head.Length <= end; )
        {
            stream.Position = at;
            stream.ReadExactly(head);
            string name = Encoding.Latin1.GetString(head, 0, 4);
            if (name is not ("VP8 " or "VP8L" or "VP8X" or "ALPH" or "ANIM" or "ANMF" or "ICCP" or "EXIF" or "XMP "))
            {
                yield return name == "C2PA" ? Losses.Provenance : "its other chunks";
            }

            at += head.Length + ((BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(4)) + 1L) & -2);
        }

        if (stream.Length - end > Losses.Padding)
        {
            yield return Losses.Trailer;
        }
    }

    public static IEnumerable<string> OfGif(Stream stream)
    {
        const int Extension = 0x21,
            Frame = 0x2C,
            Timing = 0xF9,
            Application = 0xFF;
        stream.Position = 10;
        SkipPalette(2);
        for (int kind; (kind = stream.ReadByte()) is Extension or Frame; )
        {
            if (kind == Frame)
            {
                stream.Position += 8;
                SkipPalette(1);
            }
            else if (stream.ReadByte() is not Timing and var label)
            {
                var name = new byte[12];
                stream.Seek(-stream.ReadAtLeast(name, name.Length, throwOnEndOfStream: false), SeekOrigin.Current);
                if (
                    label != Application
                    || Encoding.Latin1.GetString(name, 1, 8) is not ("NETSCAPE" or "ANIMEXTS" or "ImageMag")
                )
                {
                    yield return Losses.Comments;
                }
            }

            for (int length; (length = stream.ReadByte()) > 0; )
            {
                stream.Position += length;
            }
        }

        void SkipPalette(int more)
        {
            int flags = stream.ReadByte();
            stream.Position += more + ((flags & 0x80) == 0 ? 0 : 6 << (flags & 7));
        }
    }
}
