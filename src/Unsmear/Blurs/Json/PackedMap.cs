using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Unsmear.Blurs;

/// <summary>
/// A length map in JSON: its rows of little-endian floats, compressed with zlib and written in Base64.
/// </summary>
internal static class PackedMap
{
    private const long MostPixels = 300_000_000,
        LongestSide = 1_000_000;

    public static void Write(Utf8JsonWriter writer, Plane map)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            for (int y = 0; y < map.Height; y++)
            {
                zlib.Write(MemoryMarshal.AsBytes(map.Row(y)));
            }
        }

        writer.WriteNumber("width", map.Width);
        writer.WriteNumber("height", map.Height);
        writer.WriteBase64String("lengths", packed.ToArray());
    }

    public static Picture Read(JsonFields fields)
    {
        (int width, int height) = (fields.Whole("width"), fields.Whole("height"));
        if (
            Math.Min(width, height) < 1
            || Math.Max(width, height) > LongestSide
            || (long)Math.Max(width, 32) * height > MostPixels
        )
        {
            throw new UnsmearException(
                $"The blur's map is {width}x{height}; it may have from 1 to {MostPixels} pixels."
            );
        }

        try
        {
            // The data is first unpacked to nowhere, so that a false size allocates nothing.
            byte[] packed = Convert.FromBase64String(fields.Text("lengths")),
                row = new byte[width * sizeof(float)];
            Unpack(packed, height, _ => row);
            var map = new Picture(width, height);
            Unpack(packed, height, y => MemoryMarshal.AsBytes(map.Row(y)));
            return map;
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or IOException)
        {
            throw new UnsmearException("The \"lengths\" of the blur's map are damaged.", error);
        }
    }

    private static void Unpack(byte[] packed, int height, Func<int, Span<byte>> row)
    {
        using var zlib = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        for (int y = 0; y < height; y++)
        {
            zlib.ReadExactly(row(y));
        }
    }
}
