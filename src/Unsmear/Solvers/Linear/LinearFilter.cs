using Unsmear.Blurs;
using Unsmear.Fidelity;

namespace Unsmear.Solvers;

/// <summary>
/// The Tikhonov filter for one blur and one size of frame, by the quickest solver that suits them. Rows are put in and
/// taken out one at a time, so that the caller can convert each while it is in the cache.
/// </summary>
internal sealed class LinearFilter
{
    private readonly Layout layout;
    private readonly RowSolver? rows;
    private readonly DirectSolver? direct;

    /// <param name="blur">The blur.</param>
    /// <param name="frame">The size of a channel.</param>
    /// <param name="alpha">The weight of the prior.</param>
    public LinearFilter(IConvolution blur, Box frame, double alpha)
    {
        bool isSteep = blur.Reach.Y > blur.Reach.X;
        (IConvolution flat, Box lying) = isSteep
            ? (blur.Transposed, new Box(0, 0, frame.Height, frame.Width))
            : (blur, frame);
        bool isHalved = flat is LineBlur { Defocus: 0 } line && HalfBand.Suits(line.Smear, lying, alpha),
            isTurned = isSteep && (isHalved || RowSolver.Suits(flat));
        (blur, Box solved) = isTurned ? (flat, lying) : (blur, frame);
        var weights = new SmoothingWeights(alpha, alpha);
        if (isHalved)
        {
            Smear smear = ((LineBlur)blur).Smear;
            (blur, solved, weights) = (
                new Smear(smear.X / 2, smear.Y).ToBlur(),
                solved with
                {
                    Width = HalfBand.WidthFor(solved.Width),
                },
                new SmoothingWeights(alpha * HalfBand.WeightShare, alpha)
            );
        }

        Box canvas = UniformSolver.Canvas(solved, blur, RowSolver.Suits(blur) ? 4 : Lane.Count);
        if (RowSolver.Suits(blur))
        {
            rows = new RowSolver(((LineBlur)blur).Length, solved.Width, canvas.Width, weights);
        }
        else
        {
            direct = new DirectSolver(blur, solved, canvas, weights);
        }

        layout = new Layout(frame, solved, canvas, isTurned, isHalved, direct?.IsSideways, direct?.Folded);
    }

    /// <summary>Whether it is one of the small filters, which need no transform down the columns.</summary>
    public bool IsAlongAxis => rows is not null;

    /// <summary>Memory for a solve: one of these rooms if it fits, or else a new one.</summary>
    /// <param name="channels">How many channels it holds at once.</param>
    /// <param name="others">Rooms for the same frames, whose planes a new one shares if it can.</param>
    /// <param name="spare">Other planes that it may work in.</param>
    public Room RoomFor(int channels, IReadOnlyList<Room> others, params Plane[] spare)
    {
        if (others.FirstOrDefault(other => other.Layout == layout) is { } same)
        {
            return same;
        }

        List<Plane> free = [.. spare, .. others.SelectMany(other => other.Planes).Distinct()];
        Box frame = layout.Frame;
        Plane[] solved = Take(direct is null ? layout.Solved : layout.Canvas, layout.IsTurned ? 1 : channels);
        return new Room(
            layout,
            solved,
            Take(frame, layout.IsTurned ? channels : 0),
            Take(new Box(0, 0, frame.Height, frame.Width), layout is { IsTurned: true, IsHalved: true } ? 1 : 0),
            rows is null ? [] : Array.ConvertAll(solved, rows.NewRoom),
            direct?.NewRoom()
        );

        Plane[] Take(Box size, int count)
        {
            Plane[] found = [.. free.Where(plane => plane.Bounds == size).Take(count)];
            free.RemoveAll(found.Contains);
            return
            [
                .. found,
                .. Enumerable.Range(0, count - found.Length).Select(_ => Plane.Unset(size.Width, size.Height)),
            ];
        }
    }

    public void Put(Room room, int channel, int y, ReadOnlySpan<float> row)
    {
        if (layout is { IsHalved: true, IsTurned: false })
        {
            HalfBand.Shrink(row, room.Solved[channel].Row(y)[..layout.Solved.Width]);
        }
        else
        {
            row.CopyTo((layout.IsTurned ? room.Upright : room.Solved)[channel].Row(y));
        }
    }

    /// <summary>Restores a channel whose rows have all been put.</summary>
    public void Solve(Room room, int channel)
    {
        if (!layout.IsTurned)
        {
            SolveLying(room, channel);
            return;
        }

        Plane lying = room.Upright[channel].TransposeTo(layout.IsHalved ? room.Lying[0] : room.Solved[0]);
        var job = (lying, half: room.Solved[0], width: layout.Solved.Width);
        int halved = layout.IsHalved ? lying.Height : 0;
        Work.Rows(lying.Width, halved, job, static (job, y) =>
            HalfBand.Shrink(job.lying.Row(y), job.half.Row(y)[..job.width])
        );
        SolveLying(room, 0);
        Work.Rows(lying.Width, halved, job, static (job, y) =>
            HalfBand.Grow(job.half.Row(y)[..job.width], job.lying.Row(y))
        );
        lying.TransposeTo(room.Upright[channel]);
    }

    public void Get(Room room, int channel, int y, Span<float> row)
    {
        if (layout is { IsHalved: true, IsTurned: false })
        {
            HalfBand.Grow(room.Solved[channel].Row(y)[..layout.Solved.Width], row);
        }
        else
        {
            (layout.IsTurned ? room.Upright : room.Solved)[channel].Row(y)[..row.Length].CopyTo(row);
        }
    }

    private void SolveLying(Room room, int channel)
    {
        Plane plane = room.Solved[channel];
        if (direct is null)
        {
            rows!.Solve(plane, room.Rows[channel]);
        }
        else
        {
            direct.Solve(
                Observation.Bridge(plane, layout.Solved),
                LinearSolver.SweepsFor(layout.Frame),
                plane,
                room.Direct!
            );
        }
    }

    /// <summary>All that the memory of a solve depends on.</summary>
    public sealed record Layout(
        Box Frame,
        Box Solved,
        Box Canvas,
        bool IsTurned,
        bool IsHalved,
        bool? IsSideways,
        Box? Folded
    );

    /// <summary>The memory of one solve.</summary>
    /// <param name="Layout">What it fits.</param>
    /// <param name="Solved">The planes that the solver works in.</param>
    /// <param name="Upright">The channels, if they are to be turned.</param>
    /// <param name="Lying">One that has been turned, if it is then to be halved.</param>
    /// <param name="Rows">The row solver's own memory.</param>
    /// <param name="Direct">The direct solver's.</param>
    public sealed record Room(
        Layout Layout,
        Plane[] Solved,
        Plane[] Upright,
        Plane[] Lying,
        RowSolver.Room[] Rows,
        DirectSolver.Room? Direct
    )
    {
        public IEnumerable<Plane> Planes => [.. Solved, .. Upright, .. Lying];
    }
}
