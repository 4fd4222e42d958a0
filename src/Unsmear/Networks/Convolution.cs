using System.Numerics;
using System.Runtime.CompilerServices;

namespace Unsmear.Networks;

/// <summary>
/// A convolution, computed directly. Six cells by two vectors of channels make twelve sums, which with two weights and
/// one input fill the sixteen registers of AVX2, so the inner loop stores nothing.
/// </summary>
internal sealed class Convolution : ICellProduct
{
    private const int Cells = 6;

    private readonly Stage stage;
    private readonly int inputs;
    private readonly float[] weights,
        biases;

    /// <param name="stage">Its shape.</param>
    /// <param name="values">The weights by output, input, row and column, and then the biases.</param>
    public Convolution(Stage stage, ReadOnlySpan<float> values)
    {
        int taps = stage.Size * stage.Size;
        (this.stage, inputs, biases) = (
            stage,
            ((values.Length / stage.Outputs) - 1) / taps,
            values[^stage.Outputs..].ToArray()
        );
        weights = new float[values.Length - stage.Outputs];
        for (int output = 0, at = 0; output < stage.Outputs; output++)
        {
            Span<float> own = weights.AsSpan((output / Block * taps * inputs * Block) + (output % Block));
            for (int input = 0; input < inputs; input++)
            {
                for (int tap = 0; tap < taps; tap++)
                {
                    own[((tap * inputs) + input) * Block] = values[at++];
                }
            }
        }
    }

    private static int Block => 2 * Vector<float>.Count;

