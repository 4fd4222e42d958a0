using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Unsmear.Networks.Winograd;

namespace Unsmear.Networks;

/// <summary>
/// A convolution of three by three, by <see cref="Winograd"/>'s transforms. A dilated one is that on each of the grids
/// that its taps pick out.
/// </summary>
internal sealed class WinogradConvolution
{
    /// <summary>Tiles at a time; a multiple of the cells that a convolution sums at once.</summary>
    public const int Tiles = 12;

    // At this point every output of a tile has a share of 1, so the biases enter there.
    private const int BiasPoint = Side + 1;

    private readonly int inputs,
        outputs,
        dilation;
    private readonly ICellProduct[] products;

    /// <param name="stage">Its shape.</param>
    /// <param name="values">Its weights and biases.</param>
    /// <param name="productOf">Makes the product at one point, from its outputs and its values.</param>
    public WinogradConvolution(Stage stage, float[] values, Func<int, float[], ICellProduct> productOf)
    {
        (inputs, outputs, dilation) = (((values.Length / stage.Outputs) - 1) / 9, stage.Outputs, stage.Dilation);
        float[][] weights = [.. Enumerable.Range(0, Points).Select(_ => new float[(inputs + 1) * outputs])];
        Span<double> filter = stackalloc double[Points];
        for (int i = 0; i < inputs * outputs; i++)
        {
            Filter(values.AsSpan(9 * i, 9), filter);
            for (int point = 0; point < Points; point++)
            {
                weights[point][i] = (float)filter[point];
            }
        }

        values.AsSpan(^outputs).CopyTo(weights[BiasPoint].AsSpan(^outputs));
        products = Array.ConvertAll(weights, each => productOf(outputs, each));
    }

    /// <summary>The floats from one row to the next in what <see cref="Run"/> returns.</summary>
    public int Stripe => Tiles * Tile * outputs;

    // The spare vector keeps the points from sharing one set of the cache.
    private int InputStep => (Tiles * inputs) + Lane.Count;

    private int ProductStep => (Tiles * outputs) + Lane.Count;

    /// <summary>Whether it is quicker than the direct sum. A narrow grid fills too few tiles.</summary>
    public static bool Suits(Stage stage, int width, int channels) =>
        stage is { Size: 3, Stride: 1, Dilation: <= 2, Outputs: >= 32 }
        && channels % Lane.Count == 0
        && width >= Tiles / 2 * Tile * stage.Dilation;

    /// <summary>Fills one row of tiles, as <see cref="Convolution.Apply"/> does one row of cells.</summary>
    public void Apply(Features input, Features? added, float floor, Features output, int top)
    {
        (int end, int each) = (Math.Min(top + (Tile * dilation), input.Height), outputs / Lane.Count);
        for (int phase = 0; phase < dilation * dilation && top + (phase / dilation) < end; phase++)
        {
            for (int left = phase % dilation; left < input.Width; left += Tiles * Tile * dilation)
            {
                int cells = Math.Min(Tiles * Tile, (input.Width - left + dilation - 1) / dilation);
                Span<float> sums = Run(input, left, top + (phase / dilation), cells, float.MinValue);
                for (int y = top + (phase / dilation), row = 0; y < end; y += dilation, row++)
                {
                    Span<Lanes> from = MemoryMarshal.Cast<float, Lanes>(sums[(row * Stripe)..]),
                        more = added is null ? [] : MemoryMarshal.Cast<float, Lanes>(added.Row(y)),
                        to = MemoryMarshal.Cast<float, Lanes>(output.Row(y));
                    for (int cell = 0, i = 0; cell < cells; cell++)
                    {
                        for (int at = (left + (cell * dilation)) * each; i < (cell + 1) * each; i++, at++)
                        {
                            to[at] = Lane.Max(more.IsEmpty ? from[i] : from[i] + more[at], floor);
                        }
                    }
                }
            }
        }

        for (int y = top; y < end; y++)
        {
            output.ClearMargins(y);
        }
    }

    /// <summary>Four rows of so many cells from a corner on, in this thread's scratch memory.</summary>
    public Span<float> Run(Features input, int left, int top, int cells, float floor)
    {
        Span<float> all = MemoryMarshal.Cast<Lanes, float>(
            Scratch<Lanes>.Take(Lane.Groups((Points * (InputStep + ProductStep)) + (Tile * Stripe)))
        );
        Span<float> spread = all[..(Points * InputStep)],
            summed = all.Slice(spread.Length, Points * ProductStep),
            result = all[(spread.Length + summed.Length)..];
        int tiles = (cells + Tile - 1) / Tile;
        Spread(input, left, top, tiles, spread);
        for (int point = 0; point < Points; point++)
        {
            products[point].CellByCell(spread[(point * InputStep)..], tiles, [], summed[(point * ProductStep)..]);
        }

        Gather(summed, tiles, new Vector<float>(floor), result);
        return result;
    }

    private void Spread(Features input, int left, int top, int tiles, Span<float> spread)
    {
        (int lanes, int step, int inputs, int cell) = (
            Vector<float>.Count,
            InputStep,
            this.inputs,
            dilation * this.inputs
        );
        (int first, int end) = (top < dilation ? 1 : 0, Math.Min(Side, ((input.Height - 1 - top) / dilation) + 2));
        Span<int> distances = stackalloc int[Side];
        for (int row = first; row < end; row++)
        {
            distances[row] = input.Distance(top, top + ((row - 1) * dilation));
        }

        // A row beyond the grid is never written, and stays zero.
        Span<float> across = stackalloc float[Points * Lane.Count],
            cells = input.WithMargins(top)[((Features.Margin + left - dilation) * inputs)..];
        for (int tile = 0; tile < tiles; tile++)
        {
            for (int channel = 0; channel < inputs; channel += lanes)
            {
                ref float from = ref cells[(tile * Tile * cell) + channel];
                for (int row = first; row < end; row++)
                {
                    Forward(
                        ref Unsafe.Add(ref from, distances[row]),
                        (nuint)cell,
                        ref across[row * Side * lanes],
                        (nuint)lanes
                    );
                }

                for (int column = 0; column < Side; column++)
                {
                    ref float to = ref spread[(column * step) + (tile * inputs) + channel];
                    Forward(ref across[column * lanes], (nuint)(Side * lanes), ref to, (nuint)(Side * step));
                }
            }
        }
    }

    private void Gather(Span<float> summed, int tiles, Vector<float> floor, Span<float> result)
    {
        (int lanes, int step) = (Vector<float>.Count, ProductStep);
        Span<float> down = stackalloc float[Tile * Side * Lane.Count];
        for (int tile = 0; tile < tiles; tile++)
        {
            for (int channel = 0; channel < outputs; channel += lanes)
            {
                for (int column = 0; column < Side; column++)
                {
                    ref float from = ref summed[(column * step) + (tile * outputs) + channel];
                    Inverse(
                        ref from,
                        (nuint)(Side * step),
                        ref down[column * lanes],
                        (nuint)(Side * lanes),
                        new(float.MinValue)
                    );
                }

                for (int row = 0; row < Tile; row++)
                {
                    ref float to = ref result[(((row * Tiles) + tile) * Tile * outputs) + channel];
                    Inverse(ref down[row * Side * lanes], (nuint)lanes, ref to, (nuint)outputs, floor);
                }
            }
        }
    }
}
