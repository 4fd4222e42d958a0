using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>
/// A grid of floats. Each row is padded to whole vectors and followed by one spare vector, so loops need no scalar
/// tail and may read a neighbour past either end. What the padding holds means nothing.
/// </summary>
internal sealed class Plane : IRecyclable
{
    private AlignedBuffer<float> buffer;

    public Plane(int width, int height)
        : this(width, height, zeroed: true) { }

    private Plane(int width, int height, bool zeroed)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        (Width, Height, Groups) = (width, height, Lane.Groups(width));
        Stride = (Groups + 1) * Lane.Count;
        int length = checked((Stride * height) + Lane.Count);
        (Block block, bool used) = Recycling.Take(this, length);
        buffer = new AlignedBuffer<float>(block, length);
        if (used)
        {
            // The padding is always cleared, so that no result depends on what the memory held.
            buffer.Span[..(zeroed ? length : Lane.Count)].Clear();
            for (int y = 1; !zeroed && y <= height; y++)
            {
                Floats.Slice((y * Stride) - (2 * Lane.Count), 2 * Lane.Count).Clear();
            }
        }
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Vectors in a row.</summary>
    public int Groups { get; }

    /// <summary>Floats from one row to the next.</summary>
    public int Stride { get; }

    public long Area => (long)Width * Height;

    public Box Bounds => new(0, 0, Width, Height);

    /// <summary>Whether its <see cref="Recycling"/> scope has ended, so that it has no pixels any more.</summary>
    public bool IsRecycled => buffer.Length == 0;

    /// <summary>All rows, <see cref="Stride"/> apart.</summary>
    public Span<float> Floats => buffer.Span[Lane.Count..];

    public ref float this[int x, int y] => ref Row(y)[x];

    /// <summary>A plane whose every pixel the caller is about to set.</summary>
    public static Plane Unset(int width, int height) => new(width, height, zeroed: false);

    [MethodImpl(Lane.Inline)]
    public Span<float> Row(int y) => buffer.Span.Slice(Lane.Count + (y * Stride), Width);

    /// <summary>
    /// A row as vectors; with a shift of up to a vector either way, lane i of the first holds pixel i + shift.
    /// </summary>
    [MethodImpl(Lane.Inline)]
    public Span<Lanes> Vectors(int y, int shift = 0) =>
        MemoryMarshal.Cast<float, Lanes>(buffer.Span.Slice(Lane.Count + (y * Stride) + shift, Groups * Lane.Count));

    /// <summary>Sets the values just before and after a row, which shifted reads will see.</summary>
    public void SetNeighbours(int y, float before, float after)
    {
        Span<float> around = buffer.Span.Slice(Lane.Count + (y * Stride) - 1, Width + 2);
        (around[0], around[^1]) = (before, after);
    }

    /// <summary>The lanes of a row's vector that hold pixels rather than padding.</summary>
    [MethodImpl(Lane.Inline)]
    public Lanes Inside(int group) => Lane.Below(Lane.Ramp(group * Lane.Count), Width);

    /// <summary>A new plane of zeros of the same size.</summary>
    public Plane Blank() => new(Width, Height);

    public Plane Clone()
    {
        Plane copy = Unset(Width, Height);
        CopyTo(copy);
        return copy;
    }

    /// <summary>A copy that outlives any <see cref="Recycling"/> scope.</summary>
    public Plane Lasting()
    {
        using Recycling lasting = Recycling.Suspend();
        return Clone();
    }

    void IRecyclable.Forget() => buffer = default;

    public bool SameAs(Plane other) =>
        Bounds == other.Bounds && Enumerable.Range(0, Height).All(y => Row(y).SequenceEqual(other.Row(y)));

    public void CopyTo(Plane target) => Work.Rows(this, y => Row(y).CopyTo(target.Row(y)));
}
