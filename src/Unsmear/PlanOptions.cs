namespace Unsmear;

/// <summary>What a <see cref="FramePlan"/> knows of the sensor, and what it may take of the machine.</summary>
public sealed record PlanOptions
{
    /// <summary>The most threads that work on a frame, the caller's included; null for one on each core.</summary>
    public int? Threads
    {
        get;
        init => field = value is null or >= 1 ? value : throw new UnsmearException("`Threads` must be at least 1.");
    }

    /// <summary>
    /// The sample at which the sensor burns out, such as 4095 for 12 bits; null for the greatest that a sample holds,
    /// or 1 for floats. Results stop there.
    /// </summary>
    public double? WhiteLevel
    {
        get;
        init =>
            field = value is null or (> 1e-12 and < 1e12)
                ? value
                : throw new UnsmearException("`WhiteLevel` must be a number above 0.");
    }

    /// <summary>The standard deviation of the sensor's noise, in its own levels; null to measure it.</summary>
    public double? Noise
    {
        get;
        init =>
            field = value is null or (>= 0 and < 1e12)
                ? value
                : throw new UnsmearException("`Noise` must be a number of 0 or more.");
    }

    /// <summary>
    /// The time after which the best result so far is returned; null for no limit. That is the linear filter's once the
    /// blur is known, and before that the frame as it came. A stated blur always gets the linear filter.
    /// </summary>
    public TimeSpan? Budget
    {
        get;
        init =>
            field = value is null or { TotalDays: > 0 and < 1 }
                ? value
                : throw new UnsmearException("`Budget` must be more than no time, and less than a day.");
    }
}
