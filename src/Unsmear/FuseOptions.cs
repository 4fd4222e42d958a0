namespace Unsmear;

/// <summary>What to fuse, and how. With nothing set, the whole view is fused as the sharpest frame saw it.</summary>
public sealed record FuseOptions
{
    private const int SmallestRegion = 16;

    /// <summary>The number of the frame, from 1, whose view the still shows; null for the sharpest.</summary>
    public int? Frame { get; init; }

    /// <summary>The numbers of the first and the last frame to use; null for all.</summary>
    public (int First, int Last)? Frames { get; init; }

    /// <summary>
    /// A box around one thing to follow, in <see cref="Frame"/>, or else in the first frame that is used.
    /// </summary>
    public Box? Region { get; init; }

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
    /// What the frames show. A frame that is restored alone decides for itself; a fused still gets the text prior only
    /// if that is asked for.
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

    /// <summary>Throws if the options contradict one another.</summary>
    internal void Check()
    {
        if (Frames is var (first, last) && (first < 1 || last < first))
        {
            throw new UnsmearException(
                $"Frames are numbered from 1, and the first comes before the last; {first}-{last} names none."
            );
        }

        if (Frame < (Frames?.First ?? 1) || Frame > Frames?.Last)
        {
            throw new UnsmearException(
                Frames is null
                    ? "Frames are numbered from 1."
                    : $"Frame {Frame} is not among frames {Frames.Value.First}-{Frames.Value.Last}."
            );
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
