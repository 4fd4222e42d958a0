using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Unsmear.Numerics;

/// <summary>
/// Asks for memory ahead of time, where a loop jumps about too much for the processor to guess. Any address is safe.
/// </summary>
internal static class Prefetch
{
    [MethodImpl(Lane.Inline)]
    public static unsafe void Lines(ref Lanes first, nint step, int count)
    {
        for (int i = 0; Sse.IsSupported && i < count; i++)
        {
            Sse.Prefetch1((Lanes*)Unsafe.AsPointer(ref first) + (i * step));
        }
    }

    public static void All(Span<ComplexLanes> values) =>
        Lines(ref MemoryMarshal.GetReference(values).Re, 1, 2 * values.Length);
}
