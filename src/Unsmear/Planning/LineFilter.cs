using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Solvers;

namespace Unsmear.Planning;

/// <summary>The linear filter for one smear and one size of frame, with all the memory that it works in.</summary>
internal sealed class LineFilter
{
    private readonly Box frame;
    private readonly RowSolver? rows;
    private readonly DirectSolver? direct;
    private readonly Memory memory;

    /// <param name="line">The smear.</param>
    /// <param name="frame">The size of each plane's picture.</param>
    /// <param name="channels">How many planes there are.</param>
    /// <param name="alpha">The weight of the prior.</param>
    /// <param name="others">Filters for the same frames, whose memory may serve this one too.</param>
    public LineFilter(LineBlur line, Box frame, int channels, double alpha, IEnumerable<LineFilter> others)
    {
        this.frame = frame;
        Shape shape;
        if (IsAlongAxis(line))
        {
            bool turned = !RowSolver.Suits(line);
            Box own = turned ? new Box(0, 0, frame.Height, frame.Width) : frame;
            shape = new Shape(
                UniformSolver.Canvas(own, new LineBlur(line.Length, 0)) with
                {
                    Height = 0,
                },
                turned,
                null
            );
            rows = new RowSolver(line.Length, own.Width, shape.Canvas.Width, alpha);
        }
        else
        {
            Box canvas = UniformSolver.Canvas(frame, line);
            direct = new DirectSolver(line, frame, canvas, alpha);
            shape = new Shape(canvas, direct.IsSideways, direct.Folded);
        }

        Memory[] known = [.. others.Select(other => other.memory)];
        memory = Array.Find(known, other => other.Shape == shape) ?? NewMemory(shape, channels, known);
    }

    /// <summary>Where each channel goes, in the top left corner, and where its result is then.</summary>
    public Plane[] Planes => memory.Planes;

    /// <summary>Whether it is one of the small filters, which need no transform down the columns.</summary>
    public static bool IsAlongAxis(LineBlur line) =>
        RowSolver.Suits(line) || RowSolver.Suits(((IConvolution)line).Transposed);

    public void Restore(int channel)
    {
        Plane plane = Planes[channel];
        if (direct is not null)
        {
            direct.Solve(Observation.Bridge(plane, frame), LinearSolver.SweepsFor(frame), plane, memory.Direct!);
        }
        else if (memory.Shape.IsTurned)
        {
            rows!.Solve(plane.TransposeTo(memory.Rows[0].Scene), memory.Rows[0]).TransposeTo(plane);
        }
        else
        {
            rows!.Solve(plane, memory.Rows[channel]);
        }
    }

    private Memory NewMemory(Shape shape, int channels, Memory[] known)
    {
        Box size = direct is null ? frame : shape.Canvas;
        Plane[] planes = Array.Find(known, other => other.Planes[0].Bounds == size)?.Planes
            ?? [.. Enumerable.Range(0, channels).Select(_ => new Plane(size.Width, size.Height))];
        RowSolver.Room[] rooms =
            rows is null ? []
            : shape.IsTurned ? [rows.NewRoom(new Plane(frame.Height, frame.Width))]
            : Array.ConvertAll(planes, rows.NewRoom);
        return new Memory(shape, planes, rooms, direct?.NewRoom());
    }

    private sealed record Shape(Box Canvas, bool IsTurned, Box? Folded);

    private sealed record Memory(Shape Shape, Plane[] Planes, RowSolver.Room[] Rows, DirectSolver.Room? Direct);
}
