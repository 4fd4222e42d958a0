using System.Runtime.CompilerServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Numerics;

/// <summary>
/// Elementary and special functions, good to about one part in a million, without the special cases of the runtime's
/// own.
/// </summary>
internal static class LaneMath
{
    private const float Ln2 = 0.69314718f;
    private const int BitsOfRootHalf = 0x3f3504f3;

    // The JIT inlines in proportion to the caller's size. Without AVX-512, whatever it leaves of a split vector
    // operation runs a hundred times slower, so a long formula must not be inlined into a short one.
    private const MethodImplOptions Apart = MethodImplOptions.NoInlining;

    /// <summary>sin(πx). Taking the argument in half turns makes its reduction exact.</summary>
    [MethodImpl(Apart)]
    public static Lanes SinPi(Lanes x)
    {
        Lanes whole = Vector512.Round(x),
            t = (x - whole) * MathF.PI,
            s = t * t;
        Lanes series = MulAdd(s, Of(-1f / 39916800), Of(1f / 362880));
        series = MulAdd(s, MulAdd(s, MulAdd(s, series, Of(-1f / 5040)), Of(1f / 120)), Of(-1f / 6));
        return MulAdd(t * s, series, t) ^ (Vector512.ConvertToInt32Native(whole) << 31).AsSingle();
    }

    [MethodImpl(Inline)]
    public static Lanes CosPi(Lanes x) => SinPi(x + Of(0.5f));

    /// <summary>cos(πx) + i·sin(πx), for less than the two apart.</summary>
    [MethodImpl(Apart)]
    public static ComplexLanes Wave(Lanes x)
    {
        // The nearest polynomials on a half turn, which are good to one part in a million.
        Lanes whole = Vector512.Round(x),
            t = x - whole,
            s = t * t,
            sign = (Vector512.ConvertToInt32Native(whole) << 31).AsSingle();
        Lanes sin = MulAdd(s, MulAdd(s, MulAdd(s, Of(-0.55946246f), Of(2.5440105f)), Of(-5.1674067f)), Of(3.1415903f));
        Lanes cos = MulAdd(
            s,
            MulAdd(s, MulAdd(s, MulAdd(s, Of(0.22003005f), Of(-1.3320681f)), Of(4.0584473f)), Of(-4.9347953f)),
            Lanes.One
        );
        return new ComplexLanes(cos ^ sign, (sin * t) ^ sign);
    }

    /// <summary>sin(πx) / πx.</summary>
    public static Lanes Sinc(Lanes x)
    {
        Lanes away = Max(Abs(x), 1e-6f);
        return SinPi(away) / (away * MathF.PI);
    }

    /// <summary>The chance that has these log odds.</summary>
    public static Lanes Logistic(Lanes odds) => Lanes.One / (Lanes.One + Exp(Clamp(-odds, -30, 30)));

    [MethodImpl(Apart)]
    public static Lanes Exp(Lanes x)
    {
        x = Clamp(x, -80, 80);
        Lanes twos = Vector512.Round(x * (1 / Ln2)),
            t = MulAdd(twos, Of(-Ln2), x);
        Lanes series = MulAdd(t, MulAdd(t, MulAdd(t, Of(1f / 720), Of(1f / 120)), Of(1f / 24)), Of(1f / 6));
        series = MulAdd(t, MulAdd(t, MulAdd(t, series, Of(0.5f)), Lanes.One), Lanes.One);
        return (series.AsInt32() + (Vector512.ConvertToInt32Native(twos) << 23)).AsSingle();
    }

    /// <summary>The natural logarithm of a positive number.</summary>
    [MethodImpl(Apart)]
    public static Lanes Log(Lanes x)
    {
        Vector512<int> twos = (x.AsInt32() - Vector512.Create(BitsOfRootHalf)) >> 23;
        Lanes mantissa = (x.AsInt32() - (twos << 23)).AsSingle();
        Lanes t = (mantissa - Lanes.One) / (mantissa + Lanes.One),
            s = t * t;
        Lanes series = MulAdd(s, MulAdd(s, MulAdd(s, Of(2f / 7), Of(2f / 5)), Of(2f / 3)), Of(2));
        return MulAdd(Vector512.ConvertToSingle(twos), Of(Ln2), t * series);
    }

    /// <summary>In base two, with polynomials split so that their halves are summed side by side.</summary>
    [MethodImpl(Apart)]
    public static Lanes Pow(Lanes x, float exponent)
    {
        Vector512<int> bits = Max(x, 1e-30f).AsInt32(),
            twos = (bits - Vector512.Create(BitsOfRootHalf)) >> 23;
        Lanes m = (bits - (twos << 23)).AsSingle() - Lanes.One,
            mm = m * m;
        Lanes log = MulAdd(
            MulAdd(MulAdd(m, Of(-0.14574296f), Of(0.23688979f)), mm, MulAdd(m, Of(-0.2500693f), Of(0.28670755f))),
            mm * mm,
            MulAdd(MulAdd(m, Of(-0.3600872f), Of(0.48093944f)), mm, MulAdd(m, Of(-0.72135715f), Of(1.4426948f)))
        );
        Lanes power = Clamp(MulAdd(log, m * exponent, Vector512.ConvertToSingle(twos) * exponent), -115, 115),
            whole = Vector512.Round(power),
            t = power - whole,
            tt = t * t;
        Lanes series = MulAdd(
            MulAdd(MulAdd(t, Of(0.0013407255f), Of(0.0096718753f)), tt, MulAdd(t, Of(0.055503084f), Of(0.24022235f))),
            tt,
            MulAdd(t, Of(0.69314721f), Lanes.One)
        );
        return (series.AsInt32() + (Vector512.ConvertToInt32Native(whole) << 23)).AsSingle();
    }

    /// <summary>2·J₁(πx) / πx, the transform of a disc, by Abramowitz and Stegun's formulas 9.4.4 and 9.4.6.</summary>
    public static Lanes Jinc(Lanes x)
    {
        Lanes z = Abs(x) * MathF.PI,
            far = Max(z, 3),
            t = Of(3) / far;
        Lanes near = Polynomial(
            Square(Min(z, 3) * (1f / 3)),
            [0.5f, -0.56249985f, 0.21093573f, -0.03954289f, 0.00443319f, -0.00031761f, 0.00001109f]
        );
        Lanes size = Polynomial(
            t,
            [0.79788456f, 0.00000156f, 0.01659667f, 0.00017105f, -0.00249511f, 0.00113653f, -0.00020033f]
        );
        Lanes phase =
            far
            + Polynomial(
                t,
                [-2.35619449f, 0.12499612f, 0.0000565f, -0.00637879f, 0.00074348f, 0.00079824f, -0.00029166f]
            );
        return Choose(Below(z, 3), near, size * CosPi(phase * (1 / MathF.PI)) / (far * Sqrt(far))) * 2;
    }

    [MethodImpl(Inline)]
    private static Lanes Polynomial(Lanes x, ReadOnlySpan<float> rising)
    {
        Lanes sum = Of(rising[^1]);
        for (int i = rising.Length - 2; i >= 0; i--)
        {
            sum = MulAdd(sum, x, Of(rising[i]));
        }

        return sum;
    }
}
