using System.Numerics;
using System.Runtime.CompilerServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Numerics;

/// <summary>
/// As much of a <see cref="ComplexLanes"/> as two registers hold. A butterfly on more would spill most of its values.
/// </summary>
internal interface IComplexRegisters<T> : IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>
    where T : struct, IComplexRegisters<T>
{
    /// <summary>How many of the sixteen lanes it holds.</summary>
    static abstract int Width { get; }

    /// <summary>The lanes that start at this real part.</summary>
    static abstract T Load(ref float re);

    void Store(ref float re);

    T Times(float factor);

    /// <summary>
    /// This times re + i·im. Both signs of im come ready from a table, which spares the vector units a negation.
    /// </summary>
    T Times(in float re, in float im, in float minusIm);

    /// <summary>This plus b times a real factor.</summary>
    T Plus(T b, float factor);

    /// <summary>This plus i·b.</summary>
    T PlusTurned(T b);

    T MinusTurned(T b);
}

[method: MethodImpl(Inline)]
internal readonly struct WholeComplex(Lanes real, Lanes imaginary) : IComplexRegisters<WholeComplex>
{
    private readonly Lanes x = real,
        y = imaginary;

    public static int Width => Count;

    [MethodImpl(Inline)]
    public static WholeComplex operator +(WholeComplex a, WholeComplex b) => new(a.x + b.x, a.y + b.y);

    [MethodImpl(Inline)]
    public static WholeComplex operator -(WholeComplex a, WholeComplex b) => new(a.x - b.x, a.y - b.y);

    [MethodImpl(Inline)]
    public static WholeComplex Load(ref float re) =>
        new(Vector512.LoadUnsafe(ref re), Vector512.LoadUnsafe(ref re, Count));

    [MethodImpl(Inline)]
    public void Store(ref float re)
    {
        x.StoreUnsafe(ref re);
        y.StoreUnsafe(ref re, Count);
    }

    [MethodImpl(Inline)]
    public WholeComplex Times(float factor) => new(x * factor, y * factor);

    [MethodImpl(Inline)]
    public WholeComplex Times(in float re, in float im, in float minusIm)
    {
        Lanes along = Of(re);
        return new(MulAdd(x, along, y * Of(minusIm)), MulAdd(y, along, x * Of(im)));
    }

    [MethodImpl(Inline)]
    public WholeComplex Plus(WholeComplex b, float factor) =>
        new(MulAdd(b.x, Of(factor), x), MulAdd(b.y, Of(factor), y));

    [MethodImpl(Inline)]
    public WholeComplex PlusTurned(WholeComplex b) => new(x - b.y, y + b.x);

    [MethodImpl(Inline)]
    public WholeComplex MinusTurned(WholeComplex b) => new(x + b.y, y - b.x);
}

/// <summary>The processor's own vectors, where those are narrower than sixteen floats.</summary>
[method: MethodImpl(Inline)]
internal readonly struct NativeComplex(Vector<float> real, Vector<float> imaginary) : IComplexRegisters<NativeComplex>
{
    private readonly Vector<float> x = real,
        y = imaginary;

    public static int Width => Vector<float>.Count;

    [MethodImpl(Inline)]
    public static NativeComplex operator +(NativeComplex a, NativeComplex b) => new(a.x + b.x, a.y + b.y);

    [MethodImpl(Inline)]
    public static NativeComplex operator -(NativeComplex a, NativeComplex b) => new(a.x - b.x, a.y - b.y);

    [MethodImpl(Inline)]
    public static NativeComplex Load(ref float re) => new(Vector.LoadUnsafe(ref re), Vector.LoadUnsafe(ref re, Count));

    [MethodImpl(Inline)]
    public void Store(ref float re)
    {
        x.StoreUnsafe(ref re);
        y.StoreUnsafe(ref re, Count);
    }

    [MethodImpl(Inline)]
    public NativeComplex Times(float factor) => new(x * factor, y * factor);

    [MethodImpl(Inline)]
    public NativeComplex Times(in float re, in float im, in float minusIm)
    {
        var along = new Vector<float>(re);
        return new(
            Vector.MultiplyAddEstimate(x, along, y * new Vector<float>(minusIm)),
            Vector.MultiplyAddEstimate(y, along, x * new Vector<float>(im))
        );
    }

    [MethodImpl(Inline)]
    public NativeComplex Plus(NativeComplex b, float factor) => new(Fused(b.x, factor, x), Fused(b.y, factor, y));

    [MethodImpl(Inline)]
    public NativeComplex PlusTurned(NativeComplex b) => new(x - b.y, y + b.x);

    [MethodImpl(Inline)]
    public NativeComplex MinusTurned(NativeComplex b) => new(x + b.y, y - b.x);

    [MethodImpl(Inline)]
    private static Vector<float> Fused(Vector<float> a, float b, Vector<float> c) =>
        Vector.MultiplyAddEstimate(a, new Vector<float>(b), c);
}
