namespace Unsmear.Workbench;

/// <summary>
/// Counts the pages that are open. Each holds one request for as long as it is, which even a sleeping tab keeps.
/// </summary>
internal sealed class OpenPages
{
    private int open,
        arrivals;

    /// <summary>Whether pages are asked to hold such a request.</summary>
    public bool AreCounted { get; set; }

    public async Task StayAsync(HttpContext context)
    {
        Interlocked.Increment(ref open);
        Interlocked.Increment(ref arrivals);
        try
        {
            await context.Response.Body.FlushAsync(context.RequestAborted);
            await Task.Delay(Timeout.Infinite, context.RequestAborted)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            Interlocked.Decrement(ref open);
        }
    }

    /// <summary>
    /// Ends once no page has been open for a whole period, which leaves time to start a browser or to reload.
    /// </summary>
    public async Task AllClosedAsync(TimeSpan period, CancellationToken cancellation)
    {
        for (bool wasDeserted = false; !wasDeserted; )
        {
            (int before, int seen) = (Volatile.Read(ref open), Volatile.Read(ref arrivals));
            await Task.Delay(period, cancellation);
            wasDeserted = before == 0 && seen == Volatile.Read(ref arrivals);
        }
    }
}
