namespace Unsmear.Fusion;

/// <summary>How far each place of the still is moved before a frame's homography takes it on.</summary>
/// <param name="Moves">The moves, in cells.</param>
/// <param name="Lattice">Their cells.</param>
internal sealed record FrameFlow(DenseFlow Moves, Lattice Lattice)
{
    /// <summary>The moves at the cells of another grid, and in them.</summary>
    public DenseFlow On(Lattice grid)
    {
        float ratio = (float)(Lattice.Cell / grid.Cell);
        Plane[] moves = Warper.Sampled(
            [Moves.X, Moves.Y],
            grid.Outward.Then(Lattice.Outward.Inverse),
            grid.Width,
            grid.Height
        );
        Array.ForEach(moves, plane => plane.Set(plane, v => v * ratio));
        return new DenseFlow(moves[0], moves[1]);
    }

    public FrameFlow Kept(Recycling scope) =>
        this with
        {
            Moves = new DenseFlow(scope.Keep(Moves.X), scope.Keep(Moves.Y)),
        };
}
