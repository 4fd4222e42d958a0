namespace Unsmear.Blurs;

/// <summary>The same blur in a picture of another size.</summary>
internal static class Rescaled
{
    public static Blur Uniform(Blur blur, double factor) =>
        factor == 1
            ? blur
            : blur switch
            {
                LineBlur line => new LineBlur(Size(line.Length * factor), line.Angle, Size(line.Defocus * factor)),
                DefocusBlur disc => new DefocusBlur(Size(disc.Diameter * factor)),
                PathBlur { Weights: var kernel } => Trail.ToBlur(
                    new Plane(kernel.Width + 2, kernel.Height + 2)
                        .Paste(kernel, 1, 1)
                        .Scaled(factor, Side(kernel.Width * factor), Side(kernel.Height * factor))
                ),
                _ => blur,
            };

    public static SegmentBlur Segments(SegmentBlur blur, int factor) =>
        new(
            blur.Segments.Select(each => new Segment(
                each.Start * factor,
                each.End * factor,
                Size(each.Length!.Value * factor)
            )
            {
                Uncertainty = each.Uncertainty * factor,
            }),
            blur.Angle,
            blur.AsLanes
        );

    /// <summary>The blur that was found in a box, in the pixels of the whole picture.</summary>
    public static Blur Whole(Blur blur, Box box, Box picture) =>
        blur is ObjectsBlur ? Part(blur, picture.Moved(-box.X, -box.Y), 1) : blur;

    private static double Size(double size) => Math.Min(Limits.BlurSize, Math.Round(size, 3));

    private static int Side(double side) => Math.Min(Limits.KernelSide, (int)Math.Ceiling(side) | 1);

    /// <summary>The blur of the part in a box, once that is cut out and shrunk by <paramref name="step"/>.</summary>
    public static Blur Part(Blur blur, Box box, int step)
    {
        var part = new Box(0, 0, box.Width / step, box.Height / step);
        switch (blur)
        {
            case SegmentBlur { IsMeasured: false }:
                throw new UnsmearException("Each segment needs a length.");
            case VaryingBlur varying when Math.Min(part.Width, part.Height) >= 2:
                SmearField field = varying.Field(box);
                return new FieldBlur(
                    part.Width,
                    part.Height,
                    new SmearField(field.X.Pooled(step).Map(v => v / step), field.Y.Pooled(step).Map(v => v / step))
                ).WithBend(field.Bend * (1.0 / step));
            case ObjectsBlur objects:
                MovingObject[] inside = [.. objects.Objects.Select(Moved).Where(thing => thing.Box.Area > 0)];
                return inside.Length > 0 ? new ObjectsBlur(inside) : Blur.None;
            default:
                return blur is IConvolution ? Uniform(blur, 1.0 / step) : Blur.None;
        }

        MovingObject Moved(MovingObject thing) =>
            new(
                new Box(
                    (thing.Box.X - box.X) / step,
                    (thing.Box.Y - box.Y) / step,
                    thing.Box.Width / step,
                    thing.Box.Height / step
                ).Within(part),
                thing.Smear is null ? null : (LineBlur)Uniform(thing.Smear, 1.0 / step)
            )
            {
                Outline =
                [
                    .. thing.Outline.Select(ring =>
                        ring.Select(corner => ((corner.X - box.X) / step, (corner.Y - box.Y) / step)).ToArray()
                    ),
                ],
            };
    }
}
