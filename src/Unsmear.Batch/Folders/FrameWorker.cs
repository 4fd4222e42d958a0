using Unsmear.Estimation;
using Unsmear.Planning;

namespace Unsmear.Batch.Folders;

/// <summary>
/// Reads and restores frames for several threads at once, within a bound on the pixels that are in hand.
/// </summary>
internal sealed class FrameWorker(int threads)
{
    // About a gigabyte of colour frames with their results. A larger frame runs alone.
    private const long MostPixels = 32_000_000;

    private readonly object gate = new();
    private readonly Cores cores = new(threads);

    // Held here, so that the collector leaves it between frames.
    private readonly BlockPool pool = BlockPool.Shared;
    private readonly RecentlyUsed<Request> calibrations = new(4 * threads);
    private readonly RecentlyUsed<Lazy<Anchor?>> leads = new(4 * threads);
    private long pixels;
    private int working;

    /// <summary>The request for one file, or for each of a sequence's stretch.</summary>
    /// <param name="inputs">The files.</param>
    /// <param name="earlier">What <see cref="BatchPlan.EarlierThan"/> named for them.</param>
    /// <param name="options">How to restore.</param>
    /// <param name="pixelLimit">The most pixels to accept.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Request[] RequestsFor(
        string[] inputs,
        string? earlier,
        RestoreOptions options,
        long? pixelLimit,
        CancellationToken cancellation
    )
    {
        earlier ??= inputs[0];
        if (!options.Sequence && CalibrationFrame.Suits(options))
        {
            Request request = calibrations.Get(Key(earlier), () =>
                FrameRequests.Of(1, _ => Read(earlier), () => Read(earlier), null, options, CancellationToken.None)[0]
            );
            return Array.ConvertAll(inputs, _ => request);
        }

        Lazy<Anchor?>? lead = options.Sequence
            ? leads.Get(Key(earlier), () => FrameRequests.Lead(() => Read(earlier), options))
            : null;
        return FrameRequests.Of(
            inputs.Length,
            i => Read(inputs[i]),
            () => Read(inputs[0]),
            lead,
            options,
            cancellation
        );

        Picture Read(string input) => PictureFile.Read(input, pixelLimit).Picture;

        object Key(string input) => (input, Stamps.OfFile(input), options, pixelLimit);
    }

    /// <param name="frame">The file, and its output.</param>
    /// <param name="request">How to restore it.</param>
    /// <param name="pixelLimit">The most pixels to accept.</param>
    /// <param name="crowded">
    /// Whether the other threads have frames of their own, so that this one should not ask for their help.
    /// </param>
    /// <param name="save">Writes the result, which is gone once this returns.</param>
    /// <param name="cancellation">Stops the work.</param>
    public PageResult[] Restore(
        Frame frame,
        Request request,
        long? pixelLimit,
        bool crowded,
        Action<PictureFile, PageResult[]> save,
        CancellationToken cancellation
    )
    {
        long held = 0;
        bool hasCore = false;
        using Recycling scope = Recycling.Open();
        try
        {
            TakeCore();
            PictureFile file = Work.Alone(() =>
                PictureFile.Read(frame.Input, new PixelBudget(pixelLimit, more => held += Admit(more, held)))
            );
            using Work.Limit limit = Work.Within(crowded && held * threads <= MostPixels ? Cores.One : cores);
            return Finish();

            PageResult[] Finish()
            {
                (PictureFile result, PageResult[] pages) = FileRestorer.Restore(
                    file,
                    Formats.OfName(frame.Output)!.Value,
                    request with
                    {
                        OverwritesInput = true,
                    },
                    null,
                    cancellation
                );
                cancellation.ThrowIfCancellationRequested();
                LeaveCore();
                save(result, pages);
                return pages;
            }
        }
        finally
        {
            LeaveCore();
            GC.KeepAlive(pool);
            lock (gate)
            {
                pixels -= held;
                Monitor.PulseAll(gate);
            }
        }

        // A worker has more threads than cores, so that others compute while one waits for the disk.
        void TakeCore()
        {
            lock (gate)
            {
                while (working == threads)
                {
                    Monitor.Wait(gate);
                }

                (working, hasCore) = (working + 1, true);
                cores.AddCallers(1);
            }

            cancellation.ThrowIfCancellationRequested();
        }

        void LeaveCore()
        {
            lock (gate)
            {
                cores.AddCallers(hasCore ? -1 : 0);
                (working, hasCore) = (working - (hasCore ? 1 : 0), false);
                Monitor.PulseAll(gate);
            }
        }
    }

    // Only a frame's first page waits, or two frames could wait for each other.
    private long Admit(long more, long held)
    {
        lock (gate)
        {
            while (held == 0 && pixels > 0 && pixels + more > MostPixels)
            {
                cores.AddCallers(-1);
                Monitor.Wait(gate);
                cores.AddCallers(1);
            }

            pixels += more;
            return more;
        }
    }
}
