using System.Numerics;

namespace Unsmear.Numerics;

/// <summary>
/// The half spectrum of a real plane, in strips of sixteen horizontal frequencies, one in each lane. A strip is
/// contiguous, so it stays in the cache while its columns are transformed, filtered and transformed back.
/// </summary>
internal sealed class Spectrum : IRecyclable
{
    private readonly int stride;
    private AlignedBuffer<ComplexLanes> buffer;

    /// <summary>Zeros, for a plane of this size.</summary>
    public Spectrum(int width, int height)
        : this(width, height, zeroed: true) { }

    private Spectrum(int width, int height, bool zeroed)
    {
        (Width, Height, Strips) = (width, height, Lane.Groups((width / 2) + 1));
        stride = Lane.RoundUp(height) + 1;
        (Block block, bool used) = Recycling.Take(this, AlignedBuffer<ComplexLanes>.FloatsFor(Strips * stride));
        buffer = new AlignedBuffer<ComplexLanes>(block, Strips * stride);
        for (int strip = 0; used && strip < Strips; strip++)
        {
            buffer.Span.Slice(strip * stride, stride)[(zeroed ? 0 : height)..].Clear();
        }
    }

    public int Width { get; }

    public int Height { get; }

    public int Strips { get; }

    /// <summary>A spectrum whose every value the caller is about to set.</summary>
    public static Spectrum Unset(int width, int height) => new(width, height, zeroed: false);

    public Span<ComplexLanes> Strip(int strip) => buffer.Span.Slice(strip * stride, Height);

    /// <summary>Sixteen rows of a strip; the last band may run past <see cref="Height"/>.</summary>
    public Span<ComplexLanes> Band(int strip, int band) =>
        buffer.Span.Slice((strip * stride) + (band * Lane.Count), Lane.Count);

    /// <summary>The horizontal frequencies of a strip, in cycles a pixel.</summary>
    public Lanes FrequenciesOf(int strip) => Lane.Ramp(strip * Lane.Count) / Width;

    /// <summary>The value at kx cycles across and ky down the plane, for kx from 0 to half the width.</summary>
    public Complex At(int kx, int ky)
    {
        ref ComplexLanes values = ref Strip(kx / Lane.Count)[
            FftPlan.For(Height).PlaceOf[((ky % Height) + Height) % Height]
        ];
        return new Complex(values.Re[kx % Lane.Count], values.Im[kx % Lane.Count]);
    }

    /// <summary>The greatest real part, or 0.</summary>
    public float Greatest()
    {
        Lanes most = Lanes.Zero;
        for (int strip = 0; strip < Strips; strip++)
        {
            foreach (ComplexLanes value in Strip(strip))
            {
                most = Lane.Max(most, value.Re);
            }
        }

        return Enumerable.Range(0, Lane.Count).Max(i => most[i]);
    }

    public Spectrum Blank() => new(Width, Height);

    /// <inheritdoc cref="Unset(int, int)"/>
    public Spectrum Unset() => Unset(Width, Height);

    void IRecyclable.Forget() => buffer = default;

    public void EachStrip(Action<int> strip) => Work.Rows(2 * Lane.Count * Height, Strips, strip);

    /// <summary>Sets each value from itself and its horizontal and vertical frequency.</summary>
    public Spectrum Set(Spectrum source, Func<ComplexLanes, Lanes, Lanes, ComplexLanes> formula)
    {
        int[] cycles = FftPlan.For(Height).FrequencyAt;
        EachStrip(strip =>
        {
            Span<ComplexLanes> from = source.Strip(strip),
                to = Strip(strip);
            Lanes fx = FrequenciesOf(strip);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = formula(
                    from[i],
                    fx,
                    Lane.Of((float)(2 * cycles[i] < Height ? cycles[i] : cycles[i] - Height) / Height)
                );
            }
        });
        return this;
    }

    public Spectrum Set(Spectrum a, Spectrum b, Func<ComplexLanes, ComplexLanes, ComplexLanes> formula)
    {
        EachStrip(strip =>
        {
            Span<ComplexLanes> first = a.Strip(strip),
                second = b.Strip(strip),
                to = Strip(strip);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = formula(first[i], second[i]);
            }
        });
        return this;
    }

    public Spectrum Map(Func<ComplexLanes, Lanes, Lanes, ComplexLanes> formula) =>
        Unset(Width, Height).Set(this, formula);

    /// <summary>The spectrum of a point-symmetric filter, from its gain at each frequency.</summary>
    public static Spectrum OfGain(int width, int height, Func<Lanes, Lanes, Lanes> gain)
    {
        Spectrum spectrum = Unset(width, height);
        return spectrum.Set(spectrum, (_, fx, fy) =>
        {
            // At half a cycle a pixel, +fx and -fx are one frequency; a real filter needs one gain for both.
            Lanes nyquist = Vector512.Equals(fx, Lane.Of(0.5f)),
                value = gain(fx, fy);
            bool shared = nyquist.AsInt32() != Vector512<int>.Zero;
            return new ComplexLanes(
                shared ? Lane.Choose(nyquist, (value + gain(-fx, fy)) * 0.5f, value) : value,
                Lanes.Zero
            );
        });
    }
}
