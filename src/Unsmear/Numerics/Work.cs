using System.Runtime.ExceptionServices;

namespace Unsmear.Numerics;

/// <summary>
/// Spreads independent items over the cores. Only the outermost loop is spread, and sums are added in the items'
/// order, so that no result depends on the number of threads.
/// </summary>
internal static class Work
{
    // Handing out fewer pixels than this costs more than it saves.
    private const int PixelsPerShare = 1 << 15;

    [ThreadStatic]
    private static bool inside;

    /// <summary>How many threads a loop that starts here would get.</summary>
    public static int Threads => inside ? 1 : Environment.ProcessorCount;

    public static void Each(int count, Action<int> item)
    {
        if (inside || count < 2 || Environment.ProcessorCount == 1)
        {
            for (int i = 0; i < count; i++)
            {
                item(i);
            }

            return;
        }

        int next = 0,
            unfinished = count;
        ExceptionDispatchInfo? failure = null;
        Recycling? scope = Recycling.Current;
        var done = new ManualResetEventSlim(false, spinCount: 200);
        for (int helper = 1; helper < Math.Min(count, Environment.ProcessorCount); helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(_ => Drain(), null);
        }

        Drain();
        done.Wait();
        failure?.Throw();

        void Drain()
        {
            Recycling? own = Recycling.Current;
            (inside, Recycling.Current) = (true, scope);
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

            (inside, Recycling.Current) = (false, own);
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
        bool before = inside;
        inside = true;
        try
        {
            return job();
        }
        finally
        {
            inside = before;
        }
    }
}
