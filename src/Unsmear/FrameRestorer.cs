using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Unsmear.Estimation;

namespace Unsmear;

/// <summary>Restores frames as they arrive, several at a time.</summary>
public static class FrameRestorer
{
    /// <summary>
    /// The restored frames, in their order. Frames are asked for only as results are taken: about one for each core is
    /// in hand, and with <see cref="RestoreOptions.Sequence"/> up to 24 more.
    /// </summary>
    /// <param name="frames">The frames. Each must stay unchanged until its result has been taken.</param>
    /// <param name="options">What is known already, and how to restore; null to find everything.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">
    /// The options do not fit a frame. The frames before it have been delivered.
    /// </exception>
    public static async IAsyncEnumerable<Restoration> RestoreAsync(
        IAsyncEnumerable<Picture> frames,
        RestoreOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(frames);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var started = Channel.CreateBounded<Task<Restoration>>(options?.FramesAtOnce ?? Environment.ProcessorCount);
        CancellationToken token = stop.Token;
        _ = Task.Run(
            () => StartEach(frames, options ?? new RestoreOptions(), started.Writer, token),
            CancellationToken.None
        );
        try
        {
            await foreach (Task<Restoration> frame in started.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                yield return await frame.ConfigureAwait(false);
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }

    private static async Task StartEach(
        IAsyncEnumerable<Picture> frames,
        RestoreOptions options,
        ChannelWriter<Task<Restoration>> started,
        CancellationToken cancellation
    )
    {
        var waiting = new List<Picture>();
        try
        {
            try
            {
                await foreach (Picture frame in frames.WithCancellation(cancellation).ConfigureAwait(false))
                {
                    waiting.Add(frame);
                    await Start(
                            !options.Sequence ? 1
                            : waiting.Count == SequenceSearch.Lookahead ? SequenceSearch.Stretch
                            : 0
                        )
                        .ConfigureAwait(false);
                }
            }
            finally
            {
                // Frames that came before a broken one are still owed.
                await Start(waiting.Count).ConfigureAwait(false);
            }

            started.Complete();
        }
        catch (Exception error)
        {
            started.Complete(error);
        }

        async Task Start(int count)
        {
            List<Picture> stretch = waiting[..count];
            waiting.RemoveRange(0, count);
            BlurEstimate?[] followed = options.Sequence
                ? SequenceSearch.Follow(
                    [.. stretch.Select(frame => SequenceSearch.Sample(frame, options))],
                    options,
                    cancellation
                )
                : new BlurEstimate?[count];
            foreach ((Picture frame, BlurEstimate? blur) in stretch.Zip(followed))
            {
                await started.WaitToWriteAsync(cancellation).ConfigureAwait(false);
                started.TryWrite(
                    Task.Run(
                        () => Restorer.Run(frame, new Request(options) { Settled = blur }, null, cancellation),
                        cancellation
                    )
                );
            }
        }
    }
}
