using Unsmear.Blurs;

namespace Unsmear.Estimation;

/// <summary>The same blur in a picture of another size.</summary>
internal static class Rescaled
{
    public static Blur Uniform(Blur blur, double factor) => factor == 1 ? blur : blur switch
    {
        LineBlur line => new LineBlur(Size(line.Length * factor), line.Angle, Size(line.Defocus * factor)),
        DefocusBlur disc => new DefocusBlur(Size(disc.Diameter * factor)),
        PathBlur { Weights: var kernel } => Trail.ToBlur(new Plane(kernel.Width + 2, kernel.Height + 2).Paste(kernel, 1, 1).Scaled(factor, Side(kernel.Width * factor), Side(kernel.Height * factor))),
        _ => blur,
    };

    public static SegmentBlur Segments(SegmentBlur blur, int factor) => new(
        blur.Segments.Select(each => new Segment(each.Start * factor, each.End * factor, Size(each.Length!.Value * factor)) { Uncertainty = each.Uncertainty * factor }), blur.Angle, blur.AsLanes);

    public static MovingObject Object(MovingObject thing, int factor) =>
        new(new Box(thing.Box.X * factor, thing.Box.Y * factor, thing.Box.Width * factor, thing.Box.Height * factor), (LineBlur)Uniform(thing.Smear!, factor))
        {
            Outline = [.. thing.Outline.Select(ring => ring.Select(corner => (corner.X * factor, corner.Y * factor)).ToArray())],
        };

    private static double Size(double size) => Math.Min(Limits.BlurSize, Math.Round(size, 3));

    private static int Side(double side) => Math.Min(Limits.KernelSide, (int)Math.Ceiling(side) | 1);
}
