using Matrix3x2 = System.Numerics.Matrix3x2;
using Vector2 = System.Numerics.Vector2;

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

    /// <summary>A path or a field, scaled and turned the shorter way until its typical smear is this line.</summary>
    public static Blur Like(Blur blur, LineBlur wanted)
    {
        Smear own = blur.Typical;
        if (blur is not (PathBlur or FieldBlur) || own.Length == 0 || wanted.Length == 0)
        {
            return wanted;
        }

        // On screen y runs down, so an anticlockwise turn is a negative one.
        double factor = wanted.Length / own.Length;
        var turn = Matrix3x2.CreateRotation(
            (float)double.DegreesToRadians(-Math.IEEERemainder(wanted.Angle - own.Angle, 180))
        );
        return blur is FieldBlur field ? Turned(field, turn * (float)factor) : Turned((PathBlur)blur, turn, factor);
    }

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

    private static FieldBlur Turned(FieldBlur field, Matrix3x2 by)
    {
        (Plane x, Plane y) = field.Grid;
        var bend = Vector2.Transform(new Vector2((float)field.Grid.Bend.X, (float)field.Grid.Bend.Y), by);
        return new FieldBlur(
            field.Width,
            field.Height,
            new SmearField(
                x.Map(y, (across, down) => (across * by.M11) + (down * by.M21)),
                x.Map(y, (across, down) => (across * by.M12) + (down * by.M22))
            )
        ).WithBend(new Smear(bend.X, bend.Y));
    }

    // A kernel that shrinks is redrawn, since sampling it would miss its thin parts.
    private static PathBlur Turned(PathBlur path, Matrix3x2 turn, double factor)
    {
        const int Rim = 3;
        Plane kernel = factor < 0.8 ? Trail.Redrawn(path.Weights, factor) : path.Weights;
        factor = factor < 0.8 ? 1 : factor;
        int side = Side((double.Hypot(kernel.Width, kernel.Height) * factor) + 2);
        Matrix3x2.Invert(turn * Matrix3x2.CreateScale((float)factor), out Matrix3x2 back);
        return Trail.ToBlur(
            new Plane(kernel.Width + (2 * Rim), kernel.Height + (2 * Rim))
                .Paste(kernel, Rim, Rim)
                .Warped(
                    Matrix3x2.CreateTranslation(-(side / 2), -(side / 2))
                        * back
                        * Matrix3x2.CreateTranslation((kernel.Width / 2) + Rim, (kernel.Height / 2) + Rim),
                    side,
                    side
                )
        );
    }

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
