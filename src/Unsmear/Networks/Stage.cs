namespace Unsmear.Networks;

/// <summary>One convolution of a <see cref="Network"/>, padded with zeros. It reads the stage before it.</summary>
/// <param name="Outputs">Its channels, a multiple of sixteen.</param>
/// <param name="Size">The side of its filters, which is odd.</param>
/// <param name="Stride">Input cells from one output cell to the next.</param>
/// <param name="Dilation">Input cells from one tap to the next.</param>
internal sealed record Stage(int Outputs, int Size = 3, int Stride = 1, int Dilation = 1)
{
    /// <summary>The earlier stage whose output is added to this one's before negative values are cut off.</summary>
    public int? Adds { get; init; }

    /// <summary>Whether its input is first doubled in size, to that of the stage which it <see cref="Adds"/>.</summary>
    public bool Doubles { get; init; }

    /// <summary>Whether its negative values are kept.</summary>
    public bool IsLinear { get; init; }

    /// <summary>The zeros that it reads beyond each border.</summary>
    public int Padding => Size / 2 * Dilation;
}
