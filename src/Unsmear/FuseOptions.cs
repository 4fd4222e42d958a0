namespace Unsmear;

/// <summary>How aligned frames become one.</summary>
public enum Combine
{
    /// <summary>Accumulate, and solve wherever the frames' blurs are known well enough.</summary>
    Auto,

    /// <summary>Find each frame's blur, and solve for the one scene that explains them all.</summary>
    Solve,

    /// <summary>
    /// Fourier burst accumulation: each frequency comes mostly from the frames in which it is strongest.
    /// </summary>
    Accumulate,

    /// <summary>The mean of each pixel. It removes noise, and no blur.</summary>
    Mean,

    /// <summary>The median of each pixel.</summary>
    Median,
}

/// <summary>What to fuse, and how. With nothing set, the whole view is fused as the sharpest frame saw it.</summary>
public sealed record FuseOptions
{
    private const int SmallestRegion = 16;

    /// <summary>The number of the frame, from 1, whose view the still shows; null for the sharpest.</summary>
    public int? Frame { get; init; }

    /// <summary>The numbers of the first and the last frame to use; null for all.</summary>
    public (int First, int Last)? Frames { get; init; }

    /// <summary>
    /// The frames to use, if they are not one range. Those between them are left out, but tracked through.
    /// </summary>
    public FrameSet? FrameSet { get; init; }

    /// <summary>Like <see cref="Region"/>, but the still is this part alone, seen square on.</summary>
    public Corners? Corners { get; init; }

    /// <summary>
    /// A box around one thing to follow, in <see cref="Frame"/>, or else in the first frame that is used.
    /// </summary>
    public Box? Region { get; init; }

    /// <summary>How the frames become one. Any but the default is obeyed, even if it should gain nothing.</summary>
    public Combine Combine { get; init; }

    /// <summary>1, or 2 for a still with twice the pixels each way.</summary>
    public int Scale
    {
        get;
        init => field = value is 1 or 2 ? value : throw new UnsmearException("The scale must be 1 or 2.");
    } = 1;

    /// <summary>The blur of every frame, if it is known. It must be the same all over the frame.</summary>
    public Blur? Blur { get; init; }

    /// <summary>When each frame was taken, in any unit; null if they came evenly.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>Whether the frames are interlaced. If they are, each field counts as a frame.</summary>
    public Fields Fields { get; init; }

    /// <inheritdoc cref="RestoreOptions.Quality"/>
    public Quality Quality { get; init; }

    /// <inheritdoc cref="RestoreOptions.Prior"/>
    public Prior Prior { get; init; }

    /// <summary>
    /// What the frames show. A thing that is followed, or a frame that is restored alone, decides for itself; a whole
    /// view gets the text prior only if that is asked for.
    /// </summary>
    public Subject Subject { get; init; }

    /// <inheritdoc cref="RestoreOptions.Strength"/>
    public double Strength
    {
        get;
        init => field = new RestoreOptions { Strength = value }.Strength;
    } = 1;

    /// <inheritdoc cref="RestoreOptions.Gamma"/>
    public Gamma Gamma { get; init; }

    /// <summary>The frames that the user names; null for all.</summary>
    internal FrameSet? Named => FrameSet ?? (Frames is { } range ? new FrameSet(range) : null);

    /// <summary>Throws if the options contradict one another.</summary>
    internal void Check()
    {
        if (Frames is not null && FrameSet is not null)
        {
            throw new UnsmearException("Name the frames as a range or as a list, not as both.");
        }

        if (Named is var named && Frame is { } frame && (frame < 1 || named?.Contains(frame) == false))
        {
            throw new UnsmearException(
                named is null ? "Frames are numbered from 1." : $"Frame {Frame} is not among frames {named}."
            );
        }

        if (Region is not null && Corners is not null)
        {
            throw new UnsmearException("A thing has a box or four corners, not both.");
        }

        if (Region is { } box && Math.Min(box.Width, box.Height) < SmallestRegion)
        {
            throw new UnsmearException(
                $"A thing needs a box of {SmallestRegion} pixels a side to be followed; take in more around it."
            );
        }

        if (Blur is { Kind: BlurKind.Varying or BlurKind.Objects })
        {
            throw new UnsmearException("A blur that is stated for fusing must be the same all over the frame.");
        }
    }
}
