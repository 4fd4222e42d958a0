using System.Runtime.ExceptionServices;

namespace Unsmear.Batch.Folders;

/// <summary>
/// Works on items with several threads, and delivers their results one at a time in the items' order.
/// </summary>
internal static class InOrder
{
    // How far the threads may run ahead of one slow item.
    private const int MostWaiting = 512;

    /// <summary>The first exception stops all threads at once, and is thrown again here.</summary>
    public static void Run<TItem, TResult>(
        IEnumerable<TItem> items,
        int threads,
        Func<TItem, CancellationToken, TResult> work,
        Action<TResult> deliver,
        CancellationToken cancellation
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var room = new SemaphoreSlim(MostWaiting + threads);
        using IEnumerator<(int Index, TItem Item)> source = items.Index().GetEnumerator();
        var waiting = new Dictionary<int, TResult>();
        ExceptionDispatchInfo? failure = null;
        int next = 0;
        Thread[] helpers = [.. Enumerable.Range(1, threads - 1).Select(_ => new Thread(Drain) { IsBackground = true })];
        Array.ForEach(helpers, helper => helper.Start());
        Drain();
        Array.ForEach(helpers, helper => helper.Join());
        failure?.Throw();

        void Drain()
        {
            try
            {
                while (Take() is var (index, item))
                {
                    TResult result = work(item, stop.Token);
                    lock (waiting)
                    {
                        for (waiting[index] = result; waiting.Remove(next, out TResult? ready); next++, room.Release())
                        {
                            deliver(ready);
                        }
                    }
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                stop.Cancel();
            }
        }

        (int, TItem)? Take()
        {
            room.Wait(stop.Token);
            lock (source)
            {
                return source.MoveNext() ? source.Current : null;
            }
        }
    }
}
