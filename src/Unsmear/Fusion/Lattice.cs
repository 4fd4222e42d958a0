using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Cells laid over a box of the still.</summary>
/// <param name="Box">The box.</param>
/// <param name="Cell">The still's pixels from one cell to the next: a whole number, or one over a whole number.</param>
internal sealed record Lattice(Box Box, double Cell)
{
    public int Width => Math.Max(1, (int)Math.Round(Box.Width / Cell));

    public int Height => Math.Max(1, (int)Math.Round(Box.Height / Cell));

    /// <summary>From its cells to the still's pixels.</summary>
    public Homography Outward => Homography.OfGrid(Box, Cell);

    /// <summary>The finest grid of whole pixels that has at most about this many cells.</summary>
    public static Lattice Over(Box box, double mostCells) => new(box, Math.Ceiling(Math.Sqrt(box.Area / mostCells)));

    /// <summary>The grid whose cells each hold two by two of these.</summary>
    public Lattice Halved => this with { Cell = 2 * Cell };

    /// <summary>The grid of some cells. They begin and end at whole pixels.</summary>
    public Lattice Part(Box cells) =>
        new(
            new Box(
                Box.X + (int)(cells.X * Cell),
                Box.Y + (int)(cells.Y * Cell),
                (int)(cells.Width * Cell),
                (int)(cells.Height * Cell)
            ),
            Cell
        );

    /// <summary>A plane that is 1 within a box of the still, or everywhere if there is none.</summary>
    public Plane Within(Box? region) =>
        Warper.Drawn(Outward, Width, Height, (x, y) =>
            region is not { } box
                ? Lanes.One
                : OneWhere(Above(x, box.X - 1) & Below(x, box.Right) & Above(y, box.Y - 1) & Below(y, box.Bottom))
        );

    /// <summary>A plane of a grid that is as fine or finer, and starts at the same corner, on this one.</summary>
    public Plane Shrunk(Plane plane, Lattice from) => plane.Pooled((int)(Cell / from.Cell)).Window(0, 0, Width, Height);

    /// <summary>A share in each cell of another grid, on this one.</summary>
    public Plane Resampled(Plane plane, Lattice from)
    {
        Homography map = Outward.Then(from.Outward.Inverse);
        return from == this ? plane : Warper.Sampled([plane], map, Width, Height)[0].Map(v => Clamp(v, 0, 1));
    }
}
