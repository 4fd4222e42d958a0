using System.Text;

namespace Unsmear.Files;

/// <summary>Writes BMP files: grey through a palette, colour in 24 bits, and alpha in 32.</summary>
internal static class BmpWriter
{
    private const int InfoLength = 40,
        AlphaInfoLength = 108,
        Greys = 256;

    public static void Write(Stream stream, Picture picture, Metadata metadata)
    {
        Numerics.Plane[] colours =
            picture.Channels == 2
                ? [picture.Planes[0], picture.Planes[0], picture.Planes[0]]
                : [.. Enumerable.Reverse(picture.Colours)];
        var stored = new Picture(picture.Alpha is null ? colours : [.. colours, picture.Alpha]);
        var row = new byte[((picture.Width * stored.Channels) + 3) / 4 * 4];
        int infoLength = picture.Alpha is null ? InfoLength : AlphaInfoLength,
            palette = stored.Channels == 1 ? Greys : 0;
        long pixelsAt = BmpHeader.FileHeaderLength + infoLength + (4 * palette),
            pixelBytes = (long)row.Length * picture.Height;
        if (pixelsAt + pixelBytes > uint.MaxValue)
        {
            throw new UnsmearException(
                ErrorCode.TooLarge,
                "The picture is too large for BMP; write it as TIFF or PNG."
            );
        }

        (double across, double down) = metadata.PixelsPerMillimetre ?? (0, 0);
        long[] fields =
        [
            pixelsAt + pixelBytes,
            0,
            pixelsAt,
            infoLength,
            picture.Width,
            picture.Height,
            1 + ((8L * stored.Channels) << 16),
            picture.Alpha is null ? 0 : 3,
            pixelBytes,
            (long)Math.Round(across * 1000),
            (long)Math.Round(down * 1000),
            palette,
            0,
            .. picture.Alpha is null
                ? []
                : (long[])
                    [
                        0xFF0000,
                        0xFF00,
                        0xFF,
                        0xFF000000,
                        0x73524742 /* sRGB */
                        ,
                        .. new long[12],
                    ],
            .. Enumerable.Range(0, palette).Select(grey => grey * 0x010101L),
        ];
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write("BM"u8);
        Array.ForEach(fields, field => writer.Write((uint)field));
        for (int y = picture.Height - 1; y >= 0; y--)
        {
            stored.GetRow<byte>(y, row);
            writer.Write(row);
        }
    }
}
