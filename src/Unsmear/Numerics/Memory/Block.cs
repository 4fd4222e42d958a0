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

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
