using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>Zeroed managed memory that starts on a cache line, since a vector that straddles two costs two accesses.</summary>
internal readonly struct AlignedBuffer<T>
    where T : struct
{
    private const int CacheLine = 64;

    private readonly float[] storage;
    private readonly int start;

    public unsafe AlignedBuffer(int length)
    {
        long floats = ((long)length * Unsafe.SizeOf<T>() + CacheLine) / sizeof(float);
        storage = GC.AllocateArray<float>(checked((int)floats), pinned: true);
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