    /// <summary>Fills one row of the output.</summary>
    /// <param name="input">What it reads.</param>
    /// <param name="added">What is added to its output, if anything.</param>
    /// <param name="floor">The least value of an output.</param>
    /// <param name="output">What it writes.</param>
    /// <param name="y">The row.</param>
    public void Apply(Features input, Features? added, float floor, Features output, int y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Channels, inputs);
        Span<Run> runs = stackalloc Run[stage.Size * stage.Size];
        runs = runs[..RunsOf(input, y * stage.Stride, runs)];
        SumAll(
            ref input.Row(y * stage.Stride)[0],
            runs,
            output.Width,
            added is null ? [] : added.Row(y),
            floor,
            output.Row(y)
        );
        output.ClearMargins(y);
    }

    public void CellByCell(Span<float> from, int count, Span<float> added, Span<float> to) =>
        SumAll(ref from[0], [new Run(0, 0, inputs)], count, added, float.MinValue, to);

    [MethodImpl(Lane.Inline)]
    private static void Add(
        float input,
        Vector<float> low,
        Vector<float> high,
        ref Vector<float> lowSum,
        ref Vector<float> highSum
    )
    {
        var value = new Vector<float>(input);
        lowSum = Vector.MultiplyAddEstimate(value, low, lowSum);
        highSum = Vector.MultiplyAddEstimate(value, high, highSum);
    }

    [MethodImpl(Lane.Inline)]
    private static void Store(Vector<float> low, Vector<float> high, Vector<float> floor, ref float cell)
    {
        Vector.MaxNative(low, floor).StoreUnsafe(ref cell);
        Vector.MaxNative(high, floor).StoreUnsafe(ref cell, (nuint)Vector<float>.Count);
    }

    [MethodImpl(Lane.Inline)]
    private static void AddCell(ref float cell, ref Vector<float> low, ref Vector<float> high)
    {
        low += Vector.LoadUnsafe(ref cell);
        high += Vector.LoadUnsafe(ref cell, (nuint)Vector<float>.Count);
    }

    // Neighbouring taps lie side by side in both input and weights. Rows beyond the grid are zeros, and are left out.
    private int RunsOf(Features input, int middle, Span<Run> runs)
    {
        (int count, int joined) = (0, stage.Dilation == 1 ? stage.Size : 1);
        for (int tap = 0; tap < stage.Size * stage.Size; tap += joined)
        {
            (int down, int across) = (
                (tap / stage.Size * stage.Dilation) - stage.Padding,
                (tap % stage.Size * stage.Dilation) - stage.Padding
            );
            if ((uint)(middle + down) < input.Height)
            {
                runs[count++] = new Run(
                    input.Distance(middle, middle + down) + (across * inputs),
                    tap * inputs * Block,
                    joined * inputs
                );
            }
        }

        return count;
    }

    private void SumAll(
        ref float input,
        ReadOnlySpan<Run> runs,
        int count,
        Span<float> added,
        float floor,
        Span<float> output
    )
    {
        int room = (count + Cells - 1) / Cells * Cells * stage.Outputs;
        ref float to = ref output[..room][0];
        for (int first = 0; first < stage.Outputs; first += Block)
        {
            ref float more = ref added.IsEmpty ? ref Unsafe.NullRef<float>() : ref added[..room][first];
            Sum(ref input, runs, count, first, ref more, floor, ref Unsafe.Add(ref to, first));
        }
    }

    // One block of channels, for a run of cells.
    private void Sum(
        ref float input,
        ReadOnlySpan<Run> runs,
        nint count,
        int first,
        ref float added,
        float floor,
        ref float output
    )
    {
        nint one = stage.Stride * inputs,
            cell = stage.Outputs;
        ref float filters = ref weights[first * stage.Size * stage.Size * inputs],
            bias = ref biases[first];
        for (nint x = 0; x < count; x += Cells)
        {
            Vector<float> a0 = Vector.LoadUnsafe(ref bias),
                a1 = Vector.LoadUnsafe(ref bias, (nuint)Vector<float>.Count);
            Vector<float> b0 = a0,
                b1 = a1,
                c0 = a0,
                c1 = a1,
                d0 = a0,
                d1 = a1,
                e0 = a0,
                e1 = a1,
                f0 = a0,
                f1 = a1;
            foreach (ref readonly Run run in runs)
            {
                ref float near = ref Unsafe.Add(ref input, (x * one) + run.Input),
                    far = ref Unsafe.Add(ref near, 3 * one);
                ref float weight = ref Unsafe.Add(ref filters, run.Weight);
                for (int left = run.Length; left > 0; left--)
                {
                    Vector<float> low = Vector.LoadUnsafe(ref weight),
                        high = Vector.LoadUnsafe(ref weight, (nuint)Vector<float>.Count);
                    Add(near, low, high, ref a0, ref a1);
                    Add(Unsafe.Add(ref near, one), low, high, ref b0, ref b1);
                    Add(Unsafe.Add(ref near, 2 * one), low, high, ref c0, ref c1);
                    Add(far, low, high, ref d0, ref d1);
                    Add(Unsafe.Add(ref far, one), low, high, ref e0, ref e1);
                    Add(Unsafe.Add(ref far, 2 * one), low, high, ref f0, ref f1);
                    near = ref Unsafe.Add(ref near, 1);
                    far = ref Unsafe.Add(ref far, 1);
                    weight = ref Unsafe.Add(ref weight, Block);
                }
            }

            if (!Unsafe.IsNullRef(ref added))
            {
                ref float more = ref Unsafe.Add(ref added, x * cell);
                AddCell(ref more, ref a0, ref a1);
                AddCell(ref Unsafe.Add(ref more, cell), ref b0, ref b1);
                AddCell(ref Unsafe.Add(ref more, 2 * cell), ref c0, ref c1);
                AddCell(ref Unsafe.Add(ref more, 3 * cell), ref d0, ref d1);
                AddCell(ref Unsafe.Add(ref more, 4 * cell), ref e0, ref e1);
                AddCell(ref Unsafe.Add(ref more, 5 * cell), ref f0, ref f1);
            }

            ref float to = ref Unsafe.Add(ref output, x * cell);
            var least = new Vector<float>(floor);
            Store(a0, a1, least, ref to);
            Store(b0, b1, least, ref Unsafe.Add(ref to, cell));
            Store(c0, c1, least, ref Unsafe.Add(ref to, 2 * cell));
            Store(d0, d1, least, ref Unsafe.Add(ref to, 3 * cell));
            Store(e0, e1, least, ref Unsafe.Add(ref to, 4 * cell));
            Store(f0, f1, least, ref Unsafe.Add(ref to, 5 * cell));
        }
    }

    private readonly record struct Run(int Input, int Weight, int Length);
}
