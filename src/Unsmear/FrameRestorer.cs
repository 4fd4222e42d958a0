using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Unsmear.Estimation;
using Unsmear.Planning;

namespace Unsmear;

/// <summary>A restored frame of a live source.</summary>
/// <param name="Number">Its place in the source, from 1.</param>
/// <param name="Restoration">The result.</param>
/// <param name="Dropped">How many frames have been dropped so far.</param>
public sealed record LiveFrame(long Number, Restoration Restoration, long Dropped);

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
        try
        {
            IEnumerable<Picture> source = frames.ToBlockingEnumerable(stop.Token);
            await foreach (
                Restoration result in RestoreAsync(source, options ?? new RestoreOptions(), false, stop.Token)
                    .ConfigureAwait(false)
            )
            {
                yield return result;
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }

    /// <summary>
    /// The same for a live source, which cannot wait. Frames are taken as they come, and one that has not been begun
    /// when the next arrives is dropped.
    /// </summary>
    /// <param name="frames">
    /// The frames. Each must stay unchanged until its result, or a later one, has been taken.
    /// </param>
    /// <param name="options">What is known already, and how to restore; null to find everything.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">
    /// The options do not fit a frame. The frames before it have been delivered or dropped.
    /// </exception>
    public static async IAsyncEnumerable<LiveFrame> RestoreLiveAsync(
        IAsyncEnumerable<Picture> frames,
        RestoreOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(frames);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var latest = Channel.CreateBounded<(long Number, Picture Frame)>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest }
        );
        CancellationToken token = stop.Token;
        _ = Task.Run(() => KeepLatest(frames, latest.Writer, token), CancellationToken.None);
        (options, long delivered, BlurEstimate? standing) = (options ?? new RestoreOptions(), 0, null);
        try
        {
            await foreach (
                (long number, Picture frame) in latest.Reader.ReadAllAsync(cancellation).ConfigureAwait(false)
            )
            {
                // One frame at a time gets all the cores, so that its result is as fresh as can be.
                var request = new Request(options) { Settled = standing };
                Restoration result = await Task.Run(() => Restorer.Run(frame, request, null, token), token)
                    .ConfigureAwait(false);
                standing = options.Sequence ? SequenceSearch.StandingAfter(standing, result.Estimate) : null;
                yield return new LiveFrame(number, result, number - ++delivered);
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }

    /// <summary>
    /// The restored frames of a source that blocks. Where frames are spent, each result may take its frame's place, in
    /// the frame's own samples.
    /// </summary>
    internal static IAsyncEnumerable<Restoration> RestoreAsync(
        IEnumerable<Picture> frames,
        RestoreOptions options,
        bool spendsFrames,
        CancellationToken cancellation
    ) =>
        FrameScheduler
            .For(options)
            .RunAsync(
                FrameRequests.Along(frames, frame => frame, frame => frame, options, hasLeads: true, cancellation),
                (each, stop) =>
                {
                    using Work.Limit limit = Work.Within(options.CoresOfAFrame);
                    Request request = each.Request with { OverwritesInput = spendsFrames, RoundsResult = spendsFrames };
                    return Restorer.Run(each.Frame, request, null, stop);
                },
                cancellation
            );

    private static async Task KeepLatest(
        IAsyncEnumerable<Picture> frames,
        ChannelWriter<(long, Picture)> latest,
        CancellationToken cancellation
    )
    {
        try
        {
            long number = 0;
            await foreach (Picture frame in frames.WithCancellation(cancellation).ConfigureAwait(false))
            {
                cancellation.ThrowIfCancellationRequested();
                latest.TryWrite((++number, frame));
            }

            latest.Complete();
        }
        catch (Exception error)
        {
            latest.Complete(error);
        }
    }
}
