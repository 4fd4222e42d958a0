using Unsmear.Estimation;
using Unsmear.Imaging;
using Unsmear.Solvers;

namespace Unsmear;

/// <summary>Finds the blur in a picture and removes it. Both methods are safe to call from several threads.</summary>
public static class Restorer
{
    // About this share of the time goes on finding the blur.
    private const double SearchShare = 0.3;

    /// <summary>Finds the blur and the noise, without restoring.</summary>
    /// <param name="picture">The picture, which is not changed.</param>
    /// <param name="options">What is known already; null to find everything.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">The options do not fit the picture.</exception>
    public static Estimate Estimate(Picture picture, RestoreOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(picture);
        return Examine(Survey.Of(picture), options ?? new RestoreOptions(), cancellation).Estimate;
    }

    /// <summary>Removes the blur from the whole frame. A sharp picture comes back unchanged.</summary>
    /// <param name="picture">The picture, which is not changed.</param>
    /// <param name="options">What is known already, and how to restore; null to find everything.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">The options do not fit the picture.</exception>
    public static Restoration Restore(Picture picture, RestoreOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(picture);
        options ??= new RestoreOptions();
        Tune.Log("start");
        var survey = Survey.Of(picture);
        Tune.Log("surveyed");
        (Estimate estimate, Conditions conditions) = Examine(survey, options, cancellation);
        Tune.Log($"{estimate} {conditions}");
        progress?.Report(SearchShare);
        Picture restored = estimate.Blur.ChangesNothing ? picture.Clone() : picture.WithColours(
            SceneSolver.Solve(survey, estimate.Blur, conditions.AtStrength(options.Strength), options.Quality, done => progress?.Report(SearchShare + ((1 - SearchShare) * done)), cancellation));
        progress?.Report(1);
        Tune.Log("solved");
        return new Restoration(restored, estimate);
    }

    // The conditions are measured from the picture and the blur alone, so a blur that is found, saved and then stated
    // gives the same result again.
    private static (Estimate Estimate, Conditions Conditions) Examine(Survey survey, RestoreOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var evidence = new Evidence(survey, options.Gamma);
        Finding finding = BlurSearch.Find(evidence, options, cancellation);
        Tune.Log("found");
        Conditions conditions = Calibration.Measure(evidence, finding.Blur);
        var estimate = new Estimate(finding.Blur, Math.Round(finding.Confidence, 3), Math.Round(conditions.Noise, 5))
        {
            Gamma = conditions.LinearLight ? Gamma.Srgb : Gamma.None,
            Guesses = finding.Guesses,
        };
        return (estimate, conditions);
    }
}
