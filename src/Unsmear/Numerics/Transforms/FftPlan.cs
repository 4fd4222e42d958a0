using System.Collections.Concurrent;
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

    private readonly List<(int Radix, int Span, Twiddle[] Twiddles)> stages = [];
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

        int whole = length;
        foreach (int radix in RadicesOf(length))
        {
            var twiddles = new Twiddle[whole / radix * (radix - 1)];
            for (int i = 0; i < twiddles.Length; i++)
            {
                twiddles[i] = new Twiddle(-2.0 * (i / (radix - 1)) * ((i % (radix - 1)) + 1) / whole);
            }

            stages.Add((radix, whole, twiddles));
            whole /= radix;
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

    /// <summary>The lengths of the blocks into which a signal of a good length can be split.</summary>
    public IEnumerable<int> BlockLengths => stages.Select(stage => stage.Span);

    /// <summary>The first stages of the forward transform, after which each block has a transform of its own.</summary>
    public void Split(Span<ComplexLanes> data, int blockLength)
    {
        for (int stage = 0, end = StageOf(blockLength); stage < end; stage++)
        {
            Run<No>(data[..Length], stage);
        }
    }

    /// <summary>The last stages of the inverse transform, which undo <see cref="Split"/> but for the scale.</summary>
    public void Join(Span<ComplexLanes> data, int blockLength)
    {
        for (int stage = StageOf(blockLength) - 1; stage >= 0; stage--)
        {
            Run<Yes>(data[..Length], stage);
        }
    }

    public void ForwardBlock(Span<ComplexLanes> block) => Forward(block, StageOf(block.Length));

    public void InverseBlock(Span<ComplexLanes> block) => Inverse(block, StageOf(block.Length));

    // As few stages as may be. The widest comes last, where it needs no twiddles.
    private static int[] RadicesOf(int length) =>
        length == 1
            ? []
            : ((int[])[8, 6, 5, 4, 3, 2])
                .Where(radix => length % radix == 0)
                .Take(2)
                .Select(radix => (int[])[.. RadicesOf(length / radix), radix])
                .MinBy(radices => radices.Length)!;

    private int StageOf(int blockLength)
    {
        int stage = 0;
        while (stages[stage].Span > blockLength)
        {
            stage++;
        }

        return stage;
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
                Run<No>(block, stage);
            }

            return;
        }

        Run<No>(block, stage);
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
                Run<Yes>(block, inner);
            }

            return;
        }

        for (int part = block.Length / stages[stage].Radix, start = 0; start < block.Length; start += part)
        {
            Inverse(block.Slice(start, part), stage + 1);
        }

        Run<Yes>(block, stage);
    }

    private void Run<TInverse>(Span<ComplexLanes> block, int stage)
        where TInverse : struct, IChoice
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Run<WholeComplex, TInverse>(block, stage);
        }
        else
        {
            Run<NativeComplex, TInverse>(block, stage);
        }
    }

    private void Run<T, TInverse>(Span<ComplexLanes> block, int stage)
        where T : struct, IComplexRegisters<T>
        where TInverse : struct, IChoice
    {
        (int radix, int span, Twiddle[] twiddles) = stages[stage];
        ref ComplexLanes data = ref MemoryMarshal.GetReference(block);
        if (span == radix)
        {
            Butterflies<T, TInverse, Yes>.Run(radix, ref data, block.Length, 1, ref twiddles[0]);
        }
        else
        {
            Butterflies<T, TInverse, No>.Run(radix, ref data, block.Length, span / radix, ref twiddles[0]);
        }
    }
}
