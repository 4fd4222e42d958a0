using Unsmear.Estimation.Scoring;
using Unsmear.Priors;

namespace Unsmear;

/// <summary>Work that a second core can do for a restoration while the first decodes its file.</summary>
internal static class WarmUp
{
    // What any picture's solver touches for each pixel, and the most that a small tile on each of two cores does.
    private const long FloatsAPixel = 16,
        MostFloats = 2 * BlockPool.SlabFloats;

    /// <summary>Returns at once.</summary>
    public static void Start(RestoreOptions options, long pixels)
    {
        if (Environment.ProcessorCount == 1 || options.Method is not null || options.Quality == Quality.Fast)
        {
            return;
        }

        BlockPool pool = BlockPool.Shared;
        var thread = new Thread(() =>
        {
            _ = options.StatedBlur is null ? Scorer.Trained : null;
            _ = options.Prior == Prior.Classic ? null : SceneNetwork.Trained;

            // A large picture's tiles may need less, and the time saved is lost among its seconds.
            pool.Prepare(pixels > BlockPool.SlabFloats ? 0 : Math.Min(pixels * FloatsAPixel, MostFloats));
        })
        {
            IsBackground = true,
        };
        thread.Start();
    }
}
