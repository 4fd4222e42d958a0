using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>A run of floats within an array, starting on a cache line.</summary>
internal readonly partial record struct Block(float[] Storage, int Start, int Length)
{
    private const int CacheLine = 64,
        HugePage = 2 << 20;

    public Span<float> Span => Storage.AsSpan(Start, Length);

    /// <summary>Zeros in an array of their own.</summary>
    public static unsafe Block Fresh(int length)
    {
        var storage = new float[checked(length + (CacheLine / sizeof(float)))];
        nint address = (nint)Unsafe.AsPointer(ref storage[0]),
            bytes = (nint)length * sizeof(float);
        if (bytes >= 2 * HugePage && OperatingSystem.IsLinux())
        {
            // Touching fresh memory in 4 KB pages took 25 times as long as in 2 MB ones. It is only advice, so failing
            // is harmless.
            const int UseHugePages = 14;
            nint first = (address + HugePage - 1) & -HugePage;
            _ = Advise(first, (nuint)((address + bytes - first) & -HugePage), UseHugePages);
        }

        return new Block(storage, (int)(-address & (CacheLine - 1)) / sizeof(float), length);
    }

    /// <summary>Asks Linux to map the block's pages now. No value changes, so another thread may be using it.</summary>
    public unsafe void Populate()
    {
        const int PopulateForWriting = 23;
        fixed (float* start = Span)
        {
            // A page at a time, since each call holds up whoever else maps memory.
            nint page = ((nint)start + HugePage - 1) & -HugePage;
            for (; OperatingSystem.IsLinux() && page + HugePage <= (nint)(start + Length); page += HugePage)
            {
                _ = Advise(page, HugePage, PopulateForWriting);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
