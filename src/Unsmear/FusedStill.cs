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
}

/// <summary>How a frame lies beside the still, in the middle of the view or of the thing.</summary>
/// <param name="X">How many pixels further right that place is in the frame.</param>
/// <param name="Y">How many pixels further down.</param>
/// <param name="Scale">How many times as large things are there.</param>
/// <param name="Turn">By how many degrees they are turned, anticlockwise.</param>
/// <param name="Matrix">
/// The homography from the pixels of the still's own frame to this one's, as nine numbers, row by row.
/// </param>
public sealed record FrameMotion(double X, double Y, double Scale, double Turn, IReadOnlyList<double> Matrix);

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

    /// <inheritdoc cref="Restoration.Prior"/>
    public Prior? Prior { get; init; }

    /// <summary>The box of the thing that was followed, in that frame; null if the whole view was.</summary>
    public Box? Region { get; init; }
}
