using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace Unsmear.Networks;

/// <summary>A convolution whose filters see one cell.</summary>
internal interface ICellProduct
{
    /// <summary>
    /// The quickest on this processor. Vectors of 512 bits multiply as many floats as those of 256 do whole numbers.
    /// </summary>
    /// <param name="outputs">The channels that it writes.</param>
    /// <param name="values">The weights by output and input, and then the biases.</param>
    static ICellProduct Of(int outputs, float[] values) =>
        Avx2.IsSupported && Vector<float>.Count == Vector256<float>.Count
            ? new IntegerProduct(outputs, values)
            : new Convolution(new Stage(outputs, 1), values);

    /// <summary>The sums for a run of cells, plus any added values. All need room up to a multiple of six.</summary>
    void CellByCell(Span<float> from, int count, Span<float> added, Span<float> to);
}
