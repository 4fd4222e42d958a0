using System.Globalization;
using Unsmear.Blurs;

namespace Unsmear;

/// <summary>
/// A smear whose length and direction change smoothly, as with perspective, a rolling camera or forward motion. It is
/// interpolated between smears on an even grid whose corners are the picture's. All its paths may share one bend.
/// </summary>
public sealed record FieldBlur : VaryingBlur
{
    internal FieldBlur(int width, int height, SmearField grid)
    {
        if (grid.X.Bounds != grid.Y.Bounds || Math.Min(grid.X.Width, grid.X.Height) < 2 || Math.Min(width, height) < 1)
        {
            throw new UnsmearException(
                "A field needs the picture's size, and grids dx and dy of one size, at least 2 by 2."
            );
        }

        Limits.CheckedSize(grid.Lengths.Range().Greatest, "field's longest smear");
        Limits.CheckedSize(grid.Bend.Length, "field's bend");
        (Width, Height, Grid) = (width, height, grid);
    }

    internal int Width { get; }

    internal int Height { get; }

    internal SmearField Grid { get; }

    internal override (double X, double Y) Reach => Grid.Reach;

    // Averaging doubled angles treats a smear and its reverse alike.
    internal override Smear Typical
    {
        get
        {
            Smear[] smears = Sampled();
            double angle =
                double.Atan2Pi(
                    smears.Sum(smear => -2 * smear.X * smear.Y),
                    smears.Sum(smear => (smear.X * smear.X) - (smear.Y * smear.Y))
                ) * 90;
            return Smear.Of(smears.Average(smear => smear.Length), angle);
        }
    }

    /// <summary>The smear at one pixel, from one end of its path to the other.</summary>
    public LineBlur At(int x, int y) => Field(new Box(x, y, 1, 1))[0, 0].ToBlur();

    /// <inheritdoc/>
    public override string Describe() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"a {(Grid.Bend == default ? "" : "bent ")}smear that changes smoothly from "
                + $"{Sampled().Min(smear => smear.Length):0.#} to {Sampled().Max(smear => smear.Length):0.#} px, "
                + $"mostly at {Math.Round(Angle) % 180:0}°"
        );

    /// <summary>Whether both have the same grid over the same size.</summary>
    public bool Equals(FieldBlur? other) =>
        other is not null
        && (Width, Height, Grid.Bend) == (other.Width, other.Height, other.Grid.Bend)
        && Grid.X.SameAs(other.Grid.X)
        && Grid.Y.SameAs(other.Grid.Y);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Width, Height, Grid[0, 0]);

    internal override void CheckFits(Box picture) => CheckSize("field was measured on", Width, Height, picture);

    internal override SmearField Field(Box box) =>
        new(Interpolated(Grid.X, box), Interpolated(Grid.Y, box)) { Bend = Grid.Bend };

    internal FieldBlur WithBend(Smear bend) =>
        new(Width, Height, Grid with { Bend = new Smear(Math.Round(bend.X, 3), Math.Round(bend.Y, 3)) });

    private Smear[] Sampled() =>
        [
            .. from row in Enumerable.Range(0, 5)
            from column in Enumerable.Range(0, 5)
            select Field(new Box(column * (Width - 1) / 4, row * (Height - 1) / 4, 1, 1))[0, 0],
        ];

    private Plane Interpolated(Plane grid, Box box) =>
        new Plane(box.Width, box.Height).Draw(
            (x, y) =>
            {
                Lanes column = Lane.Clamp((x + Lane.Of(box.X)) / Math.Max(1, Width - 1), 0, 1) * (grid.Width - 1),
                    sum = Lanes.Zero;
                float row = Math.Clamp((y[0] + box.Y) / Math.Max(1, Height - 1), 0, 1) * (grid.Height - 1);
                int above = Math.Min((int)row, grid.Height - 2);
                for (
                    int node = (int)column[0];
                    node <= Math.Min(grid.Width - 1, (int)column[Lane.Count - 1] + 1);
                    node++
                )
                {
                    sum +=
                        Lane.Max(Lanes.One - Lane.Abs(column - Lane.Of(node)), 0)
                        * float.Lerp(grid[node, above], grid[node, above + 1], row - above);
                }

                return sum;
            }
        );
}
