using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.Unsafe;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Numerics;

/// <summary>
/// One stage of <see cref="FftPlan"/> for each radix: small transforms over elements <c>step</c> apart. Forward, the
/// twiddle factors follow the small transform (decimation in frequency); the inverse undoes that in reverse order.
/// </summary>
internal static class Butterflies
{
    public interface IWay
    {
        static abstract ComplexLanes Read(ref ComplexLanes value, ref Vector2 twiddle);

        static abstract void Write(ref ComplexLanes place, ComplexLanes value, ref Vector2 twiddle);

        /// <summary>a + b turned a quarter in the transform's own sense.</summary>
        static abstract ComplexLanes AddTurned(ComplexLanes a, ComplexLanes b);

        static abstract ComplexLanes SubtractTurned(ComplexLanes a, ComplexLanes b);
    }

    public static void Two<TWay>(ref ComplexLanes data, nint length, nint step, ref Vector2 twiddles)
        where TWay : struct, IWay
    {
        for (nint start = 0; start < length; start += 2 * step)
        {
            for (nint j = 0; j < step; j++)
            {
                ref ComplexLanes p = ref Add(ref data, start + j);
                ComplexLanes a = p, b = TWay.Read(ref Add(ref p, step), ref Add(ref twiddles, j));
                p = a + b;
                TWay.Write(ref Add(ref p, step), a - b, ref Add(ref twiddles, j));
            }
        }
    }

    public static void Three<TWay>(ref ComplexLanes data, nint length, nint step, ref Vector2 twiddles)
        where TWay : struct, IWay
    {
        const float Sin120 = 0.8660254f;
        for (nint start = 0; start < length; start += 3 * step)
        {
            for (nint j = 0; j < step; j++)
            {
                ref ComplexLanes p = ref Add(ref data, start + j);
                ref Vector2 w = ref Add(ref twiddles, 2 * j);
                ComplexLanes a = p, b = TWay.Read(ref Add(ref p, step), ref w), c = TWay.Read(ref Add(ref p, 2 * step), ref Add(ref w, 1));
                ComplexLanes sum = b + c, middle = AddScaled(a, sum, -0.5f), side = (b - c) * Of(Sin120);
                p = a + sum;
                TWay.Write(ref Add(ref p, step), TWay.AddTurned(middle, side), ref w);
                TWay.Write(ref Add(ref p, 2 * step), TWay.SubtractTurned(middle, side), ref Add(ref w, 1));
            }
        }
    }

    public static void Four<TWay>(ref ComplexLanes data, nint length, nint step, ref Vector2 twiddles)
        where TWay : struct, IWay
    {
        for (nint start = 0; start < length; start += 4 * step)
        {
            for (nint j = 0; j < step; j++)
            {
                ref ComplexLanes p = ref Add(ref data, start + j);
                ref Vector2 w = ref Add(ref twiddles, 3 * j);
                ComplexLanes a = p, c = TWay.Read(ref Add(ref p, 2 * step), ref Add(ref w, 1));
                ComplexLanes b = TWay.Read(ref Add(ref p, step), ref w), d = TWay.Read(ref Add(ref p, 3 * step), ref Add(ref w, 2));
                ComplexLanes evenSum = a + c, evenGap = a - c, oddSum = b + d, oddGap = b - d;
                p = evenSum + oddSum;
                TWay.Write(ref Add(ref p, step), TWay.AddTurned(evenGap, oddGap), ref w);
                TWay.Write(ref Add(ref p, 2 * step), evenSum - oddSum, ref Add(ref w, 1));
                TWay.Write(ref Add(ref p, 3 * step), TWay.SubtractTurned(evenGap, oddGap), ref Add(ref w, 2));
            }
        }
    }

    public static void Five<TWay>(ref ComplexLanes data, nint length, nint step, ref Vector2 twiddles)
        where TWay : struct, IWay
    {
        const float Cos72 = 0.30901699f, Sin72 = 0.95105652f, Cos144 = -0.80901699f, Sin144 = 0.58778525f;
        for (nint start = 0; start < length; start += 5 * step)
        {
            for (nint j = 0; j < step; j++)
            {
                ref ComplexLanes p = ref Add(ref data, start + j);
                ref Vector2 w = ref Add(ref twiddles, 4 * j);
                ComplexLanes a = p, b = TWay.Read(ref Add(ref p, step), ref w), e = TWay.Read(ref Add(ref p, 4 * step), ref Add(ref w, 3));
                ComplexLanes c = TWay.Read(ref Add(ref p, 2 * step), ref Add(ref w, 1)), d = TWay.Read(ref Add(ref p, 3 * step), ref Add(ref w, 2));
                ComplexLanes outerSum = b + e, outerGap = b - e, innerSum = c + d, innerGap = c - d;
                p = a + outerSum + innerSum;
                ComplexLanes middle = AddScaled(AddScaled(a, outerSum, Cos72), innerSum, Cos144), side = AddScaled(outerGap * Of(Sin72), innerGap, Sin144);
                TWay.Write(ref Add(ref p, step), TWay.AddTurned(middle, side), ref w);
                TWay.Write(ref Add(ref p, 4 * step), TWay.SubtractTurned(middle, side), ref Add(ref w, 3));
                middle = AddScaled(AddScaled(a, outerSum, Cos144), innerSum, Cos72);
                side = AddScaled(outerGap * Of(Sin144), innerGap, -Sin72);
                TWay.Write(ref Add(ref p, 2 * step), TWay.AddTurned(middle, side), ref Add(ref w, 1));
                TWay.Write(ref Add(ref p, 3 * step), TWay.SubtractTurned(middle, side), ref Add(ref w, 2));
            }
        }
    }

    [MethodImpl(Inline)]
    private static ComplexLanes AddScaled(ComplexLanes a, ComplexLanes b, float scale) => new(MulAdd(b.Re, Of(scale), a.Re), MulAdd(b.Im, Of(scale), a.Im));

    public readonly struct Forward : IWay
    {
        [MethodImpl(Inline)]
        public static ComplexLanes Read(ref ComplexLanes value, ref Vector2 twiddle) => value;

        [MethodImpl(Inline)]
        public static void Write(ref ComplexLanes place, ComplexLanes value, ref Vector2 twiddle) => place = value * new ComplexLanes(Of(twiddle.X), Of(twiddle.Y));

        [MethodImpl(Inline)]
        public static ComplexLanes AddTurned(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Im, a.Im - b.Re);

        [MethodImpl(Inline)]
        public static ComplexLanes SubtractTurned(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Im, a.Im + b.Re);
    }

    public readonly struct Inverse : IWay
    {
        [MethodImpl(Inline)]
        public static ComplexLanes Read(ref ComplexLanes value, ref Vector2 twiddle) => value.TimesConjugate(new ComplexLanes(Of(twiddle.X), Of(twiddle.Y)));

        [MethodImpl(Inline)]
        public static void Write(ref ComplexLanes place, ComplexLanes value, ref Vector2 twiddle) => place = value;

        [MethodImpl(Inline)]
        public static ComplexLanes AddTurned(ComplexLanes a, ComplexLanes b) => Forward.SubtractTurned(a, b);

        [MethodImpl(Inline)]
        public static ComplexLanes SubtractTurned(ComplexLanes a, ComplexLanes b) => Forward.AddTurned(a, b);
    }
}
