namespace Unsmear.Numerics;

/// <summary>
/// Filters a signal where only its last few values are wanted, and transforms it once those have been corrected.
/// </summary>
/// <remarks>
/// <see cref="FftPlan.Split"/> leaves block r with y[m] = Σ x[n]·exp(−2πi·n·r/N) over all n that equal m modulo the
/// block's length. A short tail is taken from that sum, or put into it, for less than the stages of a split cost.
/// </remarks>
internal sealed class TailFilter
{
    // What a product with a value of the tail costs, beside a stage of radix two, by a rough count of operations.
    private const double ProductCost = 1.5;

    private readonly FftPlan plan;
    private readonly int count,
        blockLength;
    private readonly Twiddle[] twiddles;

    /// <param name="plan">The transform, whose length must be a good one.</param>
    /// <param name="count">The values in the tail.</param>
    public TailFilter(FftPlan plan, int count)
    {
        (this.plan, this.count) = (plan, count);
        blockLength = plan.BlockLengths.MinBy(length => Math.Log2(length) + (ProductCost * count / length));
        twiddles = new Twiddle[plan.Length / blockLength * count];
        for (int i = 0; i < twiddles.Length; i++)
        {
            long position = plan.Length - count + (i % count),
                residue = plan.FrequencyAt[i / count * blockLength];
            twiddles[i] = new Twiddle(-2.0 * (position * residue % plan.Length) / plan.Length);
        }
    }

    /// <summary>Is given a block of a spectrum while it is in the cache, and the place at which it starts.</summary>
    public delegate void BlockAction<in TState>(TState state, Span<ComplexLanes> block, int start);

    /// <summary>
    /// Gives the unscaled tail of the filtered signal. The signal is left split, for
    /// one of the other two methods.
    /// </summary>
    public void Filter<TState>(
        Span<ComplexLanes> signal,
        TState state,
        BlockAction<TState> filter,
        Span<ComplexLanes> tail
    )
    {
        plan.Split(signal, blockLength);
        Span<ComplexLanes> block = Scratch<ComplexLanes>.TakeSecond(blockLength);
        tail.Clear();
        for (int start = 0; start < plan.Length; start += blockLength)
        {
            signal.Slice(start, blockLength).CopyTo(block);
            plan.ForwardBlock(block);
            filter(state, block, start);
            plan.InverseBlock(block);
            ReadOnlySpan<Twiddle> turns = twiddles.AsSpan(start / blockLength * count, count);
            for (int i = 0, at = First; i < turns.Length; i++, at = at + 1 == blockLength ? 0 : at + 1)
            {
                tail[i] = tail[i].PlusTimes(block[at], turns[i].Cos, turns[i].MinusSin);
            }
        }
    }

    /// <summary>Makes a split signal into the spectrum that it would have with this taken from its tail.</summary>
    public void ForwardLess(Span<ComplexLanes> split, ReadOnlySpan<ComplexLanes> correction)
    {
        for (int start = 0; start < plan.Length; start += blockLength)
        {
            ForwardLess(split.Slice(start, blockLength), start, correction);
        }
    }

    /// <summary>The same, and then a filter and the unscaled inverse.</summary>
    public void FilterLess<TState>(
        Span<ComplexLanes> split,
        ReadOnlySpan<ComplexLanes> correction,
        TState state,
        BlockAction<TState> filter
    )
    {
        for (int start = 0; start < plan.Length; start += blockLength)
        {
            Span<ComplexLanes> block = split.Slice(start, blockLength);
            ForwardLess(block, start, correction);
            filter(state, block, start);
            plan.InverseBlock(block);
        }

        plan.Join(split, blockLength);
    }

    // Where in a block the tail begins.
    private int First => (plan.Length - count) % blockLength;

    private void ForwardLess(Span<ComplexLanes> block, int start, ReadOnlySpan<ComplexLanes> correction)
    {
        ReadOnlySpan<Twiddle> turns = twiddles.AsSpan(start / blockLength * count, count);
        for (int i = 0, at = First; i < turns.Length; i++, at = at + 1 == blockLength ? 0 : at + 1)
        {
            block[at] = block[at].PlusTimes(correction[i], -turns[i].Cos, turns[i].MinusSin);
        }

        plan.ForwardBlock(block);
    }
}
