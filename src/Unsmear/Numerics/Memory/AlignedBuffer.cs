using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>
/// Managed memory that starts on a cache line, since a vector that straddles two costs two accesses. The collector
/// leaves large arrays in place; if it moves a small one, that costs only a little speed.
/// </summary>
internal readonly struct AlignedBuffer<T>
    where T : struct
{
    private readonly float[] storage;
    private readonly int start;

    /// <summary>Zeros in memory of their own.</summary>
    public AlignedBuffer(int length)
        : this(Block.Fresh(FloatsFor(length)), length) { }

    public AlignedBuffer(Block block, int length) => (storage, start, Length) = (block.Storage, block.Start, length);

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(Lane.Inline)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<float, T>(ref storage[start]), Length);
    }

    public static int FloatsFor(int length) =>
        checked((int)((((long)length * Unsafe.SizeOf<T>()) + sizeof(float) - 1) / sizeof(float)));
}
