using static Unsmear.Networks.Winograd;

namespace Unsmear.Networks;

/// <summary>
/// Two stages as one: a convolution of three by three, and one cell by cell whose output is added to the first one's
/// input. A few tiles go through both at a time, so the wide values between them never leave the cache.
/// </summary>
/// <param name="first">The first stage.</param>
/// <param name="values">Its weights and biases.</param>
/// <param name="second">The second stage.</param>
/// <param name="secondValues">Its weights and biases.</param>
internal sealed class ResidualBlock(Stage first, float[] values, Stage second, float[] secondValues)
{
    private const int Cells = WinogradConvolution.Tiles * Tile;

    private readonly WinogradConvolution widening = new(first, values, ICellProduct.Of);
    private readonly ICellProduct narrowing = ICellProduct.Of(second.Outputs, secondValues);

    /// <summary>Whether a network's stage and the next one make such a block.</summary>
    public static bool StartsAt(IReadOnlyList<Stage> stages, int index) =>
        index > 0
        && index + 1 < stages.Count
        && stages[index] == new Stage(stages[index].Outputs)
        && stages[index + 1] == new Stage(stages[index - 1].Outputs, 1) { IsLinear = true, Adds = index - 1 };

    /// <summary>Fills one row of tiles in another grid of the input's shape.</summary>
    public void Apply(Features input, Features output, int top)
    {
        int rows = Math.Min(Tile, input.Height - top);
        for (int left = 0; left < input.Width; left += Cells)
        {
            int cells = Math.Min(Cells, input.Width - left);
            Span<float> between = widening.Run(input, left, top, cells, 0);
            for (int row = top; row < top + rows; row++)
            {
                narrowing.CellByCell(
                    between[((row - top) * widening.Stripe)..],
                    cells,
                    input.Row(row)[(left * input.Channels)..],
                    output.Row(row)[(left * input.Channels)..]
                );
            }
        }

        for (int row = 0; row < rows; row++)
        {
            output.ClearMargins(top + row);
        }
    }
}
