using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.Unsafe;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Numerics;

/// <summary>
/// The orthonormal cosine transform of length 8, sixteen at once, split into its even and odd halves.
/// </summary>
internal static class Cosines
{
    // cos(kπ/16) / 2.
    private const float C1 = 0.49039264f,
        C2 = 0.46193977f,
        C3 = 0.41573481f,
        C4 = 0.35355339f,
        C5 = 0.27778512f,
        C6 = 0.19134172f,
        C7 = 0.09754516f;

    /// <summary>Reads eight vectors that start <paramref name="stride"/> floats apart.</summary>
    public static void Forward(ref float from, nint stride, ref Lanes to, nint toStep)
    {
        var step = (nuint)stride;
        Lanes x0 = Vector512.LoadUnsafe(ref from),
            x7 = Vector512.LoadUnsafe(ref from, 7 * step),
            x1 = Vector512.LoadUnsafe(ref from, step),
            x6 = Vector512.LoadUnsafe(ref from, 6 * step);
        Lanes x2 = Vector512.LoadUnsafe(ref from, 2 * step),
            x5 = Vector512.LoadUnsafe(ref from, 5 * step),
            x3 = Vector512.LoadUnsafe(ref from, 3 * step),
            x4 = Vector512.LoadUnsafe(ref from, 4 * step);
        Lanes outer = x0 + x7 + x3 + x4,
            inner = x1 + x6 + x2 + x5,
            outerGap = x0 + x7 - x3 - x4,
            innerGap = x1 + x6 - x2 - x5;
        (to, Add(ref to, 4 * toStep)) = ((outer + inner) * C4, (outer - inner) * C4);
        (Add(ref to, 2 * toStep), Add(ref to, 6 * toStep)) = (
            MulAdd(outerGap, Of(C2), innerGap * C6),
            MulAdd(outerGap, Of(C6), innerGap * -C2)
        );
        (Add(ref to, toStep), Add(ref to, 3 * toStep), Add(ref to, 5 * toStep), Add(ref to, 7 * toStep)) = Odd(
            x0 - x7,
            x1 - x6,
            x2 - x5,
            x3 - x4
        );
    }

    public static void Inverse(ref Lanes from, nint step, ref Lanes to, nint toStep)
    {
        Lanes outer = (from + Add(ref from, 4 * step)) * C4,
            inner = (from - Add(ref from, 4 * step)) * C4,
            second = Add(ref from, 2 * step),
            sixth = Add(ref from, 6 * step);
        Lanes outerGap = MulAdd(second, Of(C2), sixth * C6),
            innerGap = MulAdd(second, Of(C6), sixth * -C2);
        (Lanes d0, Lanes d1, Lanes d2, Lanes d3) = Odd(
            Add(ref from, step),
            Add(ref from, 3 * step),
            Add(ref from, 5 * step),
            Add(ref from, 7 * step)
        );
        (to, Add(ref to, 7 * toStep)) = (outer + outerGap + d0, outer + outerGap - d0);
        (Add(ref to, toStep), Add(ref to, 6 * toStep)) = (inner + innerGap + d1, inner + innerGap - d1);
        (Add(ref to, 2 * toStep), Add(ref to, 5 * toStep)) = (inner - innerGap + d2, inner - innerGap - d2);
        (Add(ref to, 3 * toStep), Add(ref to, 4 * toStep)) = (outer - outerGap + d3, outer - outerGap - d3);
    }

    // The odd half's matrix is symmetric, so it serves both ways.
    [MethodImpl(Inline)]
    private static (Lanes, Lanes, Lanes, Lanes) Odd(Lanes a, Lanes b, Lanes c, Lanes d) =>
        (
            MulAdd(a, Of(C1), MulAdd(b, Of(C3), MulAdd(c, Of(C5), d * C7))),
            MulAdd(a, Of(C3), MulAdd(b, Of(-C7), MulAdd(c, Of(-C1), d * -C5))),
            MulAdd(a, Of(C5), MulAdd(b, Of(-C1), MulAdd(c, Of(C7), d * C3))),
            MulAdd(a, Of(C7), MulAdd(b, Of(-C5), MulAdd(c, Of(C3), d * -C1)))
        );
}
