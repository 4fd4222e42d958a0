using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Unsmear.Numerics;

/// <summary>
/// Asks for memory ahead of time, where a loop jumps about too much for the processor to guess. Distances are in
/// vectors, and may lead anywhere: they are added to a bare address, since a reference must not leave its array.
/// </summary>
internal static class Prefetch
{
    [MethodImpl(Lane.Inline)]
    public static unsafe void Line(ref Lanes from, nint distance)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((Lanes*)Unsafe.AsPointer(ref from) + distance);
        }
    }

    [MethodImpl(Lane.Inline)]
    public static void Lines(ref Lanes from, nint distance, nint step, int count)
    {
        for (int i = 0; Sse.IsSupported && i < count; i++)
        {
            Line(ref from, distance + (i * step));
        }
    }

    public static void All(Span<ComplexLanes> values) => Lines(ref values[0].Re, 0, 1, 2 * values.Length);
}
