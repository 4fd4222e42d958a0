using System.Runtime.CompilerServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Numerics;

/// <summary>
/// Sixteen complex numbers, with the real and imaginary parts apart so that no product needs a shuffle.
/// </summary>
[method: MethodImpl(Inline)]
internal struct ComplexLanes(Lanes re, Lanes im)
{
    public Lanes Re = re;
    public Lanes Im = im;

    public readonly Lanes Power
    {
        [MethodImpl(Inline)]
        get => MulAdd(Re, Re, Im * Im);
    }

    public readonly ComplexLanes Conjugate
    {
        [MethodImpl(Inline)]
        get => new(Re, -Im);
    }

    [MethodImpl(Inline)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, Lanes b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(MulAdd(a.Re, b.Re, -(a.Im * b.Im)), MulAdd(a.Re, b.Im, a.Im * b.Re));

    /// <summary>This plus b times a real factor.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes Plus(ComplexLanes b, Lanes factor) =>
        new(MulAdd(b.Re, factor, Re), MulAdd(b.Im, factor, Im));

    /// <summary>This plus b times re + i·im.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes PlusTimes(in ComplexLanes b, float re, float im) =>
        new(MulAdd(b.Re, Of(re), MulAdd(b.Im, Of(-im), Re)), MulAdd(b.Im, Of(re), MulAdd(b.Re, Of(im), Im)));

    [MethodImpl(Inline)]
    public readonly ComplexLanes PlusTimesConjugate(ComplexLanes a, ComplexLanes b) =>
        new(MulAdd(a.Re, b.Re, MulAdd(a.Im, b.Im, Re)), MulAdd(a.Im, b.Re, MulAdd(-a.Re, b.Im, Im)));

    [MethodImpl(Inline)]
    public readonly ComplexLanes TimesConjugate(ComplexLanes b) =>
        new(MulAdd(Re, b.Re, Im * b.Im), MulAdd(Im, b.Re, -(Re * b.Im)));
}
