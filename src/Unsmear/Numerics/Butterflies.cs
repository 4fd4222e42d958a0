using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.Unsafe;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Numerics;

/// <summary>The way in which a transform runs.</summary>
internal interface IWay
{
    static abstract bool IsInverse { get; }
}

internal readonly struct ForwardWay : IWay
{
    public static bool IsInverse => false;
}

internal readonly struct InverseWay : IWay
{
    public static bool IsInverse => true;
}

/// <summary>
/// One stage of <see cref="FftPlan"/> for each radix: small transforms over elements <c>step</c> apart. Forward, the
/// twiddle factors follow the small transform (decimation in frequency); the inverse undoes that in reverse order.
/// </summary>
internal static class Butterflies<T, TWay>
    where T : struct, IComplexRegisters<T>
    where TWay : struct, IWay
{
    // The floats in one element.
    private const int Size = 2 * Count;

    public static void Run(int radix, ref ComplexLanes data, nint length, nint step, ref Vector2 twiddles)
    {
        ref float first = ref As<ComplexLanes, float>(ref data);
        switch (radix)
        {
            case 2: Two(ref first, length * Size, step * Size, ref twiddles); break;
            case 3: Three(ref first, length * Size, step * Size, ref twiddles); break;
            case 4: Four(ref first, length * Size, step * Size, ref twiddles); break;
            default: Five(ref first, length * Size, step * Size, ref twiddles); break;
        }
    }

    // From one register of real parts to the next, past the imaginary parts at the end of an element.
    [MethodImpl(Inline)]
    private static nint Next(nint at) => at + T.Width + ((at + T.Width) & Count);

    private static void Two(ref float data, nint length, nint step, ref Vector2 twiddles)
    {
        for (nint start = 0; start < length; start += 2 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Vector2 w = ref Add(ref twiddles, (nuint)j / Size);
                T a = T.Load(ref p), b = Read(ref Add(ref p, step), ref w);
                (a + b).Store(ref p);
                Write(ref Add(ref p, step), a - b, ref w);
            }
        }
    }

    private static void Three(ref float data, nint length, nint step, ref Vector2 twiddles)
    {
        const float Sin120 = 0.8660254f;
        for (nint start = 0; start < length; start += 3 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Vector2 w = ref Add(ref twiddles, 2 * ((nuint)j / Size));
                T a = T.Load(ref p), b = Read(ref Add(ref p, step), ref w), c = Read(ref Add(ref p, 2 * step), ref Add(ref w, 1));
                T sum = b + c, middle = a.Plus(sum, -0.5f), side = (b - c).Times(Sin120);
                (a + sum).Store(ref p);
                Write(ref Add(ref p, step), AddTurned(middle, side), ref w);
                Write(ref Add(ref p, 2 * step), SubtractTurned(middle, side), ref Add(ref w, 1));
            }
        }
    }

    private static void Four(ref float data, nint length, nint step, ref Vector2 twiddles)
    {
        for (nint start = 0; start < length; start += 4 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Vector2 w = ref Add(ref twiddles, 3 * ((nuint)j / Size));
                T a = T.Load(ref p), c = Read(ref Add(ref p, 2 * step), ref Add(ref w, 1));
                T b = Read(ref Add(ref p, step), ref w), d = Read(ref Add(ref p, 3 * step), ref Add(ref w, 2));
                T evenSum = a + c, evenGap = a - c, oddSum = b + d, oddGap = b - d;
                (evenSum + oddSum).Store(ref p);
                Write(ref Add(ref p, step), AddTurned(evenGap, oddGap), ref w);
                Write(ref Add(ref p, 2 * step), evenSum - oddSum, ref Add(ref w, 1));
                Write(ref Add(ref p, 3 * step), SubtractTurned(evenGap, oddGap), ref Add(ref w, 2));
            }
        }
    }

    private static void Five(ref float data, nint length, nint step, ref Vector2 twiddles)
    {
        const float Cos72 = 0.30901699f, Sin72 = 0.95105652f, Cos144 = -0.80901699f, Sin144 = 0.58778525f;
        for (nint start = 0; start < length; start += 5 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Vector2 w = ref Add(ref twiddles, 4 * ((nuint)j / Size));
                T b = Read(ref Add(ref p, step), ref w), e = Read(ref Add(ref p, 4 * step), ref Add(ref w, 3));
                T outerSum = b + e, outerGap = b - e;
                T c = Read(ref Add(ref p, 2 * step), ref Add(ref w, 1)), d = Read(ref Add(ref p, 3 * step), ref Add(ref w, 2));
                T innerSum = c + d, innerGap = c - d, a = T.Load(ref p);
                (a + outerSum + innerSum).Store(ref p);
                T outer = a.Plus(outerSum, Cos72).Plus(innerSum, Cos144), inner = a.Plus(outerSum, Cos144).Plus(innerSum, Cos72);
                T side = outerGap.Times(Sin72).Plus(innerGap, Sin144);
                Write(ref Add(ref p, step), AddTurned(outer, side), ref w);
                Write(ref Add(ref p, 4 * step), SubtractTurned(outer, side), ref Add(ref w, 3));
                side = outerGap.Times(Sin144).Plus(innerGap, -Sin72);
                Write(ref Add(ref p, 2 * step), AddTurned(inner, side), ref Add(ref w, 1));
                Write(ref Add(ref p, 3 * step), SubtractTurned(inner, side), ref Add(ref w, 2));
            }
        }
    }

    [MethodImpl(Inline)]
    private static T Read(ref float place, ref Vector2 twiddle) => TWay.IsInverse ? T.Load(ref place).Times(twiddle.X, -twiddle.Y) : T.Load(ref place);

    [MethodImpl(Inline)]
    private static void Write(ref float place, T value, ref Vector2 twiddle) => (TWay.IsInverse ? value : value.Times(twiddle.X, twiddle.Y)).Store(ref place);

    // a + b turned a quarter in the transform's own sense.
    [MethodImpl(Inline)]
    private static T AddTurned(T a, T b) => TWay.IsInverse ? a.PlusTurned(b) : a.MinusTurned(b);

    [MethodImpl(Inline)]
    private static T SubtractTurned(T a, T b) => TWay.IsInverse ? a.MinusTurned(b) : a.PlusTurned(b);
}
