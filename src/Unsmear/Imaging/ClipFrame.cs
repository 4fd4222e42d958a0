namespace Unsmear.Imaging;

/// <summary>
/// A frame that is made into a picture each time it is needed, since floats take eight times a video's bytes.
/// </summary>
/// <param name="Number">Its number, from 1.</param>
/// <param name="Moment">When it was taken, with the usual time between frames as 1.</param>
internal abstract record ClipFrame(int Number, double Moment)
{
    /// <summary>Whether a decoder may have painted over a part of it, so that it can give nothing to others.</summary>
    public virtual bool IsDamaged => false;

    /// <summary>When it is shown, if it is a video's.</summary>
    public virtual TimeSpan? ShownAt => null;

    /// <summary>A new picture of it.</summary>
    public abstract Picture Read();

    /// <summary>What the linear filter gets first: the picture, or its luma if the colour goes apart.</summary>
    public virtual Picture ReadForFilter() => Read();

    /// <summary>Its luma, with white at about 1, and with no gaps.</summary>
    public virtual Plane ReadLuma() => MaskedImage.Of(Read()).Grey;

    /// <summary>The frames that are named. None is asked for beyond the last of them.</summary>
    /// <exception cref="UnsmearException">There is none of them.</exception>
    public static IEnumerable<T> Among<T>(IEnumerable<T> frames, FrameSet? named)
        where T : ClipFrame
    {
        int count = 0;
        foreach (T frame in frames.Take(named?.Last ?? int.MaxValue))
        {
            count++;
            if (named?.Contains(frame.Number) != false)
            {
                yield return frame;
            }
        }

        if (count < named?.First)
        {
            throw Missing(named.First, count);
        }
    }

    public static UnsmearException Missing(int number, int count) =>
        new(
            ErrorCode.Mismatch,
            number < 1
                ? "Frames are numbered from 1."
                : $"There is no frame {number}; there {(count == 1 ? "is only 1" : $"are {count}")}."
        );

    /// <summary>The frames from the first number to the last, as far as there are any.</summary>
    /// <exception cref="UnsmearException">The needed one is missing.</exception>
    public static List<ClipFrame> Stretch(IEnumerable<ClipFrame> frames, int first, int needed, int last)
    {
        (var stretch, int count) = (new List<ClipFrame>(), 0);
        foreach (ClipFrame frame in frames.Take(needed < 1 ? 0 : last))
        {
            stretch.AddRange(++count >= first ? [frame] : []);
        }

        return needed < 1 || count < needed ? throw Missing(needed, count) : stretch;
    }

    /// <summary>A frame that a function gives.</summary>
    internal sealed record Stored(int Number, double Moment, Func<Picture> Reader) : ClipFrame(Number, Moment)
    {
        public override Picture Read() => Reader();
    }
}
