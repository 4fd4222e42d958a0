using System.Text;
using Unsmear.Files.Tiff;

namespace Unsmear.Files;

/// <summary>Walks a PNG's chunks. Each is read by libvips, kept as it is, or named as lost.</summary>
internal sealed class PngChunks
{
    /// <summary>Where the chunks after the header begin.</summary>
    public const int AfterHeader = 33;

    // A chunk's length and name come before its data, and its checksum after.
    private const int Frame = 12;

    private const int UsualGamma = 45455;
    private const string XmpText = "XML:com.adobe.xmp\0";

    // Those that libvips reads, and those that only say how these very pixels are stored.
    private static readonly string[] Read =
        "IHDR PLTE IDAT IEND tRNS iCCP pHYs eXIf bKGD sBIT hIST sPLT iDOT acTL fcTL".Split(' ');

    // These are marked as unsafe to copy, and still hold.
    private static readonly string[] Lasting = "gAMA cHRM sRGB cICP mDCV cLLI tIME sCAL pCAL sTER".Split(' ');

    private readonly Stream stream;
    private readonly List<byte[]> late = [];

    // Text that libvips would only unpack, to a thousand times its size.
    private readonly List<(long At, int Length)> hidden = [];
    private bool hasPixels,
        hasXmp;

    /// <exception cref="UnsmearException">The file is an animation.</exception>
    public PngChunks(Stream stream)
    {
        (this.stream, long at, var head) = (stream, 8, new byte[Frame + XmpText.Length]);
        for (string name = ""; name != "IEND" && at + Frame <= stream.Length; )
        {
            stream.Position = at;
            stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
            (long length, name) = (TiffTag.Whole(head.AsSpan(0, 4), true) + Frame, NameOf(head));
            if (length > Math.Min(stream.Length - at, int.MaxValue / 2))
            {
                return;
            }

            Take(name, head, at, (int)length);
            at += length;
        }

        Dropped.AddRange(stream.Length - at > Losses.Padding ? [Losses.Trailer] : []);
    }

    /// <summary>The chunks that a PNG written from it keeps, whole.</summary>
    public List<byte[]> Kept { get; } = [];

    /// <summary>What no output keeps, each as a phrase.</summary>
    public List<string> Dropped { get; } = [];

    /// <summary>A whole chunk.</summary>
    public static byte[] Chunk(string name, byte[] data)
    {
        (byte[] named, uint sum) = ([.. Encoding.Latin1.GetBytes(name), .. data], uint.MaxValue);
        for (int bit = 0; bit < 8 * named.Length; bit++)
        {
            sum ^= bit % 8 == 0 ? named[bit / 8] : 0u;
            sum = (sum >> 1) ^ ((sum & 1) * 0xEDB88320);
        }

        return [.. TiffTag.BytesOf(data.Length, 4, true), .. named, .. TiffTag.BytesOf(~sum, 4, true)];
    }

    /// <summary>What another format loses with a kept chunk, as a phrase; null if nothing that matters.</summary>
    public static string? Phrase(byte[] chunk) =>
        NameOf(chunk) switch
        {
            "gAMA" when Math.Abs(TiffTag.Whole(chunk.AsSpan(8, 4), true) - UsualGamma) <= 500 => null,
            "cHRM" or "sRGB" or "tIME" => null,
            "gAMA" or "cICP" or "mDCV" or "cLLI" => "its colour tags",
            "tEXt" or "zTXt" or "iTXt" => Losses.Comments,
            "sCAL" or "pCAL" or "oFFs" => "its scale and offsets",
            _ => "its other chunks",
        };

    /// <summary>
    /// The file as libvips should see it: without its comments, and with any EXIF and XMP before its pixels, since it
    /// reads none after them.
    /// </summary>
    public Stream InOrder()
    {
        if (late.Count + hidden.Count == 0)
        {
            return stream;
        }

        (var ordered, stream.Position) = (new MemoryStream(), 0);
        CopyUpTo(AfterHeader);
        late.ForEach(part => ordered.Write(part));
        foreach ((long at, int length) in hidden.Where(part => part.At >= AfterHeader))
        {
            CopyUpTo(at);
            stream.Position += length;
        }

        stream.CopyTo(ordered);
        return ordered;

        void CopyUpTo(long end)
        {
            var bytes = new byte[end - stream.Position];
            stream.ReadExactly(bytes);
            ordered.Write(bytes);
        }
    }

    private static string NameOf(byte[] chunk) => Encoding.Latin1.GetString(chunk, 4, 4);

    private void Take(string name, byte[] head, long at, int length)
    {
        if (name == "acTL" && TiffTag.Whole(head.AsSpan(8, 4), true) is > 1 and long frames)
        {
            throw new UnsmearException(
                ErrorCode.Unsupported,
                $"This is an animated PNG of {frames} frames; save them apart first, "
                    + "for example with `ffmpeg -i in.png frames/%04d.png`."
            );
        }

        hasPixels |= name == "IDAT";
        bool isText = name is "zTXt" or "iTXt",
            isXmp = isText && !hasXmp && Encoding.Latin1.GetString(head, 8, XmpText.Length) == XmpText;
        hasXmp |= isXmp;
        hidden.AddRange(isText && !isXmp ? [(at, length)] : []);
        if (name == "eXIf" || isXmp)
        {
            late.AddRange(hasPixels ? [Whole()] : []);
        }
        else if (name is "caBX" or "dSIG")
        {
            Dropped.Add(Losses.Provenance);
        }
        else if (Read.Contains(name))
        {
            // libvips has it.
        }
        else if (
            Lasting.Contains(name) || (name.All(char.IsAsciiLetter) && char.IsLower(name[0]) && char.IsLower(name[3]))
        )
        {
            Kept.Add(Whole());
        }
        else
        {
            Dropped.Add("its private chunks that depend on its pixels");
        }

        byte[] Whole()
        {
            (var whole, stream.Position) = (new byte[length], at);
            stream.ReadExactly(whole);
            return whole;
        }
    }
}
