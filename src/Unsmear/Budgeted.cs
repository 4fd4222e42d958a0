using Unsmear.Estimation;

namespace Unsmear;

/// <summary>Restores in stages, each better than the last, until the time is up.</summary>
internal static class Budgeted
{
    /// <summary>
    /// The best result, which is null if not even the blur was found; and whether time ended the work.
    /// </summary>
    public static (Restoration? Result, bool RanOut) Run(Picture picture, Request request, TimeSpan budget)
    {
        using var clock = new CancellationTokenSource(budget);
        if (budget.TotalMilliseconds < 1)
        {
            // The timer counts no finer.
            clock.Cancel();
        }

        (RestoreOptions options, Restoration? best) = (request.Options, null);
        try
        {
            BlurEstimate? found = request.Settled
                ?? (options.StatedBlur is null ? Analysis.Of(picture, options, null, clock.Token).Found : null);
            request = request with { Settled = found };
            if (options is { Quality: not Quality.Fast, Method: null } && found?.Blur.ChangesNothing != true)
            {
                best = Restorer.Run(
                    picture,
                    request with
                    {
                        Options = options with { Quality = Quality.Fast, Subject = Subject.Scene },
                    },
                    null,
                    found is null ? CancellationToken.None : clock.Token
                );
            }

            bool isFirstForStated = found is null && options.Quality == Quality.Fast;
            return (
                Restorer.Run(picture, request, null, isFirstForStated ? CancellationToken.None : clock.Token),
                false
            );
        }
        catch (OperationCanceledException)
        {
            return (best, true);
        }
    }
}
