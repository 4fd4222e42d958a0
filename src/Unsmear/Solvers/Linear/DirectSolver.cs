using Unsmear.Blurs;

namespace Unsmear.Solvers;

/// <summary>
/// Minimises |Mask(h∗w) − g|² + α|∇w|² without iterating on w, for a frame in the canvas's top left corner.
/// </summary>
/// <remarks>
/// With every value of g known the answer is one filter, and the cost that remains is gᵀKg with
/// K = αD / (|H|² + αD). So the best margin minimises that. The bands below and beside the frame are each solved
/// exactly by a <see cref="MarginPass"/>; they share a corner, so they take turns. Edges are smoothed like everything
/// else, and ring a little.
/// </remarks>
internal sealed class DirectSolver
{
    private readonly MarginPass along;
    private readonly FoldedPass? across;

    public DirectSolver(IConvolution blur, Box frame, Box canvas, SmoothingWeights alpha)
    {
        bool sideways = IsSideways = blur.Reach.X > blur.Reach.Y;
        along = new MarginPass(blur, frame, canvas, alpha, turned: sideways);

        // No light crosses the borders that a smear runs along, so there the first guess will do.
        across =
            Math.Min(blur.Reach.X, blur.Reach.Y) < 0.25
                ? null
                : new FoldedPass(blur, frame, canvas, alpha, turned: !sideways);
    }

    public bool IsSideways { get; }

    /// <summary>The canvas of the pass across. With <see cref="IsSideways"/>, it says which rooms fit.</summary>
    public Box? Folded => across?.Canvas;

    /// <summary>
    /// Solves for the margin of <paramref name="data"/> in place, and fills <paramref name="scene"/> from its top left
    /// corner.
    /// </summary>
    /// <param name="data">The canvas, with a first guess in its margin.</param>
    /// <param name="sweeps">How often each band is solved.</param>
    /// <param name="scene">A plane of the canvas's size, or of the frame's.</param>
    public Plane Solve(Plane data, int sweeps, Plane scene)
    {
        using Recycling scope = Recycling.Open();
        return Solve(data, sweeps, scene, NewRoom());
    }

    /// <summary>The same in room that is used again, so that nothing is allocated.</summary>
    public Plane Solve(Plane data, int sweeps, Plane scene, Room room)
    {
        for (int sweep = 1; across is not null && sweep <= sweeps; sweep++)
        {
            across.SolveMargin(data, room.Across!);
            if (sweep < sweeps)
            {
                along.SolveMargin(data, room.Along);
            }
        }

        along.SolveScene(data, scene, room.Along);
        return scene;
    }

    public Room NewRoom() => new(along.NewSpectrum(), across?.NewRoom());

    /// <summary>The memory of one solve.</summary>
    public sealed record Room(Spectrum Along, FoldedPass.Room? Across);
}
