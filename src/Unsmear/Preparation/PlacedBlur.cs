using Unsmear.Blurs;

namespace Unsmear.Preparation;

/// <summary>Carries a blur between the input's pixels and the exposure's.</summary>
internal static class PlacedBlur
{
    private const int FieldNodes = 17;

    /// <param name="blur">The blur.</param>
    /// <param name="placement">Where its picture lies in the other.</param>
    /// <param name="target">The other picture.</param>
    public static Blur Of(Blur blur, Placement placement, Box target) =>
        blur switch
        {
            IConvolution when placement.KeepsSize => blur,
            LineBlur line => Line(line, placement),
            DefocusBlur disc => new DefocusBlur(Size(disc.Diameter * placement.Factor)),
            PathBlur path => Path(path.Weights, placement),
            SegmentBlur steps => Steps(steps, placement, target),
            FieldBlur field => Field(field, placement, target),
            LengthMapBlur map => Map(map, placement, target),
            ObjectsBlur things => Objects(things, placement, target),
            _ => blur,
        };

    private static double Size(double size) => Math.Min(Limits.BlurSize, Math.Round(size, 3));

    private static LineBlur Line(LineBlur line, Placement placement)
    {
        Smear unit = placement.Of(Smear.Of(1, line.Angle));
        return placement.KeepsSize
            ? line
            : new LineBlur(
                Size(line.Length * unit.Length),
                Math.Round(unit.Angle, 3),
                Size(line.Defocus * placement.Factor)
            );
    }

    // Reducing undoes enlarging exactly, so a kernel loses nothing on the way there and back.
    private static PathBlur Path(Plane kernel, Placement placement)
    {
        const int Rim = 3;
        (int width, int height) = ((kernel.Width + (2 * Rim)) | 1, (kernel.Height + (2 * Rim)) | 1);
        Plane padded = new Plane(width, height).Paste(kernel, Rim, Rim);
        Plane moved = Along(Along(padded, placement.Down.Factor).Transposed(), placement.Across.Factor).Transposed();
        float faint = 1e-3f * moved.Range().Greatest;
        return Trail.ToBlur(moved.Map(weight => weight & Lane.Above(Lane.Abs(weight), faint)));

        static Plane Along(Plane plane, double factor)
        {
            int size = Math.Min(Limits.KernelSide - 1, (int)Math.Ceiling(plane.Height * factor)) | 1;
            var stretch = new Stretch(factor, (size - (plane.Height * factor)) / 2);
            return factor > 1
                ? new Interpolation(Interpolation.CatmullRom, stretch, plane.Height, size).Enlarged(plane)
                : new Interpolation(Interpolation.CatmullRom, stretch.Inverse, size, plane.Height).Reduced(plane);
        }
    }

    private static Blur Steps(SegmentBlur steps, Placement placement, Box target)
    {
        Smear unit = placement.Of(Smear.Of(1, steps.Angle)),
            axis = SegmentBlur.AxisOf(unit.Angle, steps.AsLanes);
        double first = (Math.Min(0, axis.X) * target.Width) + (Math.Min(0, axis.Y) * target.Height);
        double last = (Math.Max(0, axis.X) * target.Width) + (Math.Max(0, axis.Y) * target.Height);
        Segment[] inside =
        [
            .. steps
                .Segments.Select(
                    (each, i) =>
                        each with
                        {
                            Start = i == 0 && each.Start <= 0 ? (int)first : Moved(each.Start),
                            End = each.End is { } end && Moved(end) < last ? Moved(end) : null,
                            Length = each.Length is { } length ? Size(length * unit.Length) : null,
                            Uncertainty = each.Uncertainty * unit.Length,
                        }
                )
                .Where(each => each.Start < last && !(each.End <= each.Start)),
        ];
        return inside.Length == 0 ? Blur.None : new SegmentBlur(inside, Math.Round(unit.Angle, 3), steps.AsLanes);

        int Moved(int position) =>
            (int)
                Math.Max(
                    first,
                    Math.Round(
                        (placement.Across.Of(position * steps.Axis.X) * axis.X)
                            + (placement.Down.Of(position * steps.Axis.Y) * axis.Y)
                    )
                );
    }

    private static FieldBlur Field(FieldBlur field, Placement placement, Box target)
    {
        var grid = new SmearField(new Plane(FieldNodes, FieldNodes), new Plane(FieldNodes, FieldNodes));
        for (int node = 0; node < FieldNodes * FieldNodes; node++)
        {
            (int column, int row) = (node % FieldNodes, node / FieldNodes);
            (int x, int y) = placement.Inverse.Of(
                (column * (target.Width - 1) / (FieldNodes - 1), row * (target.Height - 1) / (FieldNodes - 1))
            );
            Smear smear = placement.Of(field.Field(new Box(x, y, 1, 1))[0, 0]);
            smear *= Math.Min(1, 0.999 * Limits.BlurSize / Math.Max(smear.Length, 1));
            (grid.X[column, row], grid.Y[column, row]) = ((float)Math.Round(smear.X, 3), (float)Math.Round(smear.Y, 3));
        }

        return new FieldBlur(target.Width, target.Height, grid).WithBend(placement.Of(field.Grid.Bend));
    }

    private static LengthMapBlur Map(LengthMapBlur map, Placement placement, Box target)
    {
        Smear unit = placement.Of(Smear.Of(1, map.Angle));
        Box source = placement.Inverse.Of(target);
        Plane lengths = map
            .Lengths.Window(source.X, source.Y, source.Width, source.Height)
            .Scaled((placement.Across.Factor, placement.Down.Factor), target.Width, target.Height);
        return new LengthMapBlur(
            new Picture(lengths.Map(length => Lane.Clamp(length * (float)unit.Length, 0, (float)Limits.BlurSize))),
            unit.Angle
        );
    }

    private static Blur Objects(ObjectsBlur things, Placement placement, Box target)
    {
        MovingObject[] inside =
        [
            .. things
                .Objects.Select(thing => new MovingObject(
                    placement.Of(thing.Box).Within(target),
                    thing.Smear is null ? null : Line(thing.Smear, placement)
                )
                {
                    Subject = thing.Subject,
                    Outline = [.. thing.Outline.Select(ring => ring.Select(placement.Of).ToArray())],
                })
                .Where(thing => thing.Box.Area > 0),
        ];
        return inside.Length == 0 ? Blur.None : new ObjectsBlur(inside);
    }
}
