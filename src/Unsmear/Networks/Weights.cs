using System.Runtime.InteropServices;

namespace Unsmear.Networks;

/// <summary>
/// A trained model as stored: a mark, a version, and arrays of floats, each after its length. Version 2 holds half
/// floats.
/// </summary>
internal static class Weights
{
    private const int Mark = 0x574D5355,
        Version = 1,
        HalfVersion = 2;

    /// <summary>The arrays of a model that is built into the library.</summary>
    public static float[][] Embedded(string name)
    {
        using Stream stream = Open(name);
        return Read(stream);
    }

    /// <summary>The SHA-256 of embedded files, one after another.</summary>
    public static string Hash(params string[] names)
    {
        using var joined = new MemoryStream();
        Array.ForEach(names, name => Open(name).CopyTo(joined));
        return Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(joined.ToArray()));
    }

    public static Stream Open(string name) =>
        typeof(Weights).Assembly.GetManifestResourceStream(name)
        ?? throw new InvalidOperationException($"The library lacks {name}.");

    public static float[][] Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        (int mark, int version) = (reader.ReadInt32(), reader.ReadInt32());
        if (mark != Mark || version is not (Version or HalfVersion))
        {
            throw new InvalidDataException($"These are not weights of version {Version} or {HalfVersion}.");
        }

        var arrays = new float[reader.ReadInt32()][];
        foreach (ref float[] values in arrays.AsSpan())
        {
            values = version == Version ? Next<float>() : Array.ConvertAll(Next<Half>(), value => (float)value);
        }

        return arrays;

        T[] Next<T>()
            where T : struct
        {
            var values = new T[reader.ReadInt32()];
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }
    }

    public static void Write(Stream stream, IReadOnlyList<float[]> arrays, bool asHalves = false)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        writer.Write(Mark);
        writer.Write(asHalves ? HalfVersion : Version);
        writer.Write(arrays.Count);
        foreach (float[] values in arrays)
        {
            writer.Write(values.Length);
            writer.Write(
                asHalves
                    ? MemoryMarshal.AsBytes(Array.ConvertAll(values, value => (Half)value).AsSpan())
                    : MemoryMarshal.AsBytes(values.AsSpan())
            );
        }
    }
}
