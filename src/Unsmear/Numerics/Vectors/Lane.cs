using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>
/// Shorthands for <c>Lanes</c>, sixteen floats. The width is the same on every machine: where registers are narrower
/// the runtime splits each operation, so memory layout and the order of sums never depend on the processor.
/// </summary>
internal static class Lane
{
    public const int Count = 16;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>How many vectors hold this many floats.</summary>
    public static int Groups(int floats) => (floats + Count - 1) / Count;

    public static int RoundUp(int floats) => Groups(floats) * Count;

    [MethodImpl(Inline)]
    public static Lanes Of(float value) => Vector512.Create(value);

    /// <summary>first, first + 1, first + 2 and so on.</summary>
    [MethodImpl(Inline)]
    public static Lanes Ramp(float first) => Lanes.Indices + Of(first);

    [MethodImpl(Inline)]
    public static Lanes Load(ReadOnlySpan<float> values, int start) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(values.Slice(start, Count)));

    [MethodImpl(Inline)]
    public static void Store(Lanes lanes, Span<float> values, int start) =>
        lanes.StoreUnsafe(ref MemoryMarshal.GetReference(values.Slice(start, Count)));

    /// <summary>a·b + c, fused where the processor can.</summary>
    [MethodImpl(Inline)]
    public static Lanes MulAdd(Lanes a, Lanes b, Lanes c) => Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes a, Lanes b) => Vector512.MaxNative(a, b);

    [MethodImpl(Inline)]
    public static Lanes Max(Lanes a, float b) => Vector512.MaxNative(a, Of(b));

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes a, Lanes b) => Vector512.MinNative(a, b);

    [MethodImpl(Inline)]
    public static Lanes Min(Lanes a, float b) => Vector512.MinNative(a, Of(b));

    [MethodImpl(Inline)]
    public static Lanes Clamp(Lanes a, float low, float high) => Min(Max(a, low), high);

    [MethodImpl(Inline)]
    public static Lanes Abs(Lanes a) => Vector512.Abs(a);

    [MethodImpl(Inline)]
    public static Lanes Sqrt(Lanes a) => Vector512.Sqrt(a);

    [MethodImpl(Inline)]
    public static Lanes Square(Lanes a) => a * a;

    [MethodImpl(Inline)]
    public static Lanes Above(Lanes a, float limit) => Vector512.GreaterThan(a, Of(limit));

    [MethodImpl(Inline)]
    public static Lanes Below(Lanes a, float limit) => Vector512.LessThan(a, Of(limit));

    [MethodImpl(Inline)]
    public static Lanes Choose(Lanes mask, Lanes whereSet, Lanes elsewhere) =>
        Vector512.ConditionalSelect(mask, whereSet, elsewhere);

    /// <summary>1 where the mask is set, else 0.</summary>
    [MethodImpl(Inline)]
    public static Lanes OneWhere(Lanes mask) => mask & Lanes.One;
}
