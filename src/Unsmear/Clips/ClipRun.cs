using Unsmear.Estimation;
using Unsmear.Imaging;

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
        (CancellationToken token, var started) = (stop.Token, new Queue<(Task<TResult> Result, Plan<TFrame> Plan)>());
        try
        {
            using IEnumerator<Plan<TFrame>> plans = Plans(frames, options, token).GetEnumerator();
            while (true)
            {
                while (started.Count < (options.FramesAtOnce ?? Environment.ProcessorCount + 1) && plans.MoveNext())
                {
                    Plan<TFrame> plan = plans.Current;
                    started.Enqueue((Task.Run(() => Done(plan), token), plan));
                }

                if (!started.TryDequeue(out (Task<TResult> Result, Plan<TFrame> Plan) first))
                {
                    yield break;
                }

                TResult result = first.Result.GetAwaiter().GetResult();
                first.Plan.Case?.ForgetEarlier();
                yield return result;
            }
        }
        finally
        {
            stop.Cancel();
        }

        TResult Done(Plan<TFrame> plan)
        {
            using Recycling scope = Recycling.Open();
            using Work.Limit limit = Work.Within(options.CoresOfAFrame);
            return job(plan.Frame, plan.Request(options), token);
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
        long first = options.Sequence ? (((number - 1) / stretch) - 1) * stretch + 1 : (long)number - reach;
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
        return (plan.Frame.Read(), plan.Request(options));
    }

    private static IEnumerable<Plan<T>> Plans<T>(
        IEnumerable<T> frames,
        RestoreOptions options,
        CancellationToken cancellation
    )
        where T : ClipFrame =>
        options.Sequence ? InStretches(frames, options, cancellation)
        : FrameSearch.Suits(options) ? AmongNeighbours(frames, options, cancellation)
        : frames.Select(frame => new Plan<T>(frame, () => null));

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
            waiting.Enqueue(new Plan<T>(frame, own.Selection, own));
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

    private static IEnumerable<Plan<T>> InStretches<T>(
        IEnumerable<T> frames,
        RestoreOptions options,
        CancellationToken cancellation
    )
        where T : ClipFrame
    {
        var waiting = new List<T>();
        foreach (T? frame in frames.Append(null))
        {
            waiting.AddRange(frame is null ? [] : [frame]);
            List<T> stretch = waiting[
                ..(
                    frame is null ? waiting.Count
                    : waiting.Count == SequenceSearch.Lookahead ? SequenceSearch.Stretch
                    : 0
                )
            ];
            waiting.RemoveRange(0, stretch.Count);
            var blurs = new Lazy<BlurEstimate?[]>(() =>
                SequenceSearch.Follow(stretch.Count, i => Sample(stretch[i]), options, cancellation)
            );
            foreach ((int index, T each) in stretch.Index())
            {
                yield return new Plan<T>(each, () => blurs.Value[index]);
            }
        }

        FrameSample Sample(T frame)
        {
            using Recycling scope = Recycling.Open();
            return SequenceSearch.Sample(frame.Read(), options);
        }
    }

    private sealed record Plan<T>(T Frame, Func<BlurEstimate?> Blur, FrameSearch? Case = null)
    {
        public Request Request(RestoreOptions options) =>
            new(options) { Settling = new(Blur), Borrowing = Case?.Lenders() };
    }
}
