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

    /// <summary>Has the block's pages mapped now. No value changes, so another thread may be using it.</summary>
    public void Populate()
    {
        // Asking the system instead holds up every thread that maps memory meanwhile, as loading a codec does.
        const int PageWords = 4096 / sizeof(int);
        Span<int> words = MemoryMarshal.Cast<float, int>(Span);
        for (int i = 0; i < words.Length; i += PageWords)
        {
            Interlocked.Add(ref words[i], 0);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
