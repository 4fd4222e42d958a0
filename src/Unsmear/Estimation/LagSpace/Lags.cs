using Unsmear.Blurs;

namespace Unsmear.Estimation.LagSpace;

/// <summary>
/// The grid of lags. A smear and its reverse are the same, so half the plane is enough; a few rows above it give the
/// convolutions their context.
/// </summary>
internal static class Lags
{
    public const int Left = 28,
        Above = 4,
        Width = 56,
        Height = 32;

    /// <summary>The shortest smear that is told from none, and the longest that is measured.</summary>
    public const double Shortest = 2.5,
        Longest = 27;

    /// <summary>The cells that stand for a smear, row by row.</summary>
    public static (int X, int Y)[] Cells { get; } =
    [
        .. Enumerable
            .Range(0, Width * Height)
            .Select(i => (X: i % Width, Y: i / Width))
            .Where(cell => IsSmear(cell.X, cell.Y)),
    ];

    public static Smear At(int x, int y) => new(x - Left, y - Above);

    /// <summary>Whether a cell stands for a smear, and is the only one that does.</summary>
    public static bool IsSmear(int x, int y) =>
        (y > Above || (y == Above && x > Left)) && At(x, y).Length is >= Shortest and <= Longest;
}
