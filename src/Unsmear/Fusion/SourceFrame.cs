using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>One exposure of the scene, a frame or a field, and what has been learnt of it.</summary>
/// <param name="Frame">Its frame's number.</param>
/// <param name="Time">When it was taken, in any unit.</param>
/// <param name="Image">Its pixels.</param>
internal sealed record SourceFrame(int Frame, double Time, PackedImage Image)
{
    /// <summary>From the still's pixels to its own.</summary>
    public Homography Map { get; init; } = Homography.Same;

    /// <summary>What moves the still's pixels before that; null if nothing does.</summary>
    public FrameFlow? Flow { get; init; }

    /// <summary>Its blur, in its own pixels.</summary>
    public Blur Blur { get; init; } = Blur.None;

    /// <summary>The chance that this blur is right.</summary>
    public double Confidence { get; init; }

    /// <summary>Whether that blur was stated, or follows from the motion, so that it is not fitted by itself.</summary>
    public bool IsSettled { get; init; }

    /// <summary>Its noise and light under that blur.</summary>
    public Statistics Statistics { get; init; } = new(0.01, 0.01, Statistics.UsualDetail, false);

    /// <summary>The line that takes each of its colours to the still's exposure and contrast; empty for none.</summary>
    public (float Gain, float Offset)[] Tones { get; init; } = [];

    /// <summary>Its colours on a grid, and how much each cell was seen.</summary>
    public (Plane[] Colours, Plane Seen) On(Lattice grid)
    {
        Plane[] planes = Recycling.Only(() =>
        {
            // What is finer than the grid would fold back as false detail. Means of blocks do the cheap part of that.
            double step = StepOn(grid);
            int block = Math.Max(1, (int)(step / 2));
            double variance = step > 1.2 ? (0.2 * ((step * step) - 1)) - (((block * block) - 1) / 12.0) : 0;
            int room = (6 * block) + (int)(3 * Math.Sqrt(variance));
            (Plane x, Plane y) = PlacesOn(grid);
            Plane inside = Warper.Inside((x, y), Image.Bounds);
            Box part = Warper.Needed((x, y), Image.Bounds).Grown(room, room).Within(Image.Bounds);
            Plane[] sources = Array.ConvertAll(Image.Pooled(part, block), plane =>
                variance > 0 ? plane.Gaussian(Math.Sqrt(variance) / block) : plane
            );
            return (Plane[])[.. Warper.Sampled(sources, (InBlocks(x, part.X), InBlocks(y, part.Y))), inside];

            Plane InBlocks(Plane places, int first) =>
                places.Set(places, v => (v - Of(first + ((block - 1) / 2f))) / block);
        });
        (Plane seen, planes) = (planes[^1], planes[..^1]);
        foreach ((Plane colour, (float gain, float offset)) in planes.Zip(Tones))
        {
            colour.Set(colour, v => MulAdd(v, Of(gain), Of(offset)));
        }

        return Image.Seen is null
            ? (planes, seen)
            : (planes[..^1], seen.Set(seen, planes[^1], (a, b) => a * Clamp(b, 0, 1)));
    }

    /// <summary>The square of at most this side within a box of its own pixels that shows most.</summary>
    public Box Textured(Box within, int side)
    {
        using Recycling scope = Recycling.Open();
        return TexturedBoxes.Find(Image.Grey(within), side, 1)[0].Moved(within.X, within.Y);
    }

    /// <summary>1 in the cells of a grid that it shows.</summary>
    public Plane InsideOn(Lattice grid) => Recycling.Only(() => Warper.Inside(PlacesOn(grid), Image.Bounds));

    /// <summary>How many of its pixels lie from one cell of a grid to the next.</summary>
    public double StepOn(Lattice grid) => grid.Cell * Map.ScaleAt(grid.Box.Middle);

    /// <summary>Its blur in a grid's cells.</summary>
    public IConvolution BlurOn(Lattice grid)
    {
        (Homography back, Smear place) = (grid.Outward.Then(Map).Inverse, Map.Of(grid.Box.Middle));
        return Blur.ChangesNothing ? new LineBlur(0, 0) : (IConvolution)Mapped(Blur, back, place);
    }

    /// <summary>The frame with a blur that was measured in a grid's cells.</summary>
    public SourceFrame WithBlurOn(Lattice grid, Blur blur) =>
        this with
        {
            Blur = Mapped(blur, grid.Outward.Then(Map), new Smear(grid.Width, grid.Height) * 0.5),
        };

    private (Plane X, Plane Y) PlacesOn(Lattice grid) =>
        Warper.Places(grid.Outward.Then(Map), grid.Width, grid.Height, Flow?.On(grid));

    // What becomes of a uniform blur about a place.
    private static Blur Mapped(Blur blur, Homography map, Smear place)
    {
        double scale = map.ScaleAt(place);
        return blur switch
        {
            LineBlur line when map.OfMove(line.Smear, place).ToBlur() is var moved => new LineBlur(
                moved.Length,
                moved.Angle,
                Math.Min(Limits.BlurSize, line.Defocus * scale)
            ),
            PathBlur when Math.Abs(map.TurnAt(place)) > 2 && Rescaled.Uniform(blur, scale) is PathBlur path => Turned(
                path
            ),
            _ => Rescaled.Uniform(blur, Math.Abs(scale - 1) < 0.02 ? 1 : scale),
        };

        Blur Turned(PathBlur path) =>
            Trail.ToBlur(
                Trail.Draw([
                    .. KernelShape
                        .Taps(path.Weights)
                        .Select(tap =>
                        {
                            Smear moved = map.OfMove(new Smear(tap.X, tap.Y) * (1 / scale), place);
                            return (moved.X, moved.Y, tap.Weight);
                        }),
                ])
            );
    }
}
