using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>
/// Zeroed managed memory that starts on a cache line, since a vector that straddles two costs two accesses. The
/// collector leaves large arrays in place; if it moves a small one, that costs only a little speed.
/// </summary>
internal readonly struct AlignedBuffer<T>
    where T : struct
{
    private const int CacheLine = 64;

    private readonly float[] storage;
    private readonly int start;

    public unsafe AlignedBuffer(int length)
    {
        long floats = ((long)length * Unsafe.SizeOf<T>() + CacheLine) / sizeof(float);
        storage = new float[checked((int)floats)];
        start = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (CacheLine - 1)) / sizeof(float);
        Length = length;
    }

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(Lane.Inline)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<float, T>(ref storage[start]), Length);
    }
}
