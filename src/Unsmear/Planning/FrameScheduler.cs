using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Unsmear.Planning;

/// <summary>
/// Works on frames with several threads, and gives their results in the frames' order. Frames are asked for only as
/// results are taken. An error, in a frame or in its source, comes after the results of all frames before it.
/// </summary>
/// <param name="threads">How many frames to work on at once.</param>
/// <param name="ahead">How many more may be finished and wait for their turn.</param>
internal sealed class FrameScheduler(int threads, int ahead)
{
    /// <summary>The one for frames whose pixels wait with their results.</summary>
    public static FrameScheduler For(RestoreOptions options) =>
        new(options.FramesAtOnce ?? Environment.ProcessorCount, ahead: 1);

    /// <summary>The results. Once they end or are given up, no thread is at work or in the source any more.</summary>
    public IEnumerable<TResult> Run<TFrame, TResult>(
        IEnumerable<TFrame> frames,
        Func<TFrame, CancellationToken, TResult> work,
        CancellationToken cancellation
    ) => Results(frames, work, awaitsThreads: true, cancellation).ToBlockingEnumerable(CancellationToken.None);

    /// <summary>The same for a source that may never answer, and so is not waited for.</summary>
    public IAsyncEnumerable<TResult> RunAsync<TFrame, TResult>(
        IEnumerable<TFrame> frames,
        Func<TFrame, CancellationToken, TResult> work,
        CancellationToken cancellation
    ) => Results(frames, work, awaitsThreads: false, cancellation);

    private async IAsyncEnumerable<TResult> Results<TFrame, TResult>(
        IEnumerable<TFrame> frames,
        Func<TFrame, CancellationToken, TResult> work,
        bool awaitsThreads,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var crew = new Crew<TFrame, TResult>(frames.GetEnumerator(), work, threads + ahead, stop.Token);
        Task ended = crew.RunAsync(threads);
        try
        {
            await foreach (Task<TResult> result in crew.Begun.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                yield return await result.ConfigureAwait(false);
                crew.MakeRoom();
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await (awaitsThreads ? ended : Task.CompletedTask).ConfigureAwait(false);
        }
    }

    private sealed class Crew<TFrame, TResult>
    {
        private readonly Channel<Task<TResult>> begun = Channel.CreateUnbounded<Task<TResult>>();
        private readonly IEnumerator<TFrame> source;
        private readonly Func<TFrame, CancellationToken, TResult> work;
        private readonly CancellationToken stop;
        private readonly Lock reading = new();
        private readonly object gate = new();
        private int room;
        private bool isOver;

        public Crew(
            IEnumerator<TFrame> source,
            Func<TFrame, CancellationToken, TResult> work,
            int room,
            CancellationToken stop
        )
        {
            (this.source, this.work, this.room, this.stop) = (source, work, room, stop);
            stop.Register(() => End(null));
        }

        public ChannelReader<Task<TResult>> Begun => begun.Reader;

        public async Task RunAsync(int threads)
        {
            using (source)
            {
                await Task.WhenAll(Enumerable.Range(0, threads).Select(_ => OnThread(Drain))).ConfigureAwait(false);
            }

            static Task OnThread(Action job) =>
                Task.Factory.StartNew(
                    job,
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
        }

        public void MakeRoom()
        {
            lock (gate)
            {
                room++;
                Monitor.Pulse(gate);
            }
        }

        private void Drain()
        {
            while (DoNext()) { }
        }

        private bool DoNext()
        {
            var result = new TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously);
            TFrame frame;
            lock (reading)
            {
                try
                {
                    if (!TakeRoom() || !source.MoveNext())
                    {
                        return End(null);
                    }
                }
                catch (Exception error)
                {
                    return End(error);
                }

                frame = source.Current;
                if (!begun.Writer.TryWrite(result.Task))
                {
                    return false;
                }
            }

            try
            {
                result.SetResult(work(frame, stop));
                return true;
            }
            catch (Exception error)
            {
                result.SetException(error);
                return End(null);
            }
        }

        private bool TakeRoom()
        {
            lock (gate)
            {
                while (room == 0 && !isOver)
                {
                    Monitor.Wait(gate);
                }

                room--;
                return !isOver;
            }
        }

        // A run that was stopped must not pass for one that is complete.
        private bool End(Exception? error)
        {
            lock (gate)
            {
                begun.Writer.TryComplete(stop.IsCancellationRequested ? new OperationCanceledException(stop) : error);
                isOver = true;
                Monitor.PulseAll(gate);
                return false;
            }
        }
    }
}
