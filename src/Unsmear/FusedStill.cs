using Unsmear.Fusion;

namespace Unsmear;

/// <summary>Why a frame has no part in a fused still.</summary>
public enum Omission
{
    /// <summary>It repeats the frame before it, so it is no new evidence.</summary>
    Repeated,

    /// <summary>The view or the thing was not found in it.</summary>
    Unmatched,

    /// <summary>It shows too little of what the still does.</summary>
    OutOfView,

    /// <summary>Aligned, most of it still differs from the other frames.</summary>
    Disagrees,

    /// <summary>Fusing would not beat the still's own frame, so that was restored alone.</summary>
    AddsNothing,

    /// <summary>The user did not name it.</summary>
    Excluded,

    /// <summary>Its fine detail contradicts the other frames', so it may show a like thing and not the same.</summary>
    AnotherThing,

    /// <summary>The decoder may have painted over a part of it that the recording lacks.</summary>
    Damaged,
}

/// <summary>How a frame lies beside the still, in the middle of the view or of the thing.</summary>
/// <param name="X">How many pixels further right that place is in the frame.</param>
/// <param name="Y">How many pixels further down.</param>
/// <param name="Scale">How many times as large things are there.</param>
/// <param name="Turn">By how many degrees they are turned, anticlockwise.</param>
/// <param name="Matrix">
/// The homography from the pixels of the still's own frame to this one's, as nine numbers, row by row.
/// </param>
public sealed record FrameMotion(double X, double Y, double Scale, double Turn, IReadOnlyList<double> Matrix)
{
    internal Homography Map =>
        new(Matrix[0], Matrix[1], Matrix[2], Matrix[3], Matrix[4], Matrix[5], Matrix[6], Matrix[7]);
}

/// <summary>The part that one frame had in a fused still.</summary>
/// <param name="Number">Its number, from 1.</param>
/// <param name="Weight">Its share of the evidence. The shares of all frames sum to 1.</param>
public sealed record FusedFrame(int Number, double Weight)
{
    /// <summary>How it lies; null if it was not aligned.</summary>
    public FrameMotion? Motion { get; init; }

    /// <summary>Its blur, in its own pixels; null if none was looked for.</summary>
    public Blur? Blur { get; init; }

    /// <summary>Why it was left out; null if it was used.</summary>
    public Omission? LeftOut { get; init; }
}

/// <summary>One still made from many frames.</summary>
/// <param name="Picture">The still.</param>
/// <param name="Frame">The number of the frame whose view it shows.</param>
/// <param name="Estimate">That frame's blur and noise.</param>
/// <param name="Frames">Each frame's part in it.</param>
public sealed record FusedStill(Picture Picture, int Frame, Estimate Estimate, IReadOnlyList<FusedFrame> Frames)
{
    /// <summary>False if fusing could not beat that one frame, so that the still is its restoration alone.</summary>
    public bool IsFused => Frames.Count(frame => frame.LeftOut is null) > 1;

    /// <summary>The way that made most of it; null if it is not fused.</summary>
    public Combine? Combine { get; init; }

    /// <inheritdoc cref="Restoration.Prior"/>
    public Prior? Prior { get; init; }

    /// <summary>The box of the thing that was followed, in that frame; null if the whole view was.</summary>
    public Box? Region { get; init; }

    /// <summary>The corners, in that frame, of the part that the still shows square on; null if it shows all.</summary>
    public Corners? Corners { get; init; }

    /// <summary>From the still's pixels to those of its own frame.</summary>
    internal Homography View { get; init; } = Homography.Same;

    /// <summary>A frame moved as a whole to lie as the still does. What it does not show is black.</summary>
    /// <param name="frame">The frame as it was fused.</param>
    /// <param name="number">Its number.</param>
    /// <exception cref="UnsmearException">That frame was not aligned.</exception>
    public Picture Stabilised(Picture frame, int number)
    {
        ArgumentNullException.ThrowIfNull(frame);
        Homography map = View.Then(
            Frames.FirstOrDefault(each => each.Number == number)?.Motion?.Map
                ?? throw new UnsmearException($"Frame {number} was not aligned.")
        );
        return new Picture(
            Recycling.Only(() =>
            {
                Plane inside = Warper.Inside(map, frame.Bounds, Picture.Width, Picture.Height);
                return Array.ConvertAll(Warper.Sampled(frame.Planes, map, Picture.Width, Picture.Height), plane =>
                    plane.Set(plane, inside, (v, share) => v & Lane.Above(share, 0.5f))
                );
            })
        );
    }

    /// <summary>Those of its frames that could be aligned and agree, each moved in that way.</summary>
    internal IEnumerable<(int Number, Picture Picture)> Stabilised(IEnumerable<Imaging.ClipFrame> frames) =>
        from pair in frames.Zip(Frames)
        where pair.Second.LeftOut is null or Omission.AddsNothing
        select (pair.First.Number, Stabilised(pair.First.Read(), pair.First.Number));
}
