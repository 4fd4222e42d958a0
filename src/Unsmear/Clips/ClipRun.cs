using Unsmear.Estimation;
using Unsmear.Imaging;
using Unsmear.Planning;

namespace Unsmear.Clips;

/// <summary>
/// Takes a clip's frames through a job, several at a time, each with what its neighbours settle for it.
/// </summary>
internal static class ClipRun
{
    /// <summary>The job's results in the frames' order. Frames are asked for only as results are taken.</summary>
    public static IEnumerable<TResult> Each<TFrame, TResult>(
        IEnumerable<TFrame> frames,
        RestoreOptions options,
        Func<TFrame, Request, CancellationToken, TResult> job,
        CancellationToken cancellation
    )
        where TFrame : ClipFrame
    {
        options.Check();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using IEnumerator<(TResult Result, FrameSearch? Search)> results = FrameScheduler
            .For(options)
            .Run(Plans(frames, options, stop.Token), Done, stop.Token)
            .GetEnumerator();
        try
        {
            while (results.MoveNext())
            {
                results.Current.Search?.ForgetEarlier();
                yield return results.Current.Result;
            }
        }
        finally
        {
            // The searches hold this token, and must stop before the scheduler waits for them.
            stop.Cancel();
        }

        (TResult, FrameSearch?) Done(Plan<TFrame> plan, CancellationToken token)
        {
            using Recycling scope = Recycling.Open();
            using Work.Limit limit = Work.Within(options.CoresOfAFrame);
            return (job(plan.Frame, plan.Request, token), plan.Search);
        }
    }

    /// <summary>One frame, and what its neighbours settle for it.</summary>
    public static (Picture Frame, Request Request) One(
        IEnumerable<ClipFrame> frames,
        int number,
        FrameSet? named,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        options.Check();
        (int reach, long stretch) = (FrameSearch.Suits(options) ? FrameSearch.Reach : 0, SequenceSearch.Stretch);
        long first = options.Sequence ? ((((number - 1) / stretch) - 1) * stretch) + 1 : (long)number - reach;
        long last = (long)number + (options.Sequence ? SequenceSearch.Lookahead : reach);
        List<ClipFrame> near = ClipFrame.Stretch(
            frames,
            (int)Math.Max(first, 1),
            number,
            (int)Math.Min(last, int.MaxValue)
        );
        Plan<ClipFrame> plan = Plans(
                near.Where(each => each.Number == number || named?.Contains(each.Number) != false),
                options,
                cancellation
            )
            .ToList()
            .Single(each => each.Frame.Number == number);

        // Alone, the frame would only be its own calibration frame, and so be analysed twice.
        return (plan.Frame.Read(), options.Sequence ? plan.Request : plan.Request with { CalibrationFrame = null });
    }

    private static IEnumerable<Plan<T>> Plans<T>(
        IEnumerable<T> frames,
        RestoreOptions options,
        CancellationToken cancellation
    )
        where T : ClipFrame =>
        !options.Sequence && FrameSearch.Suits(options)
            ? AmongNeighbours(frames, options, cancellation)
            : FrameRequests
                .Along(
                    frames,
                    frame => frame.Read(),
                    frame => frame.ReadForFilter(),
                    options,
                    hasLeads: false,
                    cancellation
                )
                .Select(each => new Plan<T>(each.Frame, each.Request, null));

    private static IEnumerable<Plan<T>> AmongNeighbours<T>(
        IEnumerable<T> frames,
        RestoreOptions options,
        CancellationToken cancellation
    )
        where T : ClipFrame
    {
        (var waiting, FrameSearch? last) = (new Queue<Plan<T>>(), null);
        foreach (T frame in frames)
        {
            FrameSearch own = last = new FrameSearch(frame, last, options, cancellation);
            waiting.Enqueue(new Plan<T>(frame, new Request(options) { Settling = new(own.Selection) }, own));
            if (waiting.Count > FrameSearch.Reach)
            {
                yield return waiting.Dequeue();
            }
        }

        while (waiting.Count > 0)
        {
            yield return waiting.Dequeue();
        }
    }

    private sealed record Plan<T>(T Frame, Request Alone, FrameSearch? Search)
    {
        public Request Request => Alone with { Borrowing = Search?.Lenders() };
    }
}
