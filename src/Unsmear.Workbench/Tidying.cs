namespace Unsmear.Workbench;

/// <summary>
/// Gives memory back to the system. A server makes few small objects, so the collector would leave the planes of
/// pictures that are long gone.
/// </summary>
internal sealed class Tidying : IDisposable
{
    // With less than this to gain, a collection is not worth its pause.
    private const long LeastGain = 256 << 20;

    private static readonly TimeSpan Idle = TimeSpan.FromSeconds(3);

    private readonly Timer timer;
    private int busy;
    private long tidied;

    public Tidying() => timer = new Timer(_ => Collect(whenIdle: true));

    /// <summary>Runs a request. One that brings a picture or restores it starts from a tidy heap.</summary>
    public async Task Around(HttpContext context, RequestDelegate next)
    {
        // A page's request for presence lasts as long as the page.
        int counts = context.Request.Path == "/api/presence" ? 0 : 1;
        if (
            context.Request.Path.Value is { } path
            && (path == "/api/pictures" || path.EndsWith("/restore", StringComparison.Ordinal))
        )
        {
            Collect(whenIdle: false);
        }

        Interlocked.Add(ref busy, counts);
        try
        {
            await next(context);
        }
        finally
        {
            Interlocked.Add(ref busy, -counts);
            timer.Change(Idle, Timeout.InfiniteTimeSpan);
        }
    }

    public void Dispose() => timer.Dispose();

    private void Collect(bool whenIdle)
    {
        if (
            GC.GetTotalAllocatedBytes() - Volatile.Read(ref tidied) > LeastGain
            && (!whenIdle || Volatile.Read(ref busy) == 0)
        )
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            Volatile.Write(ref tidied, GC.GetTotalAllocatedBytes());
        }
    }
}
