using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.Unsafe;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Numerics;

/// <summary>Yes or no as a type, so that each answer is compiled by itself.</summary>
internal interface IChoice
{
    static abstract bool Holds { get; }
}

internal readonly struct Yes : IChoice
{
    public static bool Holds => true;
}

internal readonly struct No : IChoice
{
    public static bool Holds => false;
}

/// <summary>A root of unity.</summary>
internal readonly struct Twiddle(double halfTurns)
{
    public readonly float Cos = (float)double.CosPi(halfTurns),
        Sin = (float)double.SinPi(halfTurns);
    public readonly float MinusSin = -(float)double.SinPi(halfTurns);
}

/// <summary>
/// One stage of <see cref="FftPlan"/> for each radix: small transforms over elements <c>step</c> apart. Forward, the
/// twiddle factors follow the small transform (decimation in frequency); the inverse undoes that in reverse order.
/// </summary>
/// <typeparam name="T">The registers to work in.</typeparam>
/// <typeparam name="TInverse">Whether the transform is the inverse one.</typeparam>
/// <typeparam name="TLast">Whether the step is one element, so that every twiddle factor is 1.</typeparam>
internal static class Butterflies<T, TInverse, TLast>
    where T : struct, IComplexRegisters<T>
    where TInverse : struct, IChoice
    where TLast : struct, IChoice
{
    // The floats in one element.
    private const int Size = 2 * Count;

    private const float Sin120 = 0.8660254f,
        RootHalf = 0.70710678f;

    public static void Run(int radix, ref ComplexLanes data, nint length, nint step, ref Twiddle twiddles)
    {
        ref float first = ref As<ComplexLanes, float>(ref data);
        switch (radix)
        {
            case 2:
                Two(ref first, length * Size, step * Size, ref twiddles);
                break;
            case 3:
                Three(ref first, length * Size, step * Size, ref twiddles);
                break;
            case 4:
                Four(ref first, length * Size, step * Size, ref twiddles);
                break;
            case 5:
                Five(ref first, length * Size, step * Size, ref twiddles);
                break;
            case 6:
                Six(ref first, length * Size, step * Size, ref twiddles);
                break;
            default:
                Eight(ref first, length * Size, step * Size, ref twiddles);
                break;
        }
    }

    // From one register of real parts to the next, past the imaginary parts at the end of an element.
    [MethodImpl(Inline)]
    private static nint Next(nint at) => at + T.Width + ((at + T.Width) & Count);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Two(ref float data, nint length, nint step, ref Twiddle twiddles)
    {
        for (nint start = 0; start < length; start += 2 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Twiddle w = ref Add(ref twiddles, (nuint)j / Size);
                T a = T.Load(ref p),
                    b = Read(ref p, step, 1, ref w);
                (a + b).Store(ref p);
                Write(ref p, step, 1, ref w, a - b);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Three(ref float data, nint length, nint step, ref Twiddle twiddles)
    {
        for (nint start = 0; start < length; start += 3 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Twiddle w = ref Add(ref twiddles, 2 * ((nuint)j / Size));
                T a = T.Load(ref p),
                    b = Read(ref p, step, 1, ref w),
                    c = Read(ref p, step, 2, ref w);
                T sum = b + c,
                    middle = a.Plus(sum, -0.5f),
                    side = (b - c).Times(Sin120);
                (a + sum).Store(ref p);
                Write(ref p, step, 1, ref w, AddTurned(middle, side));
                Write(ref p, step, 2, ref w, SubtractTurned(middle, side));
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Four(ref float data, nint length, nint step, ref Twiddle twiddles)
    {
        for (nint start = 0; start < length; start += 4 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Twiddle w = ref Add(ref twiddles, 3 * ((nuint)j / Size));
                T a = T.Load(ref p),
                    c = Read(ref p, step, 2, ref w),
                    b = Read(ref p, step, 1, ref w),
                    d = Read(ref p, step, 3, ref w);
                T evenSum = a + c,
                    evenGap = a - c,
                    oddSum = b + d,
                    oddGap = b - d;
                (evenSum + oddSum).Store(ref p);
                Write(ref p, step, 1, ref w, AddTurned(evenGap, oddGap));
                Write(ref p, step, 2, ref w, evenSum - oddSum);
                Write(ref p, step, 3, ref w, SubtractTurned(evenGap, oddGap));
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Five(ref float data, nint length, nint step, ref Twiddle twiddles)
    {
        const float Cos72 = 0.30901699f,
            Sin72 = 0.95105652f,
            Cos144 = -0.80901699f,
            Sin144 = 0.58778525f;
        for (nint start = 0; start < length; start += 5 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Twiddle w = ref Add(ref twiddles, 4 * ((nuint)j / Size));
                T b = Read(ref p, step, 1, ref w),
                    e = Read(ref p, step, 4, ref w),
                    outerSum = b + e,
                    outerGap = b - e;
                T c = Read(ref p, step, 2, ref w),
                    d = Read(ref p, step, 3, ref w),
                    innerSum = c + d,
                    innerGap = c - d;
                T a = T.Load(ref p);
                (a + outerSum + innerSum).Store(ref p);
                T outer = a.Plus(outerSum, Cos72).Plus(innerSum, Cos144),
                    inner = a.Plus(outerSum, Cos144).Plus(innerSum, Cos72);
                T side = outerGap.Times(Sin72).Plus(innerGap, Sin144);
                Write(ref p, step, 1, ref w, AddTurned(outer, side));
                Write(ref p, step, 4, ref w, SubtractTurned(outer, side));
                side = outerGap.Times(Sin144).Plus(innerGap, -Sin72);
                Write(ref p, step, 2, ref w, AddTurned(inner, side));
                Write(ref p, step, 3, ref w, SubtractTurned(inner, side));
            }
        }
    }

    // Two and three share no factor, so no twiddles lie between their transforms (Good and Thomas).
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Six(ref float data, nint length, nint step, ref Twiddle twiddles)
    {
        for (nint start = 0; start < length; start += 6 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Twiddle w = ref Add(ref twiddles, 5 * ((nuint)j / Size));
                T u = T.Load(ref p),
                    v = Read(ref p, step, 3, ref w),
                    evenA = u + v,
                    oddA = u - v;
                u = Read(ref p, step, 2, ref w);
                v = Read(ref p, step, 5, ref w);
                T evenB = u + v,
                    oddB = u - v;
                u = Read(ref p, step, 4, ref w);
                v = Read(ref p, step, 1, ref w);
                T evenC = u + v,
                    oddC = u - v;
                T sum = evenB + evenC,
                    side = (evenB - evenC).Times(Sin120),
                    middle = evenA.Plus(sum, -0.5f);
                (evenA + sum).Store(ref p);
                Write(ref p, step, 4, ref w, AddTurned(middle, side));
                Write(ref p, step, 2, ref w, SubtractTurned(middle, side));
                sum = oddB + oddC;
                side = (oddB - oddC).Times(Sin120);
                middle = oddA.Plus(sum, -0.5f);
                Write(ref p, step, 3, ref w, oddA + sum);
                Write(ref p, step, 1, ref w, AddTurned(middle, side));
                Write(ref p, step, 5, ref w, SubtractTurned(middle, side));
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Eight(ref float data, nint length, nint step, ref Twiddle twiddles)
    {
        for (nint start = 0; start < length; start += 8 * step)
        {
            for (nint j = 0; j < step; j = Next(j))
            {
                ref float p = ref Add(ref data, start + j);
                ref Twiddle w = ref Add(ref twiddles, 7 * ((nuint)j / Size));
                T a = T.Load(ref p),
                    e = Read(ref p, step, 4, ref w),
                    sum0 = a + e,
                    gap0 = a - e;
                T c = Read(ref p, step, 2, ref w),
                    g = Read(ref p, step, 6, ref w),
                    sum2 = c + g,
                    gap2 = c - g;
                T even0 = sum0 + sum2,
                    even2 = sum0 - sum2,
                    even1 = AddTurned(gap0, gap2),
                    even3 = SubtractTurned(gap0, gap2);
                T b = Read(ref p, step, 1, ref w),
                    f = Read(ref p, step, 5, ref w),
                    sum1 = b + f,
                    gap1 = b - f;
                T d = Read(ref p, step, 3, ref w),
                    h = Read(ref p, step, 7, ref w),
                    sum3 = d + h,
                    gap3 = d - h;
                T odd = sum1 + sum3;
                (even0 + odd).Store(ref p);
                Write(ref p, step, 4, ref w, even0 - odd);
                odd = sum1 - sum3;
                Write(ref p, step, 2, ref w, AddTurned(even2, odd));
                Write(ref p, step, 6, ref w, SubtractTurned(even2, odd));
                odd = AddTurned(gap1, gap3);
                odd = AddTurned(odd, odd);
                Write(ref p, step, 1, ref w, even1.Plus(odd, RootHalf));
                Write(ref p, step, 5, ref w, even1.Plus(odd, -RootHalf));
                odd = SubtractTurned(gap1, gap3);
                odd = SubtractTurned(odd, odd);
                Write(ref p, step, 3, ref w, even3.Plus(odd, -RootHalf));
                Write(ref p, step, 7, ref w, even3.Plus(odd, RootHalf));
            }
        }
    }

    [MethodImpl(Inline)]
    private static T Read(ref float first, nint step, nint leg, ref Twiddle twiddles)
    {
        T value = T.Load(ref Add(ref first, leg * step));
        ref Twiddle w = ref Add(ref twiddles, leg - 1);
        return TInverse.Holds && !TLast.Holds ? value.Times(w.Cos, w.MinusSin, w.Sin) : value;
    }

    [MethodImpl(Inline)]
    private static void Write(ref float first, nint step, nint leg, ref Twiddle twiddles, T value)
    {
        ref Twiddle w = ref Add(ref twiddles, leg - 1);
        (TInverse.Holds || TLast.Holds ? value : value.Times(w.Cos, w.Sin, w.MinusSin)).Store(
            ref Add(ref first, leg * step)
        );
    }

    // a + b turned a quarter in the transform's own sense.
    [MethodImpl(Inline)]
    private static T AddTurned(T a, T b) => TInverse.Holds ? a.PlusTurned(b) : a.MinusTurned(b);

    [MethodImpl(Inline)]
    private static T SubtractTurned(T a, T b) => TInverse.Holds ? a.MinusTurned(b) : a.PlusTurned(b);
}
