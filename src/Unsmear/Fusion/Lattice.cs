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

    /// <summary>A plane of another grid's cells, on this one.</summary>
    public Plane Resampled(Plane plane, Lattice from)
    {
        Homography map = Outward.Then(from.Outward.Inverse);
        return from == this ? plane : Warper.Sampled([plane], map, Width, Height)[0].Map(v => Lane.Clamp(v, 0, 1));
    }
}
