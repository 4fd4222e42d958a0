using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Unsmear.Networks;

/// <summary>
/// The product in 16-bit whole numbers, of which AVX2 multiplies twice as many at once as floats. Each run of cells is
/// scaled by its own largest value, so an answer is good to about one part in ten thousand of that.
/// </summary>
internal sealed class IntegerProduct : ICellProduct
{
    // Six cells by two vectors of outputs fill the registers, as in a convolution of floats.
    private const int Cells = 6,
        Half = 8,
        Block = 2 * Half;

    // While the sizes of an output's weights add up to less than 2¹⁶, its sum stays within 32 bits.
    private const float WeightBudget = 65_000;

    private readonly int inputs,
        outputs;
    private readonly short[] weights;
    private readonly float[] steps,
        biases;

    /// <inheritdoc cref="ICellProduct.Of"/>
    public IntegerProduct(int outputs, float[] values)
    {
        (this.outputs, inputs, biases) = (outputs, (values.Length / outputs) - 1, values[^outputs..]);
        ArgumentOutOfRangeException.ThrowIfNotEqual((inputs | outputs) % Block, 0);
        (weights, steps) = (new short[inputs * outputs], new float[outputs]);
        for (int output = 0; output < outputs; output++)
        {
            ReadOnlySpan<float> own = values.AsSpan(output * inputs, inputs);
            (float total, float largest) = (0, 1e-30f);
            foreach (float weight in own)
            {
                (total, largest) = (total + Math.Abs(weight), Math.Max(largest, Math.Abs(weight)));
            }

            steps[output] = Math.Max(total / WeightBudget, largest / short.MaxValue);
            Span<short> block = weights.AsSpan((output / Block * inputs * Block) + (2 * (output % Block)));
            for (int input = 0; input < inputs; input++)
            {
                int place = PackedPlace(input);
                block[(place / 2 * 2 * Block) + (place % 2)] = (short)MathF.Round(own[input] / steps[output]);
            }
        }
    }

    public void CellByCell(Span<float> from, int count, Span<float> added, Span<float> to)
    {
        int cells = (count + Cells - 1) / Cells * Cells;
        Span<short> whole = Scratch<short>.Take(cells * inputs);
        float step = Round(from[..(count * inputs)], whole);
        for (int first = 0; first < outputs; first += Block)
        {
            ref float more = ref added.IsEmpty ? ref Unsafe.NullRef<float>() : ref added[..(cells * outputs)][first];
            Sum(
                ref Unsafe.As<short, int>(ref whole[0]),
                step,
                count,
                first,
                ref more,
                ref to[..(cells * outputs)][first]
            );
        }
    }

    // Packing two vectors into one swaps their middle quarters.
    private static int PackedPlace(int input) => (input & ~12) | ((input & 4) << 1) | ((input & 8) >> 1);

    // Returns what a step of one stands for.
    private static float Round(Span<float> values, Span<short> whole)
    {
        ref float from = ref values[0];
        ref short to = ref whole[..values.Length][0];
        Vector256<float> low = Vector256.Create(1e-30f),
            high = low;
        for (nuint i = 0; i < (nuint)values.Length; i += Block)
        {
            low = Avx.Max(low, Vector256.Abs(Vector256.LoadUnsafe(ref from, i)));
            high = Avx.Max(high, Vector256.Abs(Vector256.LoadUnsafe(ref from, i + Half)));
        }

        low = Avx.Max(low, high);
        low = Avx.Max(low, Avx.Permute2x128(low, low, 1));
        low = Avx.Max(low, Avx.Permute(low, 0b01_00_11_10));
        low = Avx.Max(low, Avx.Permute(low, 0b10_11_00_01));
        Vector256<float> scale = Vector256.Create((float)short.MaxValue) / low;
        for (nuint i = 0; i < (nuint)values.Length; i += Block)
        {
            Avx2.PackSignedSaturate(
                    Avx.ConvertToVector256Int32(Vector256.LoadUnsafe(ref from, i) * scale),
                    Avx.ConvertToVector256Int32(Vector256.LoadUnsafe(ref from, i + Half) * scale)
                )
                .StoreUnsafe(ref to, i);
        }

        return low.ToScalar() * (1f / short.MaxValue);
    }

