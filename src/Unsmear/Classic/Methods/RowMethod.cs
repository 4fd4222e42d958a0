using Unsmear.Blurs;

namespace Unsmear.Classic;

/// <summary>
/// A method that works along rows. Any other direction is turned onto the rows, restored and turned back (Sizikov,
/// Dovgan and Lavrov's algorithm 2); except at right angles, that interpolates twice and costs some sharpness.
/// </summary>
internal abstract class RowMethod : ClassicMethod
{
    public sealed override Solution Solve(Problem problem, NamedMethod parameters)
    {
        FramedBlur blur = problem.Blur;
        double angle = blur.Blur is VaryingBlur varying ? varying.Angle : ((LineBlur)blur.Blur).Angle;
        Smear axis = SegmentBlur.AxisOf(angle, across: false);
        if (axis.Y == 0)
        {
            return new Solution(SolveRows(problem, parameters));
        }

        if (axis.X == 0)
        {
            Plane columns = problem.Data.Transposed();
            Blur along = blur.Blur switch
            {
                LineBlur line => new LineBlur(line.Length, 0),
                SegmentBlur { AsLanes: false } steps => new SegmentBlur(steps.Segments),
                _ => new LengthMapBlur(
                    new Picture(
                        ((VaryingBlur)blur.Blur)
                            .Field(new Box(0, 0, blur.Across.Shown.Length, blur.Down.Shown.Length))
                            .Lengths.Transposed()
                    )
                ),
            };
            return new Solution(
                SolveRows(
                        problem with
                        {
                            Blur = FramedBlur.OfData(along, blur.Edges, columns.Bounds),
                            Data = columns,
                        },
                        parameters
                    )
                    .Transposed()
            );
        }

        return new Solution(Oblique(problem, parameters, axis));
    }

    /// <summary>The scene of a problem whose smear runs along the rows.</summary>
    protected abstract Plane SolveRows(Problem problem, NamedMethod parameters);

    // The picture is first extended as its edges imply, so that the turned rows end in something known.
    private Plane Oblique(Problem problem, NamedMethod parameters, Smear axis)
    {
        (FramedBlur blur, Plane data) = (problem.Blur, problem.Data);
        int rim = Math.Max(blur.Across.Extent, blur.Down.Extent) + 2;
        Box wide = data.Bounds.Grown(rim, rim);
        Plane extended = blur.Edges switch
        {
            Edges.Diffused or Edges.Zero => new Plane(wide.Width, wide.Height).Paste(data, rim, rim),
            Edges.Periodic => data.WrappedWindow(wide.X, wide.Y, wide.Width, wide.Height),
            Edges.Mirror => data.MirroredWindow(wide.X, wide.Y, wide.Width, wide.Height),
            _ => data.Window(wide.X, wide.Y, wide.Width, wide.Height),
        };
        int width = (int)((Math.Abs(axis.X) * wide.Width) + (Math.Abs(axis.Y) * wide.Height)) + 2,
            height = (int)((Math.Abs(axis.Y) * wide.Width) + (Math.Abs(axis.X) * wide.Height)) + 2;
        Plane turned = extended.Turned(axis.X, axis.Y, width, height);
        var rows = FramedBlur.OfData(
            blur.Blur is LineBlur line ? new LineBlur(line.Length, 0) : LengthsAlong(blur, axis, turned.Bounds),
            Edges.Truncated,
            turned.Bounds
        );
        Plane back = rows.Shown(SolveRows(problem with { Blur = rows, Data = turned }, parameters))
            .Turned(axis.X, -axis.Y, wide.Width, wide.Height);
        return back.Crop(
            rim + blur.Across.SceneStart - blur.Across.Before,
            rim + blur.Down.SceneStart - blur.Down.Before,
            blur.Across.Scene,
            blur.Down.Scene
        );
    }

    private static LengthMapBlur LengthsAlong(FramedBlur blur, Smear axis, Box turned)
    {
        var lengths = new Plane(turned.Width, 1);
        for (int x = 0; x < turned.Width; x++)
        {
            Smear at =
                new Smear(blur.Origin.X + (blur.Across.Data / 2.0), blur.Origin.Y + (blur.Down.Data / 2.0))
                + (axis * (x - ((turned.Width - 1) / 2.0)));
            lengths[x, 0] = (float)
                ((VaryingBlur)blur.Blur)
                    .Field(new Box((int)Math.Floor(at.X), (int)Math.Floor(at.Y), 1, 1))[0, 0]
                    .Length;
        }

        return new LengthMapBlur(new Picture(lengths.Window(0, 0, turned.Width, turned.Height)));
    }
}
