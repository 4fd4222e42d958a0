using System.Runtime.ExceptionServices;

namespace Unsmear.Numerics;

/// <summary>
/// Spreads independent items over the cores. A loop within another gets only cores that are idle. Sums are added in the
/// items' order, so that no result depends on the number of threads.
/// </summary>
internal static class Work
{
    // Handing out fewer pixels than this costs more than it saves.
    private const int PixelsPerShare = 1 << 15;

    [ThreadStatic]
    private static Standing standing;

    /// <summary>How many threads a loop that starts here can count on.</summary>
    public static int Threads => standing.IsInLoop ? 1 : standing.Cores.Free;

    /// <summary>Whether a loop that starts here would get help. Within another, that comes as cores finish.</summary>
    public static bool HasIdleCore => Idle > 0;

    private static int Idle => standing.IsInLoop ? standing.Cores.Idle : Threads - 1;

    public static void Each(int count, Action<int> item) => Each(count, item, static (item, i) => item(i));

    /// <summary>A loop that allocates nothing, if its body is static. Items are begun in their order.</summary>
    public static void Each<TState>(int count, TState state, Action<TState, int> item)
    {
        int idle = Idle;
        if (count > 1 && idle > 0)
        {
            Loop<TState>.Run(count, state, item, Math.Min(idle, count - 1));
            return;
        }

        for (int i = 0; i < count; i++)
        {
            item(state, i);
        }
    }

    public static T[] Select<T>(int count, Func<int, T> item)
    {
        var results = new T[count];
        Each(count, i => results[i] = item(i));
        return results;
    }

    public static void Rows(Plane shape, Action<int> row) => Rows(shape.Width, shape.Height, row);

    public static void Rows(int width, int height, Action<int> row)
    {
        int share = Math.Max(1, PixelsPerShare / width);
        Each((height + share - 1) / share, (row, share, height), static (loop, index) =>
        {
            for (int y = index * loop.share; y < Math.Min(loop.height, (index + 1) * loop.share); y++)
            {
                loop.row(y);
            }
        });
    }

    public static void Rows<TState>(int width, int height, TState state, Action<TState, int> row)
    {
        int share = Math.Max(1, PixelsPerShare / width);
        Each((height + share - 1) / share, (state, row, share, height), static (loop, index) =>
        {
            for (int y = index * loop.share; y < Math.Min(loop.height, (index + 1) * loop.share); y++)
            {
                loop.row(loop.state, y);
            }
        });
    }

    public static double SumRows(Plane shape, Func<int, double> row)
    {
        var sums = new double[shape.Height];
        Rows(shape, y => sums[y] = row(y));
        return sums.Sum();
    }

    /// <summary>Runs on the calling thread alone, loops within included.</summary>
    public static T Alone<T>(Func<T> job)
    {
        using Limit alone = Within(Cores.One);
        return job();
    }

    /// <summary>Keeps this thread's loops to these cores until the result is disposed.</summary>
    public static Limit Within(Cores cores) => new(cores);

    public readonly ref struct Limit
    {
        private readonly Standing before = standing;

        public Limit(Cores cores) => standing = new Standing(cores, IsInLoop: false);

        public void Dispose() => standing = before;
    }

    private readonly record struct Standing(Cores? Own, bool IsInLoop)
    {
        public Cores Cores => Own ?? Cores.All;
    }

    // A helper may arrive after the last item is done, so a loop is used again only once all have left it.
    private sealed class Loop<TState> : IThreadPoolWorkItem
    {
        private static readonly Stack<Loop<TState>> Spare = new();

        private readonly object done = new();
        private (int Count, TState State, Action<TState, int> Item, Recycling? Scope, Cores Cores) job;
        private int next,
            unfinished,
            present;
        private ExceptionDispatchInfo? failure;

        public static void Run(int count, TState state, Action<TState, int> item, int helpers)
        {
            Loop<TState>? loop;
            lock (Spare)
            {
                loop = Spare.TryPop(out Loop<TState>? spare) ? spare : new Loop<TState>();
            }

            loop.job = (count, state, item, Recycling.Current, standing.Cores);
            (loop.next, loop.unfinished, loop.present) = (0, count, helpers + 1);
            bool isOutermost = !standing.IsInLoop;
            standing.Cores.Occupy(isOutermost ? helpers + 1 : helpers);
            for (int helper = 0; helper < helpers; helper++)
            {
                ThreadPool.UnsafeQueueUserWorkItem(loop, preferLocal: false);
            }

            loop.Drain(freesCore: isOutermost);
            loop.Await();
            ExceptionDispatchInfo? failure = loop.failure;
            loop.Leave();
            failure?.Throw();
        }

        public void Execute()
        {
            Drain(freesCore: true);
            Leave();
        }

        private void Drain(bool freesCore)
        {
            (Standing was, Recycling? own) = (standing, Recycling.Current);
            (standing, Recycling.Current) = (new Standing(job.Cores, IsInLoop: true), job.Scope);
            for (int i; (i = Interlocked.Increment(ref next) - 1) < job.Count; )
            {
                try
                {
                    if (failure is null)
                    {
                        job.Item(job.State, i);
                    }
                }
                catch (Exception error)
                {
                    Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                }

                if (Interlocked.Decrement(ref unfinished) == 0)
                {
                    lock (done)
                    {
                        Monitor.Pulse(done);
                    }
                }
            }

            (standing, Recycling.Current) = (was, own);
            job.Cores.Occupy(freesCore ? -1 : 0);
        }

        // The last item is seldom long in coming, and waking takes longer.
        private void Await()
        {
            const int Spins = 200;
            for (var spinner = default(SpinWait); spinner.Count < Spins && Volatile.Read(ref unfinished) > 0; )
            {
                spinner.SpinOnce(sleep1Threshold: -1);
            }

            lock (done)
            {
                while (Volatile.Read(ref unfinished) > 0)
                {
                    Monitor.Wait(done);
                }
            }
        }

        private void Leave()
        {
            if (Interlocked.Decrement(ref present) == 0)
            {
                (job, failure) = (default, null);
                lock (Spare)
                {
                    Spare.Push(this);
                }
            }
        }
    }
}
