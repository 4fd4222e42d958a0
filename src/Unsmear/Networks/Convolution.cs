using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Networks;

/// <summary>
/// A convolution, computed directly. Six cells by two vectors of channels make twelve sums, which with two weights and
/// one input fill the sixteen registers of AVX2, so the inner loop stores nothing.
/// </summary>
internal sealed class Convolution
{
    private const int Cells = 6;

    private readonly Stage stage;
    private readonly int inputs;
    private readonly float[] weights, biases;

    /// <param name="stage">Its shape.</param>
    /// <param name="values">The weights by output, input, row and column, and then the biases.</param>
    public Convolution(Stage stage, ReadOnlySpan<float> values)
    {
        int taps = stage.Size * stage.Size;
        (this.stage, inputs, biases) = (stage, ((values.Length / stage.Outputs) - 1) / taps, values[^stage.Outputs..].ToArray());
        weights = new float[values.Length - stage.Outputs];
        for (int i = 0; i < weights.Length; i++)
        {
            (int output, int input, int tap) = (i / taps / inputs, i / taps % inputs, i % taps);
            weights[(((((output / Block * taps) + tap) * inputs) + input) * Block) + (output % Block)] = values[i];
        }
    }

    private static int Block => 2 * Vector<float>.Count;

    /// <param name="input">What it reads.</param>
    /// <param name="added">What is added to its output, if anything.</param>
    /// <param name="floor">The least value of an output.</param>
    public Features Apply(Features input, Features? added, float floor)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Channels, inputs);
        var output = new Features(((input.Width - 1) / stage.Stride) + 1, ((input.Height - 1) / stage.Stride) + 1, stage.Outputs);
        Work.Rows(Math.Max(1, output.Width * weights.Length / 256), output.Height, y =>
        {
            Span<Run> runs = stackalloc Run[stage.Size * stage.Size];
            runs = runs[..RunsOf(input, y * stage.Stride, runs)];
            ref float from = ref MemoryMarshal.GetReference(input.Row(y * stage.Stride));
            Span<float> to = output.Row(y);
            for (int first = 0; first < stage.Outputs; first += Block)
            {
                for (int x = 0; x < output.Width; x += Cells)
                {
                    Sum(ref Unsafe.Add(ref from, x * stage.Stride * inputs), runs, first, ref to[(x * stage.Outputs) + first]);
                }
            }

            Finish(to[..(output.Width * stage.Outputs)], added is null ? [] : added.Row(y), floor);
            output.ClearMargins(y);
        });
        return output;
    }

    /// <summary>For filters of one cell: the sums for a run of cells. Both spans need room up to a multiple of six.</summary>
    public void CellByCell(Span<float> from, int count, Span<float> to)
    {
        ReadOnlySpan<Run> runs = [new Run(0, 0, inputs)];
        for (int first = 0; first < stage.Outputs; first += Block)
        {
            for (int x = 0; x < count; x += Cells)
            {
                Sum(ref from[x * inputs], runs, first, ref to[(x * stage.Outputs) + first]);
            }
        }
    }

    /// <summary>Adds values, if there are any, to the sums, and raises them to a floor.</summary>
    public static void Finish(Span<float> sums, Span<float> added, float floor)
    {
        Span<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(sums), more = MemoryMarshal.Cast<float, Vector<float>>(added);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Vector.MaxNative(more.IsEmpty ? values[i] : values[i] + more[i], new Vector<float>(floor));
        }
    }

    [MethodImpl(Lane.Inline)]
    private static void Add(float input, Vector<float> low, Vector<float> high, ref Vector<float> lowSum, ref Vector<float> highSum)
    {
        var value = new Vector<float>(input);
        lowSum = Vector.MultiplyAddEstimate(value, low, lowSum);
        highSum = Vector.MultiplyAddEstimate(value, high, highSum);
    }

    [MethodImpl(Lane.Inline)]
    private static void Store(Vector<float> low, Vector<float> high, ref float cell)
    {
        low.StoreUnsafe(ref cell);
        high.StoreUnsafe(ref cell, (nuint)Vector<float>.Count);
    }

    // Neighbouring taps lie side by side in both input and weights. Rows beyond the grid are zeros, and are left out.
    private int RunsOf(Features input, int middle, Span<Run> runs)
    {
        (int count, int joined) = (0, stage.Dilation == 1 ? stage.Size : 1);
        for (int tap = 0; tap < stage.Size * stage.Size; tap += joined)
        {
            (int down, int across) = ((tap / stage.Size * stage.Dilation) - stage.Padding, (tap % stage.Size * stage.Dilation) - stage.Padding);
            if ((uint)(middle + down) < input.Height)
            {
                runs[count++] = new Run((down * input.Stride) + (across * inputs), tap * inputs * Block, joined * inputs);
            }
        }

        return count;
    }

    private void Sum(ref float input, ReadOnlySpan<Run> runs, int first, ref float output)
    {
        Vector<float> a0 = new(biases, first), a1 = new(biases, first + Vector<float>.Count);
        Vector<float> b0 = a0, b1 = a1, c0 = a0, c1 = a1, d0 = a0, d1 = a1, e0 = a0, e1 = a1, f0 = a0, f1 = a1;
        nint one = stage.Stride * inputs, two = 2 * one, three = 3 * one, four = 4 * one, five = 5 * one;
        ref float filters = ref weights[first * stage.Size * stage.Size * inputs];
        foreach (Run run in runs)
        {
            ref float from = ref Unsafe.Add(ref input, run.Input);
            ref float weight = ref Unsafe.Add(ref filters, run.Weight);
            for (int left = run.Length; left > 0; left--)
            {
                Vector<float> low = Vector.LoadUnsafe(ref weight), high = Vector.LoadUnsafe(ref weight, (nuint)Vector<float>.Count);
                Add(from, low, high, ref a0, ref a1);
                Add(Unsafe.Add(ref from, one), low, high, ref b0, ref b1);
                Add(Unsafe.Add(ref from, two), low, high, ref c0, ref c1);
                Add(Unsafe.Add(ref from, three), low, high, ref d0, ref d1);
                Add(Unsafe.Add(ref from, four), low, high, ref e0, ref e1);
                Add(Unsafe.Add(ref from, five), low, high, ref f0, ref f1);
                from = ref Unsafe.Add(ref from, 1);
                weight = ref Unsafe.Add(ref weight, Block);
            }
        }

        int cell = stage.Outputs;
        Store(a0, a1, ref output);
        Store(b0, b1, ref Unsafe.Add(ref output, cell));
        Store(c0, c1, ref Unsafe.Add(ref output, 2 * cell));
        Store(d0, d1, ref Unsafe.Add(ref output, 3 * cell));
        Store(e0, e1, ref Unsafe.Add(ref output, 4 * cell));
        Store(f0, f1, ref Unsafe.Add(ref output, 5 * cell));
    }

    private readonly record struct Run(int Input, int Weight, int Length);
}
