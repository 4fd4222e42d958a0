using System.Text;
using NetVips;
using Unsmear.Files;

namespace Unsmear.Tests.Files;

/// <summary>Files as other programs write them, made without the product's writers.</summary>
internal static class Made
{
    public static readonly uint[] Palette = [0x000000, 0xFF0000, 0x00FF00, 0x0000FF];

    /// <summary>A smooth, lopsided picture of whole 8-bit levels.</summary>
    public static Picture Ramp(int width = 37, int height = 21, int channels = 3) =>
        Pixels.Of(width, height, channels, (x, y, c) =>
            (20 + (c % 2 == 0 ? 4 * x : 150 - (3 * x)) + ((c + 1) * y)) / 255.0
        );

    public static Image Vips(Picture picture)
    {
        var bytes = new byte[picture.Width * picture.Height * picture.Channels];
        picture.CopyToBytes(bytes);
        return Image
            .NewFromMemoryCopy(bytes, picture.Width, picture.Height, picture.Channels, Enums.BandFormat.Uchar)
            .Copy(interpretation: picture.Channels > 2 ? Enums.Interpretation.Srgb : Enums.Interpretation.Bw);
    }

    public static PictureFile Read(byte[] bytes, long? limit = null) =>
        PictureFile.Read(new MemoryStream(bytes), limit);

    public static byte[] Written(PictureFile file, PictureFormat format)
    {
        using var stream = new MemoryStream();
        file.Write(stream, format);
        return stream.ToArray();
    }

    public static byte[] Bmp(int width, int height, int bits, int compression, uint[] table, byte[] pixels)
    {
        int at = 54 + (4 * table.Length);
        long[] fields =
        [
            at + pixels.Length,
            0,
            at,
            40,
            width,
            height,
            1 + (bits << 16),
            compression,
            pixels.Length,
            0,
            0,
            compression == 3 ? 0 : table.Length,
            0,
            .. table.Select(entry => (long)entry),
        ];
        return [.. "BM"u8, .. fields.SelectMany(field => BitConverter.GetBytes((int)field)), .. pixels];
    }

    public static byte[] Pnm(string text, params byte[] pixels) => [.. Encoding.ASCII.GetBytes(text), .. pixels];

    /// <summary>One row of 16-bit grey, with the most significant byte first.</summary>
    public static byte[] BigEndianTiff(params ushort[] row)
    {
        (int Code, int Value)[] tags =
        [
            (256, row.Length),
            (257, 1),
            (258, 16),
            (259, 1),
            (262, 1),
            (273, 122),
            (277, 1),
            (278, 1),
            (279, 2 * row.Length),
        ];
        int[] words =
        [
            0x4D4D,
            42,
            0,
            8,
            tags.Length,
            .. tags.SelectMany(tag => new[] { tag.Code, 3, 0, 1, tag.Value, 0 }),
            0,
            0,
            .. row.Select(value => (int)value),
        ];
        return [.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })];
    }
}
