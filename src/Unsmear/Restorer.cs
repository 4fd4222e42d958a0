using Unsmear.Blurs;
using Unsmear.Classic;
using Unsmear.Estimation;
using Unsmear.Estimation.Judging;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Solvers;

namespace Unsmear;

/// <summary>Finds the blur in a picture and removes it. Every method is safe to call from several threads.</summary>
public static class Restorer
{
    // About this share of the time goes on finding the blur.
    private const double SearchShare = 0.3;

    /// <summary>Finds the blur and the noise, and says what <see cref="Restore"/> would do.</summary>
    /// <param name="picture">The picture, which is not changed.</param>
    /// <param name="options">What is known already; null to find everything.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">The options do not fit the picture.</exception>
    public static Estimate Estimate(Picture picture, RestoreOptions? options = null, CancellationToken cancellation = default)
    {
        using Recycling scope = Recycling.Open();
        options ??= new RestoreOptions();
        Examination found = Examine(picture, options, cancellation);
        return found.Retreat is null ? found.Estimate : Solved(picture, found, options, null, cancellation).Estimate;
    }

    /// <summary>Removes the blur from the whole frame. A sharp picture comes back unchanged.</summary>
    /// <param name="picture">The picture, which is not changed.</param>
    /// <param name="options">What is known already, and how to restore; null to find everything.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">The options do not fit the picture.</exception>
    public static Restoration Restore(Picture picture, RestoreOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        using Recycling scope = Recycling.Open();
        options ??= new RestoreOptions();
        Examination found = Examine(picture, options, cancellation);
        (Survey survey, Estimate estimate, Conditions conditions, _) = found;
        Report(progress, SearchShare);
        Restoration result = options.Method switch
        {
            _ when estimate.Blur.ChangesNothing => new Restoration(picture.Clone(), estimate),
            { } named => ByName(picture, new ClassicRestoration(survey, estimate.Blur, conditions, named, options.Edges, cancellation), estimate),
            _ => Solved(picture, found, options, done => Report(progress, SearchShare + ((1 - SearchShare) * done)), cancellation),
        };
        Picture restored = options.Background is { } background ? result.Picture.WithColours(background.Apply(result.Picture.Colours, survey.White)) : result.Picture;
        Report(progress, 1);
        return result with { Picture = new Picture(Array.ConvertAll(restored.Planes, scope.Keep)) };
    }

    /// <summary>Tries a named method at every α from 1e-8 to 10, and names the best.</summary>
    /// <param name="picture">The blurred picture.</param>
    /// <param name="options">What is known of the blur. Without a method, <see cref="Method.Tikhonov2D"/> is tuned, or for a varying smear <see cref="Method.TikhonovMatrix"/>.</param>
    /// <param name="criterion">What to judge by.</param>
    /// <param name="truth">The sharp picture, for <see cref="Criterion.Error"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">There is no blur, the method has no α, or the options do not fit the picture.</exception>
    public static AlphaCurve TuneAlpha(Picture picture, RestoreOptions? options = null, Criterion criterion = Criterion.Gcv, Picture? truth = null, CancellationToken cancellation = default)
    {
        options ??= new RestoreOptions();
        (Survey survey, Estimate estimate, Conditions conditions, _) = Examine(picture, options, cancellation);
        NamedMethod named = options.Method ?? new NamedMethod(estimate.Blur is VaryingBlur ? Method.TikhonovMatrix : Method.Tikhonov2D);
        ClassicMethod.CheckParameters(named with { Alpha = 1 });
        return estimate.Blur.ChangesNothing
            ? throw new UnsmearException("No blur was found, so there is nothing to tune; state it with --length and --angle.")
            : AlphaCurve.Of(new ClassicRestoration(survey, estimate.Blur, conditions, named, options.Edges, cancellation), criterion, truth is null ? null : Survey.Luma(truth.Colours).Map(v => v / survey.White), estimate);
    }

    // A caller's own pictures must not be recycled with ours.
    private static void Report(IProgress<double>? progress, double share)
    {
        using Recycling lasting = Recycling.Suspend();
        progress?.Report(share);
    }

    private static Restoration Solved(Picture picture, Examination found, RestoreOptions options, Action<double>? progress, CancellationToken cancellation)
    {
        (Survey survey, Estimate estimate, Conditions conditions, Estimate? retreat) = found;
        Plane[] colours = SceneSolver.Solve(survey, estimate.Blur, conditions.AtStrength(options.Strength), options, progress, cancellation);
        return retreat is not null && LastLook.IsWreck(survey.Grey, Survey.Luma(colours).Map(v => v / survey.White))
            ? new Restoration(picture.Clone(), retreat)
            : new Restoration(picture.WithColours(colours), estimate);
    }

    private static Restoration ByName(Picture picture, ClassicRestoration job, Estimate estimate)
    {
        (Plane[] colours, NamedMethod used) = job.Restore();
        return new Restoration(picture.WithColours(colours), estimate) { Method = used, Warnings = [.. job.Method.Warnings(job.Luma)] };
    }

    // The conditions are measured from the picture and the blur alone, so a blur that is found, saved and then stated
    // gives the same result again.
    private static Examination Examine(Picture picture, RestoreOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(picture);
        options.Check();
        cancellation.ThrowIfCancellationRequested();
        var survey = Survey.Of(picture, options.MayOverwrite);
        (Finding finding, Conditions conditions) = Measure(survey, options, cancellation);

        // A named method and a raised strength may ring, and the user asked for them.
        Finding? retreat = options is { Method: null, Edges: not Edges.Diffused, Strength: <= 1 } ? finding.Retreat : null;
        return retreat is null
            ? new Examination(survey, EstimateOf(finding), conditions, null)
            : new Examination(survey.Kept(), EstimateOf(finding), conditions, EstimateOf(retreat));

        Estimate EstimateOf(Finding each) => new(each.Blur, Math.Round(each.Confidence, 3), Math.Round(conditions.Noise, 5))
        {
            Gamma = conditions.LinearLight ? Gamma.Srgb : Gamma.None,
            Guesses = each.Guesses,
            Uncertainty = each.Uncertainty,
        };
    }

    private static (Finding Finding, Conditions Conditions) Measure(Survey survey, RestoreOptions options, CancellationToken cancellation)
    {
        // The evidence gets a survey of its own, so that whatever that caches is recycled with it.
        using Recycling scope = Recycling.Open();
        var evidence = new Evidence(survey.With(survey.Colours, survey.Seen), options.Method is null ? options.Gamma : Gamma.None);
        Finding finding = options.Followed ?? (options.Estimator == Estimator.Auto ? BlurSearch.Find(evidence, options, cancellation) : PublishedEstimate.Find(evidence, options, cancellation));
        if (finding.Blur is LineBlur { Length: > 3 } line && survey.HasManyImpulses)
        {
            evidence = new Evidence(survey.RefilledAlong(line.Smear.X / line.Length, line.Smear.Y / line.Length), evidence.Gamma);
        }

        return (finding, Calibration.Measure(options.Quality == Quality.Fast && finding.Blur is IConvolution ? evidence.Glance(finding.Blur.Typical.Length) : evidence, finding.Blur));
    }

    /// <summary>A picture that is ready to be restored; <paramref name="Retreat"/> is the answer if the result is a wreck.</summary>
    private sealed record Examination(Survey Survey, Estimate Estimate, Conditions Conditions, Estimate? Retreat);
}
