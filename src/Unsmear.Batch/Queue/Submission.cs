using Unsmear.Batch.Folders;

namespace Unsmear.Batch.Queue;

/// <summary>
/// A batch on its way through the queue. The output folder's journals, which the workers write, say what is done.
/// </summary>
internal sealed class Submission : IDisposable
{
    private const int InFlight = 64,
        Rounds = 4;

    private readonly BatchPlan plan;
    private readonly WorkQueue queue;
    private readonly OutputFolder folder;
    private readonly Journal journal;
    private readonly Standing[] before;

    public Submission(BatchPlan plan, WorkQueue queue)
    {
        (this.plan, this.queue, before) = (plan, queue, new Standing[plan.Frames.Count]);
        string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(plan.Frames.OutputFolder!));

        // Changing the options needs the folder alone; adding to a batch does not.
        if (OutputFolder.OptionsIn(root) != OptionsJson.Format(plan.Options))
        {
            using var alone = new OutputFolder(root, plan.Options);
            alone.Recover().Dispose();
            alone.Claim(plan.Overwrite);
        }

        folder = new OutputFolder(root, plan.Options, worker: "submit");
        journal = new Journal(folder);
    }

    /// <summary>The frames that the workers have to do.</summary>
    public int Missing { get; private set; }

    /// <summary>
    /// Queues what is missing, shows the caller each frame that needs or allows no work, and returns the number of
    /// frames that were not queued before.
    /// </summary>
    public async Task<int> SubmitAsync(Action<FrameResult> settled, CancellationToken cancellation)
    {
        if ((await queue.RisksAsync(cancellation)).Losing is [string risk, ..])
        {
            throw new UnsmearException($"Nothing was queued. {risk}");
        }

        journal.Update();
        await queue.StateAsync(cancellation);
        await queue.ForgetFailuresAsync(folder.Root, cancellation);
        return await AddAsync(Stretches().Select(Noted), cancellation);

        (Range, PlannedFrame[]) Noted((Range Stretch, PlannedFrame[] Frames) each)
        {
            Array.ConvertAll(each.Frames, frame => frame.Standing).CopyTo(before, each.Stretch.Start.Value);
            each.Frames.Select(frame => frame.Settled).OfType<FrameResult>().ToList().ForEach(settled);
            Missing += each.Frames.Count(frame => frame.Settled is null);
            return each;
        }
    }

    /// <summary>Waits for the workers, then delivers every frame's result in order, as a local run does.</summary>
    public async Task WaitAsync(Action<int> progress, Action<FrameResult> deliver, CancellationToken cancellation)
    {
        Dictionary<string, string> errors = [];
        int done = 0;
        for (int round = 1, open = Missing; open > 0; round++)
        {
            QueueState state = await queue.StateAsync(cancellation);
            for (
                ulong last = state.Last;
                state.Waiting + state.Running > 0 && state.DoneUpTo < last;
                state = await queue.StateAsync(cancellation)
            )
            {
                await Task.Delay(100, cancellation);
                journal.Update(_ => done++);
                progress(Math.Min(done, Missing));
            }

            journal.Update();
            errors = await queue
                .FailuresAsync(folder.Root, cancellation)
                .ToDictionaryAsync(failure => failure.Input, failure => failure.Error, cancellationToken: cancellation);

            // The folder has the last word: whatever is neither there nor set aside is queued again.
            open = 0;
            await AddAsync(
                round == Rounds ? [] : Stretches().Where(each => each.Frames.Any(IsOpen) && ++open > 0),
                cancellation
            );
        }

        BatchPlan afterwards = plan with { WantsEarlierResults = true };
        foreach (
            (int index, PlannedFrame each) in plan
                .Frames.Stretches(plan.Options.Sequence)
                .SelectMany(stretch => afterwards.Look(stretch, folder, journal))
                .Index()
        )
        {
            cancellation.ThrowIfCancellationRequested();
            deliver(
                (
                    each.Settled
                    ?? FrameResult.Failed(
                        each.Frame,
                        errors.GetValueOrDefault(
                            Path.GetFullPath(each.Frame.Input),
                            "It keeps changing, or its job was lost; submit it again."
                        )
                    )
                ) with
                {
                    Before = before[index],
                }
            );
        }

        bool IsOpen(PlannedFrame each) =>
            each.Settled is null && !errors.ContainsKey(Path.GetFullPath(each.Frame.Input));
    }

    public void Dispose()
    {
        journal.Dispose();
        folder.Dispose();
    }

    private IEnumerable<(Range Stretch, PlannedFrame[] Frames)> Stretches() =>
        plan.Frames.Stretches(plan.Options.Sequence).Select(stretch => (stretch, plan.Look(stretch, folder, journal)));

    // The number of frames that were not queued before.
    private async Task<int> AddAsync(
        IEnumerable<(Range Stretch, PlannedFrame[] Frames)> stretches,
        CancellationToken cancellation
    )
    {
        int added = 0;
        IEnumerable<Job> jobs = stretches
            .Where(each => each.Frames.Any(frame => frame.Settled is null))
            .Select(each => JobOf(each.Stretch, each.Frames));
        await Parallel.ForEachAsync(
            jobs,
            new ParallelOptions { MaxDegreeOfParallelism = InFlight, CancellationToken = cancellation },
            async (job, stop) =>
                Interlocked.Add(
                    ref added,
                    await queue.AddAsync(job, stop) ? job.Frames.Count(frame => frame.Name is not null) : 0
                )
        );
        return added;
    }

    private Job JobOf(Range stretch, PlannedFrame[] frames) =>
        new(
            folder.Root,
            folder.OptionsStamp,
            folder.OptionsText.Length <= Job.LongestOptions ? folder.OptionsText : null,
            plan.PixelLimit,
            [
                .. frames.Select(each => new JobFrame(
                    Path.GetFullPath(each.Frame.Input),
                    each.Settled is null ? each.Name : null,
                    each.Standing == Standing.Missing ? null : Stamps.OfFile(each.Frame.Output)
                )),
            ]
        )
        {
            Needs = Job.NeededFor(plan.Options),
            Earlier = plan.EarlierThan(stretch) is { } input ? Path.GetFullPath(input) : null,
        };
}
