namespace Unsmear.Fusion;

/// <summary>Aligned frames made into one, with no PSF.</summary>
/// <param name="Colours">The still's colours on a grid.</param>
/// <param name="Shares">Each frame's part in them, in any unit.</param>
internal sealed record Combination(Plane[] Colours, double[] Shares)
{
    // All frames of a tile are in memory at once, so together they get this many cells.
    private const double TileCells = 6e6;

    private const int Rim = FourierAccumulation.Step;

    public static Combination Of(Agreement frames, Lattice grid, Combine way, CancellationToken cancellation)
    {
        Plane[] colours = Array.ConvertAll(frames.Own.Image.Colours, _ => Plane.Unset(grid.Width, grid.Height));
        var shares = new double[frames.Sources.Length];
        int side = Math.Max(2, ((int)Math.Sqrt(TileCells / shares.Length) / Rim) - 2) * Rim;
        foreach (Box tile in Tiles(colours[0].Bounds, side))
        {
            cancellation.ThrowIfCancellationRequested();
            using Recycling scope = Recycling.Open();
            Box seen = tile.Grown(Rim, Rim).Within(colours[0].Bounds);
            (Plane[] part, double[] own) = frames.StackOn(grid.Part(seen)).Combined(way);
            foreach ((Plane colour, Plane made) in colours.Zip(part))
            {
                colour.Paste(made.Crop(tile.Moved(-seen.X, -seen.Y)), tile.X, tile.Y);
            }

            shares = [.. shares.Zip(own, (a, b) => a + (b * tile.Area / seen.Area))];
        }

        return new Combination(colours, shares);
    }

    private static IEnumerable<Box> Tiles(Box whole, int side) =>
        from y in Enumerable.Range(0, (whole.Height + side - 1) / side)
        from x in Enumerable.Range(0, (whole.Width + side - 1) / side)
        select new Box(x * side, y * side, side, side).Within(whole);
}
