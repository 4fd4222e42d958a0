using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Unsmear.Networks.Winograd;

namespace Unsmear.Networks;

/// <summary>
/// Two stages as one: a convolution of three by three, and one cell by cell whose output is added to the first one's
/// input. A few tiles go through both at a time, so the wide values between them never leave the cache.
/// </summary>
internal sealed class ResidualBlock
{
    // Tiles at a time; a multiple of the cells that a convolution sums at once.
    private const int Tiles = 12;

    // At this point every output of a tile has a share of 1, so the biases enter there.
    private const int BiasPoint = Side + 1;

    private readonly int narrow,
        wide;
    private readonly ICellProduct[] products;
    private readonly ICellProduct narrowing;

    /// <param name="first">The first stage.</param>
    /// <param name="values">Its weights and biases.</param>
    /// <param name="second">The second stage.</param>
    /// <param name="secondValues">Its weights and biases.</param>
    public ResidualBlock(Stage first, float[] values, Stage second, float[] secondValues)
    {
        (narrow, wide, narrowing) = (second.Outputs, first.Outputs, ICellProduct.Of(second.Outputs, secondValues));
        float[][] weights = [.. Enumerable.Range(0, Points).Select(_ => new float[(narrow + 1) * wide])];
        Span<double> filter = stackalloc double[Points];
        for (int i = 0; i < narrow * wide; i++)
        {
            Filter(values.AsSpan(9 * i, 9), filter);
            for (int point = 0; point < Points; point++)
            {
                weights[point][i] = (float)filter[point];
            }
        }

        values.AsSpan(^wide).CopyTo(weights[BiasPoint].AsSpan(^wide));
        products = Array.ConvertAll(weights, each => ICellProduct.Of(wide, each));
    }

    // The spare vector keeps the points from sharing one set of the cache.
    private int InputStep => (Tiles * narrow) + Lane.Count;

    private int ProductStep => (Tiles * wide) + Lane.Count;

    /// <summary>Whether a network's stage and the next one make such a block.</summary>
    public static bool StartsAt(IReadOnlyList<Stage> stages, int index) =>
        index > 0
        && index + 1 < stages.Count
        && stages[index] == new Stage(stages[index].Outputs)
        && stages[index + 1] == new Stage(stages[index - 1].Outputs, 1) { IsLinear = true, Adds = index - 1 };

    /// <summary>Fills one row of tiles in another grid of the input's shape.</summary>
    public void Apply(Features input, Features output, int top)
    {
        int stripe = Tiles * Tile * wide,
            rows = Math.Min(Tile, input.Height - top);
        Span<float> all = MemoryMarshal.Cast<Lanes, float>(
            Scratch<Lanes>.Take(Lane.Groups((Points * (InputStep + ProductStep)) + (Tile * stripe)))
        );
        Span<float> spread = all[..(Points * InputStep)],
            summed = all.Slice(spread.Length, Points * ProductStep);
        Span<float> between = all[(spread.Length + summed.Length)..];
        for (int left = 0; left < input.Width; left += Tiles * Tile)
        {
            int cells = Math.Min(Tiles * Tile, input.Width - left),
                tiles = (cells + Tile - 1) / Tile;
            Spread(input, left, top, tiles, spread);
            for (int point = 0; point < Points; point++)
            {
                products[point].CellByCell(spread[(point * InputStep)..], tiles, [], summed[(point * ProductStep)..]);
            }

            Gather(summed, tiles, between);
            for (int row = top; row < top + rows; row++)
            {
                narrowing.CellByCell(
                    between[((row - top) * stripe)..],
                    cells,
                    input.Row(row)[(left * narrow)..],
                    output.Row(row)[(left * narrow)..]
                );
            }
        }

        for (int row = 0; row < rows; row++)
        {
            output.ClearMargins(top + row);
        }
    }

    private void Spread(Features input, int left, int top, int tiles, Span<float> spread)
    {
        (int lanes, int step, int narrow) = (Vector<float>.Count, InputStep, this.narrow);
        (int first, int end) = (top == 0 ? 1 : 0, Math.Min(Side, input.Height - top + 1));
        Span<int> distances = stackalloc int[Side];
        for (int row = first; row < end; row++)
        {
            distances[row] = input.Distance(top, top + row - 1);
        }

        // A row beyond the grid is never written, and stays zero.
        Span<float> across = stackalloc float[Points * Lane.Count],
            cells = input.WithMargins(top)[((Features.Margin + left - 1) * narrow)..];
        for (int tile = 0; tile < tiles; tile++)
        {
            for (int channel = 0; channel < narrow; channel += lanes)
            {
                ref float from = ref cells[(tile * Tile * narrow) + channel];
                for (int row = first; row < end; row++)
                {
                    Forward(
                        ref Unsafe.Add(ref from, distances[row]),
                        (nuint)narrow,
                        ref across[row * Side * lanes],
                        (nuint)lanes
                    );
                }

                for (int column = 0; column < Side; column++)
                {
                    ref float to = ref spread[(column * step) + (tile * narrow) + channel];
                    Forward(ref across[column * lanes], (nuint)(Side * lanes), ref to, (nuint)(Side * step));
                }
            }
        }
    }

    private void Gather(Span<float> summed, int tiles, Span<float> between)
    {
        (int lanes, int step) = (Vector<float>.Count, ProductStep);
        Span<float> down = stackalloc float[Tile * Side * Lane.Count];
        for (int tile = 0; tile < tiles; tile++)
        {
            for (int channel = 0; channel < wide; channel += lanes)
            {
                for (int column = 0; column < Side; column++)
                {
                    ref float from = ref summed[(column * step) + (tile * wide) + channel];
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
                    ref float to = ref between[(((row * Tiles) + tile) * Tile * wide) + channel];
                    Inverse(ref down[row * Side * lanes], (nuint)lanes, ref to, (nuint)wide, Vector<float>.Zero);
                }
            }
        }
    }
}
