using Unsmear.Planning;

namespace Unsmear.Batch.Folders;

/// <summary>
/// Runs a batch on this machine. Each thread takes a frame from reading to writing, so the three overlap across
/// threads.
/// </summary>
internal static class LocalRun
{
    // How far the threads may run ahead of one slow frame.
    private const int MostWaiting = 512;

    /// <param name="plan">The batch.</param>
    /// <param name="threads">How many frames to work on at once.</param>
    /// <param name="deliver">Told each frame's result, in order, those finished earlier included.</param>
    /// <param name="cancellation">Stops the work; a later run goes on from there.</param>
    public static void Run(BatchPlan plan, int threads, Action<FrameResult> deliver, CancellationToken cancellation)
    {
        using OutputFolder? folder = plan.Frames.OutputFolder is { } root ? new OutputFolder(root, plan.Options) : null;
        using Journal? journal = folder?.Recover();
        folder?.Claim(plan.Overwrite);
        var worker = new FrameWorker(threads);
        foreach (
            FrameResult[] results in new FrameScheduler(threads, MostWaiting).Run(
                plan.Frames.Stretches(plan.Options.Sequence),
                RunStretch,
                cancellation
            )
        )
        {
            Array.ForEach(results, deliver);
        }

        FrameResult[] RunStretch(Range stretch, CancellationToken stop)
        {
            PlannedFrame[] frames = plan.Look(stretch, folder, journal);
            bool crowded = stretch.End.Value + (threads * frames.Length) <= plan.Frames.Count;
            string[] inputs = [.. frames.Select(each => each.Frame.Input)];
            var requests = new Lazy<Request[]>(() =>
                worker.RequestsFor(inputs, plan.EarlierThan(stretch), plan.Options, plan.PixelLimit, stop)
            );
            return
            [
                .. frames.Select(
                    (each, i) =>
                        each.Settled
                        ?? Recorded(
                            each,
                            FrameResult.Attempt(each.Frame, () =>
                                new FrameResult(
                                    each.Frame,
                                    worker.Restore(
                                        each.Frame,
                                        requests.Value[i],
                                        plan.PixelLimit,
                                        crowded,
                                        (result, pages) => Save(each, result, pages),
                                        stop
                                    )
                                )
                                {
                                    Before = each.Standing,
                                }
                            )
                        )
                ),
            ];
        }

        void Save(PlannedFrame each, PictureFile result, PageResult[] pages)
        {
            if (folder is null)
            {
                result.Write(each.Frame.Output, plan.Overwrite);
            }
            else
            {
                folder.Place(each.Name, each.Mark, result, pages);
            }
        }

        FrameResult Recorded(PlannedFrame each, FrameResult result)
        {
            if (result.Error is not null)
            {
                folder?.RecordFailure(each.Name, result.Error);
            }

            return result;
        }
    }
}
