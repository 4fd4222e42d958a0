using System.Runtime.ExceptionServices;
using Unsmear.Estimation;

namespace Unsmear.Planning;

/// <summary>
/// What frames from one camera settle for each other: a sequence's smear, and one frame's noise and light. The
/// work is done when a request is first used.
/// </summary>
internal static class FrameRequests
{
    /// <summary>The requests for one stretch of frames.</summary>
    /// <param name="count">How many frames it has.</param>
    /// <param name="read">Gives a frame.</param>
    /// <param name="readForFilter">Gives the first, as the linear filter will get it.</param>
    /// <param name="lead">Gives the smear that the lead frame of a sequence showed.</param>
    /// <param name="options">What was stated.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Request[] Of(
        int count,
        Func<int, Picture> read,
        Func<Picture> readForFilter,
        Lazy<Anchor?>? lead,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        var blurs = new Lazy<BlurEstimate?[]>(() =>
            options.Sequence
                ? SequenceSearch.Follow(count, i => Sample(() => read(i), options), options, cancellation, lead)
                : new BlurEstimate?[count]
        );
        CalibrationFrame? calibration = CalibrationFrame.Suits(options)
            ? new CalibrationFrame(readForFilter, options, () => blurs.Value[0])
            : null;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new Request(options)
                {
                    Settling = new(() => blurs.Value[i]),
                    CalibrationFrame = calibration,
                }),
        ];
    }

    /// <summary>
    /// The place of the frame whose findings another shares: a sequence's lead, a <see cref="CalibrationFrame"/>, or
    /// else its own.
    /// </summary>
    public static int LeadOf(int index, RestoreOptions options) =>
        options.Sequence ? index - (index % SequenceSearch.LeadEvery)
        : CalibrationFrame.Suits(options) ? index - (index % SequenceSearch.Stretch)
        : index;

    /// <summary>What one frame of a sequence shows, for the stretches up to the next lead.</summary>
    public static Lazy<Anchor?> Lead(Func<Picture> read, RestoreOptions options) =>
        new(() => SequenceSearch.Lead(Sample(read, options), options, CancellationToken.None));

    /// <summary>Each frame of a stream with its request. Only a sequence's frames wait for later ones.</summary>
    /// <param name="frames">The frames.</param>
    /// <param name="read">Gives a frame's picture.</param>
    /// <param name="readForFilter">Gives it as the linear filter will get it.</param>
    /// <param name="options">What was stated.</param>
    /// <param name="hasLeads">Whether a stretch may depend on a frame far before it.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static IEnumerable<(T Frame, Request Request)> Along<T>(
        IEnumerable<T> frames,
        Func<T, Picture> read,
        Func<T, Picture> readForFilter,
        RestoreOptions options,
        bool hasLeads,
        CancellationToken cancellation
    )
    {
        (int count, Lazy<Anchor?>? lead, Request[] requests) = (0, null, []);
        foreach (List<T> stretch in options.Sequence ? Stretches(frames) : frames.Select(frame => (List<T>)[frame]))
        {
            if (options.Sequence && hasLeads && LeadOf(count, options) == count && stretch.Count > 0)
            {
                // The frame's result may have taken its place by the time that this is needed.
                FrameSample? sample = Sample(() => read(stretch[0]), options);
                lead = new(() => SequenceSearch.Lead(sample, options, cancellation));
            }

            if (count % SequenceSearch.Stretch == 0)
            {
                requests = Of(
                    stretch.Count,
                    i => read(stretch[i]),
                    () => readForFilter(stretch[0]),
                    lead,
                    options,
                    cancellation
                );
            }

            count += stretch.Count;
            foreach ((T, Request) each in stretch.Zip(requests))
            {
                yield return each;
            }
        }
    }

    private static FrameSample? Sample(Func<Picture> read, RestoreOptions options)
    {
        using Recycling scope = Recycling.Open();
        try
        {
            return SequenceSearch.Sample(read(), options);
        }
        catch (UnsmearException)
        {
            // The frame reports this itself, when its turn comes.
            return null;
        }
    }

    // Frames that came before a broken one are still owed.
    private static IEnumerable<List<T>> Stretches<T>(IEnumerable<T> frames)
    {
        using IEnumerator<T> source = frames.GetEnumerator();
        (var waiting, ExceptionDispatchInfo? failure) = (new List<T>(), null);
        while (HasNext())
        {
            waiting.Add(source.Current);
            if (waiting.Count == SequenceSearch.Lookahead)
            {
                yield return waiting[..SequenceSearch.Stretch];
                waiting = waiting[SequenceSearch.Stretch..];
            }
        }

        yield return waiting;
        failure?.Throw();

        bool HasNext()
        {
            try
            {
                return source.MoveNext();
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
                return false;
            }
        }
    }
}
