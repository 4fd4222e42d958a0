namespace Unsmear.Video;

/// <summary>
/// Gives each frame a time that is later than the last one's, and as near to its own stamp as can be.
/// </summary>
internal sealed class FrameClock(ClipFacts clip)
{
    // A stamp that goes back by more than this belongs to a clock that has begun anew.
    private const long Restart = 500_000_000;

    // A repeated stamp is put off by less than a frame, so that the next ones catch up with their own.
    private const double Delay = 0.6;

    private readonly long interval = (long)(1e9 / clip.Rate.Value);
    private long offset = -clip.Start;
    private long? lastStamp,
        last;

    /// <summary>When the last frame so far ends, in nanoseconds.</summary>
    public long End => last + interval ?? 0;

    /// <param name="stamp">The frame's own time, if it has one.</param>
    /// <param name="number">Its number.</param>
    public long Next(long? stamp, int number)
    {
        if (stamp < lastStamp - Restart)
        {
            offset = End - stamp.Value;
            clip.Flaws.Restarted(number);
        }

        lastStamp = stamp ?? lastStamp;
        last = stamp + offset <= last ? last + (long)(Delay * interval) : stamp + offset ?? End;
        return last!.Value;
    }
}