    [MethodImpl(Lane.Inline)]
    private static void Add(
        ref int pair,
        Vector256<short> low,
        Vector256<short> high,
        ref Vector256<int> lowSum,
        ref Vector256<int> highSum
    )
    {
        Vector256<short> both = Vector256.Create(pair).AsInt16();
        lowSum += Avx2.MultiplyAddAdjacent(both, low);
        highSum += Avx2.MultiplyAddAdjacent(both, high);
    }

    [MethodImpl(Lane.Inline)]
    private static void Store(
        Vector256<int> sum,
        Vector256<float> step,
        Vector256<float> bias,
        ref float added,
        ref float to,
        nint at
    )
    {
        Vector256<float> value = Vector256.MultiplyAddEstimate(Vector256.ConvertToSingle(sum), step, bias);
        if (!Unsafe.IsNullRef(ref added))
        {
            value += Vector256.LoadUnsafe(ref added, (nuint)at);
        }

        value.StoreUnsafe(ref to, (nuint)at);
    }

    // One block of outputs, for a run of cells whose inputs come in pairs.
    private void Sum(ref int pairs, float step, nint count, int first, ref float added, ref float to)
    {
        nint one = inputs / 2,
            cell = outputs;
        ref short filters = ref weights[first * inputs];
        ref float ownStep = ref steps[first],
            ownBias = ref biases[first];
        for (nint x = 0; x < count; x += Cells)
        {
            Vector256<int> a0 = default,
                a1 = default,
                b0 = default,
                b1 = default,
                c0 = default,
                c1 = default;
            Vector256<int> d0 = default,
                d1 = default,
                e0 = default,
                e1 = default,
                f0 = default,
                f1 = default;
            ref int near = ref Unsafe.Add(ref pairs, x * one),
                far = ref Unsafe.Add(ref near, 3 * one);
            ref short weight = ref filters;
            for (nint left = one; left > 0; left--)
            {
                Vector256<short> low = Vector256.LoadUnsafe(ref weight),
                    high = Vector256.LoadUnsafe(ref weight, Block);
                Add(ref near, low, high, ref a0, ref a1);
                Add(ref Unsafe.Add(ref near, one), low, high, ref b0, ref b1);
                Add(ref Unsafe.Add(ref near, 2 * one), low, high, ref c0, ref c1);
                Add(ref far, low, high, ref d0, ref d1);
                Add(ref Unsafe.Add(ref far, one), low, high, ref e0, ref e1);
                Add(ref Unsafe.Add(ref far, 2 * one), low, high, ref f0, ref f1);
                near = ref Unsafe.Add(ref near, 1);
                far = ref Unsafe.Add(ref far, 1);
                weight = ref Unsafe.Add(ref weight, 2 * Block);
            }

            nint at = x * cell;
            Vector256<float> scale = Vector256.LoadUnsafe(ref ownStep) * step,
                bias = Vector256.LoadUnsafe(ref ownBias);
            Store(a0, scale, bias, ref added, ref to, at);
            Store(b0, scale, bias, ref added, ref to, at + cell);
            Store(c0, scale, bias, ref added, ref to, at + (2 * cell));
            Store(d0, scale, bias, ref added, ref to, at + (3 * cell));
            Store(e0, scale, bias, ref added, ref to, at + (4 * cell));
            Store(f0, scale, bias, ref added, ref to, at + (5 * cell));
            at += Half;
            scale = Vector256.LoadUnsafe(ref ownStep, Half) * step;
            bias = Vector256.LoadUnsafe(ref ownBias, Half);
            Store(a1, scale, bias, ref added, ref to, at);
            Store(b1, scale, bias, ref added, ref to, at + cell);
            Store(c1, scale, bias, ref added, ref to, at + (2 * cell));
            Store(d1, scale, bias, ref added, ref to, at + (3 * cell));
            Store(e1, scale, bias, ref added, ref to, at + (4 * cell));
            Store(f1, scale, bias, ref added, ref to, at + (5 * cell));
        }
    }
}
