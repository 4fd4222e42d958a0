using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>
/// Sixteen complex Fourier transforms of one length at once, one in each lane, in place and unscaled. The forward
/// transform leaves the frequencies in digit-reversed order and the inverse takes them so: filters do not care, and
/// no pass is spent on sorting.
/// </summary>
internal sealed class FftPlan
{
    // 256 complex vectors are 32 KB: from there down, all stages of a block run in the first-level cache.
    private const int CachedLength = 256;

    private static readonly ConcurrentDictionary<int, FftPlan> Plans = new();

    private readonly List<(int Radix, int Span, Vector2[] Twiddles)> stages = [];
    private readonly ChirpTransform? chirp;

    private FftPlan(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(length);
        if (!FftSize.IsGood(length))
        {
            chirp = new ChirpTransform(length);
            PlaceOf = FrequencyAt = [.. Enumerable.Range(0, length)];
            return;
        }

        for (int span = length, radix; span > 1; span /= radix)
        {
            radix = span % 5 == 0 ? 5 : span % 3 == 0 ? 3 : int.TrailingZeroCount(span) % 2 == 1 ? 2 : 4;
            var twiddles = new Vector2[span / radix * (radix - 1)];
            for (int i = 0; i < twiddles.Length; i++)
            {
                (double sin, double cos) = double.SinCosPi(-2.0 * (i / (radix - 1)) * ((i % (radix - 1)) + 1) / span);
                twiddles[i] = new Vector2((float)cos, (float)sin);
            }

            stages.Add((radix, span, twiddles));
        }

        (PlaceOf, FrequencyAt) = (new int[length], new int[length]);
        for (int frequency = 0; frequency < length; frequency++)
        {
            int digits = frequency;
            foreach ((int radix, int span, _) in stages)
            {
                PlaceOf[frequency] += digits % radix * (span / radix);
                digits /= radix;
            }

            FrequencyAt[PlaceOf[frequency]] = frequency;
        }
    }

    public int Length => PlaceOf.Length;

    /// <summary>Where the forward transform leaves each frequency.</summary>
    public int[] PlaceOf { get; }

    public int[] FrequencyAt { get; }

    public static FftPlan For(int length) => Plans.GetOrAdd(length, static n => new FftPlan(n));

    public void Forward(Span<ComplexLanes> data) => Run(data[..Length], inverse: false);

    public void Inverse(Span<ComplexLanes> data) => Run(data[..Length], inverse: true);

    /// <summary>Forward, times a real gain for each place, and inverse, each block while it is in the cache. The length must be a good one.</summary>
    public void Filter(Span<ComplexLanes> data, ReadOnlySpan<float> gains) => Filter(data[..Length], gains, 0);

    private void Filter(Span<ComplexLanes> block, ReadOnlySpan<float> gains, int stage)
    {
        if (block.Length <= CachedLength)
        {
            Forward(block, stage);
            for (int i = 0; i < block.Length; i++)
            {
                block[i] *= Lane.Of(gains[i]);
            }

            Inverse(block, stage);
            return;
        }

        Run<ForwardWay>(block, stage);
        for (int part = block.Length / stages[stage].Radix, start = 0; start < block.Length; start += part)
        {
            Filter(block.Slice(start, part), gains.Slice(start, part), stage + 1);
        }

        Run<InverseWay>(block, stage);
    }

    private void Run(Span<ComplexLanes> data, bool inverse)
    {
        if (chirp is not null)
        {
            chirp.Run(data, inverse);
        }
        else if (inverse)
        {
            Inverse(data, 0);
        }
        else
        {
            Forward(data, 0);
        }
    }

    private void Forward(Span<ComplexLanes> block, int stage)
    {
        if (block.Length <= CachedLength)
        {
            for (; stage < stages.Count; stage++)
            {
                Run<ForwardWay>(block, stage);
            }

            return;
        }

        Run<ForwardWay>(block, stage);
        for (int part = block.Length / stages[stage].Radix, start = 0; start < block.Length; start += part)
        {
            Forward(block.Slice(start, part), stage + 1);
        }
    }

    private void Inverse(Span<ComplexLanes> block, int stage)
    {
        if (block.Length <= CachedLength)
        {
            for (int inner = stages.Count - 1; inner >= stage; inner--)
            {
                Run<InverseWay>(block, inner);
            }

            return;
        }

        for (int part = block.Length / stages[stage].Radix, start = 0; start < block.Length; start += part)
        {
            Inverse(block.Slice(start, part), stage + 1);
        }

        Run<InverseWay>(block, stage);
    }

    private void Run<TWay>(Span<ComplexLanes> block, int stage)
        where TWay : struct, IWay
    {
        (int radix, int span, Vector2[] twiddles) = stages[stage];
        ref ComplexLanes data = ref MemoryMarshal.GetReference(block);
        if (Vector512.IsHardwareAccelerated)
        {
            Butterflies<WholeComplex, TWay>.Run(radix, ref data, block.Length, span / radix, ref twiddles[0]);
        }
        else
        {
            Butterflies<NativeComplex, TWay>.Run(radix, ref data, block.Length, span / radix, ref twiddles[0]);
        }
    }
}
