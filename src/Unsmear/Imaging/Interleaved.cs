using System.Runtime.InteropServices;

namespace Unsmear.Imaging;

/// <summary>
/// A grey or RGB picture's bytes or 16-bit words as its file held them, in a quarter or half the memory of its planes.
/// </summary>
internal sealed class Interleaved : IRecyclable
{
    private readonly Recycling? home = Recycling.Current;
    private readonly int rowBytes;
    private Block block;

    /// <summary>Samples that the caller is about to set.</summary>
    public Interleaved(FrameFormat format) =>
        (Format, rowBytes, block) = (
            format,
            (int)format.RowBytes,
            Recycling.Take(this, (int)(format.Bytes / sizeof(float)) + 1).Block
        );

    public FrameFormat Format { get; }

    public Span<byte> Bytes => MemoryMarshal.AsBytes(block.Span)[..(rowBytes * Format.Height)];

    public Box Bounds => new(0, 0, Format.Width, Format.Height);

    public Span<T> Row<T>(int y)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Bytes.Slice(y * rowBytes, rowBytes));

    /// <summary>The planes of a part, in the current scope.</summary>
    public Plane[] Crop(Box box)
    {
        Plane[] planes = [.. Enumerable.Range(0, Format.Channels).Select(_ => Plane.Unset(box.Width, box.Height))];
        Range part = (box.X * planes.Length)..(box.Right * planes.Length);
        Work.Rows(planes[0], y =>
        {
            if (Format.Samples == SampleKind.Bits8)
            {
                SampleConversion.Split<byte>(Row<byte>(box.Y + y)[part], planes, y);
            }
            else
            {
                SampleConversion.Split<ushort>(Row<ushort>(box.Y + y)[part], planes, y);
            }
        });
        return planes;
    }

    /// <summary>The planes of the whole, which take the samples' place in the scope that those were made in.</summary>
    public Plane[] Unpack()
    {
        Plane[] planes = Recycling.Within(home, () => Crop(Bounds));
        home?.Release(this);
        return planes;
    }

    void IRecyclable.Forget() => block = default;
}
