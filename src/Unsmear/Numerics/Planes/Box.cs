namespace Unsmear;

/// <summary>A rectangle of pixels, measured from the picture's top left corner.</summary>
/// <param name="X">The leftmost column.</param>
/// <param name="Y">The top row.</param>
/// <param name="Width">Pixels across.</param>
/// <param name="Height">Pixels down.</param>
public readonly record struct Box(int X, int Y, int Width, int Height)
{
    internal int Right => X + Width;

    internal int Bottom => Y + Height;

    internal long Area => (long)Width * Height;

    /// <summary>The box as <c>X,Y,W,H</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{X},{Y},{Width},{Height}");

    /// <summary>The box that <see cref="ToString"/> writes.</summary>
    /// <exception cref="UnsmearException">The text is not a box.</exception>
    internal static Box Parse(string text)
    {
        int?[] numbers =
        [
            .. text.Split(',')
                .Select(item =>
                    int.TryParse(item, System.Globalization.CultureInfo.InvariantCulture, out int value)
                    && value is > -1_000_000_000 and < 1_000_000_000
                        ? value
                        : (int?)null
                ),
        ];
        return numbers is [{ } x, { } y, >= 1 and { } width, >= 1 and { } height]
            ? new Box(x, y, width, height)
            : throw new UnsmearException($"'{text}' is not a box; write X,Y,W,H in whole pixels, as in 40,60,200,120.");
    }

    internal bool Contains(Box other) =>
        other.Width > 0
        && other.Height > 0
        && other.X >= X
        && other.Y >= Y
        && (long)other.X + other.Width <= Right
        && (long)other.Y + other.Height <= Bottom;

    internal Box Grown(int across, int down) => new(X - across, Y - down, Width + (2 * across), Height + (2 * down));

    internal Box Moved(int across, int down) => new(X + across, Y + down, Width, Height);

    /// <summary>The smallest box that holds both.</summary>
    internal Box Joined(Box other)
    {
        int left = Math.Min(X, other.X),
            top = Math.Min(Y, other.Y);
        return new Box(left, top, Math.Max(Right, other.Right) - left, Math.Max(Bottom, other.Bottom) - top);
    }

    internal Box Within(Box other)
    {
        int left = Math.Max(X, other.X),
            top = Math.Max(Y, other.Y);
        return new Box(
            left,
            top,
            Math.Max(0, Math.Min(Right, other.Right) - left),
            Math.Max(0, Math.Min(Bottom, other.Bottom) - top)
        );
    }
}
