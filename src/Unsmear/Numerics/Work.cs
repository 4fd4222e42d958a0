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

    // The threads that work in a loop, or have been called to one.
    private static int busy;

    private enum Standing
    {
        Outside,
        InLoop,
        Alone,
    }

    /// <summary>How many threads a loop that starts here can count on.</summary>
    public static int Threads => standing == Standing.Outside ? Environment.ProcessorCount : 1;

    /// <summary>Whether a loop that starts here would get help. Within another, that comes as cores finish.</summary>
    public static bool HasIdleCore => Idle > 0;

    private static int Idle =>
        standing == Standing.InLoop ? Environment.ProcessorCount - Volatile.Read(ref busy) : Threads - 1;

    public static void Each(int count, Action<int> item)
    {
        int idle = Idle;
        if (count > 1 && idle > 0)
        {
            Share(count, item, Math.Min(idle, count - 1));
            return;
        }

        for (int i = 0; i < count; i++)
        {
            item(i);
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
        Each((height + share - 1) / share, index =>
        {
            for (int y = index * share; y < Math.Min(height, (index + 1) * share); y++)
            {
                row(y);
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
        Standing before = standing;
        standing = Standing.Alone;
        try
        {
            return job();
        }
        finally
        {
            standing = before;
        }
    }

    private static void Share(int count, Action<int> item, int helpers)
    {
        (int next, int unfinished, bool isOutermost) = (0, count, standing == Standing.Outside);
        ExceptionDispatchInfo? failure = null;
        Recycling? scope = Recycling.Current;
        var done = new ManualResetEventSlim(false, spinCount: 200);
        Interlocked.Add(ref busy, isOutermost ? helpers + 1 : helpers);
        for (int helper = 0; helper < helpers; helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(_ => Drain(leaves: true), null);
        }

        Drain(leaves: isOutermost);
        done.Wait();
        failure?.Throw();

        void Drain(bool leaves)
        {
            (Standing was, Recycling? own) = (standing, Recycling.Current);
            (standing, Recycling.Current) = (Standing.InLoop, scope);
            for (int i; (i = Interlocked.Increment(ref next) - 1) < count; )
            {
                try
                {
                    if (failure is null)
                    {
                        item(i);
                    }
                }
                catch (Exception error)
                {
                    Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                }

                if (Interlocked.Decrement(ref unfinished) == 0)
                {
                    done.Set();
                }
            }

            (standing, Recycling.Current) = (was, own);
            Interlocked.Add(ref busy, leaves ? -1 : 0);
        }
    }
}
