using Unsmear.Classic;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Mixing;
using Unsmear.Solvers;
using Unsmear.Solvers.Lettering;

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
    public static Estimate Estimate(
        Picture picture,
        RestoreOptions? options = null,
        CancellationToken cancellation = default
    ) => Foresee(picture, new Request(options ?? new RestoreOptions()), cancellation);

    /// <summary>Removes the blur from the whole frame. A sharp picture comes back unchanged.</summary>
    /// <param name="picture">The picture, which is not changed.</param>
    /// <param name="options">What is known already, and how to restore; null to find everything.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">The options do not fit the picture.</exception>
    public static Restoration Restore(
        Picture picture,
        RestoreOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => Run(picture, new Request(options ?? new RestoreOptions()), progress, cancellation);

    /// <summary>Tries a named method at every α from 1e-8 to 10, and names the best.</summary>
    /// <param name="picture">The blurred picture.</param>
    /// <param name="options">
    /// What is known of the blur. Without a method, <see cref="Method.Tikhonov2D"/> is tuned, or for a varying smear
    /// <see cref="Method.TikhonovMatrix"/>.
    /// </param>
    /// <param name="criterion">What to judge by.</param>
    /// <param name="truth">The sharp picture, for <see cref="Criterion.Error"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">
    /// There is no blur, the method has no α, or the options do not fit the picture.
    /// </exception>
    public static AlphaCurve TuneAlpha(
        Picture picture,
        RestoreOptions? options = null,
        Criterion criterion = Criterion.Gcv,
        Picture? truth = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new RestoreOptions();
        Analysis found = Analysis.Of(picture, options with { TakesAsItIs = true }, null, cancellation);
        (MaskedImage image, Estimate estimate, Statistics statistics) = (found.Input, found.Estimate, found.Statistics);
        NamedMethod named = options.Method
            ?? new NamedMethod(estimate.Blur is VaryingBlur ? Method.TikhonovMatrix : Method.Tikhonov2D);
        ClassicMethod.CheckParameters(named with { Alpha = 1 });
        return estimate.Blur.ChangesNothing
            ? throw new UnsmearException(
                ErrorCode.NothingFound,
                "No blur was found, so there is nothing to tune; state it with `Length` and `Angle`."
            )
            : AlphaCurve.Of(
                new ClassicRestoration(
                    image.Crop(image.Bounds),
                    estimate.Blur,
                    statistics,
                    named,
                    options.Edges,
                    cancellation
                ),
                criterion,
                truth is null ? null : MaskedImage.Luma(truth.Colours).Map(v => v / image.White),
                estimate
            );
    }

    internal static Estimate Foresee(Picture picture, Request request, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        if (request.Borrowing?.Restore(picture, wantsPixels: false, cancellation) is { } borrowed)
        {
            return borrowed.Estimate;
        }

        Analysis found = Analysis.Of(picture, request.Options, request.Settled, cancellation);
        return found.Mixing is null ? found.Estimate : Solved(picture, found, request, null, cancellation).Estimate;
    }

    internal static Restoration Run(
        Picture picture,
        Request request,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(picture);
        cancellation.ThrowIfCancellationRequested();
        if (
            (
                request.Borrowing?.Restore(picture, wantsPixels: true, cancellation)
                ?? request.CalibrationFrame?.Restore(picture, request)
                ?? Untouched(picture, request, cancellation)
            ) is
            { } done
        )
        {
            Report(progress, 1);
            return done;
        }

        using Recycling scope = Recycling.Open();
        RestoreOptions options = request.Options;
        Analysis found = Analysis.Of(picture, options, request.Settled, cancellation);
        (MaskedImage image, Estimate estimate, Statistics statistics) = (found.Input, found.Estimate, found.Statistics);
        Report(progress, SearchShare);
        Restoration result = options.Method switch
        {
            _ when estimate.Blur.ChangesNothing && found.Mixing is null => Unrestored(picture, found, request),
            { } named => ByName(
                picture,
                new ClassicRestoration(
                    image.Crop(image.Bounds),
                    estimate.Blur,
                    statistics,
                    named,
                    options.Edges,
                    cancellation
                ),
                estimate
            ),
            _ => Solved(
                picture,
                found,
                request,
                done => Report(progress, SearchShare + ((1 - SearchShare) * done)),
                cancellation
            ),
        };
        Picture restored = options.Background is { } background
            ? result.Picture.WithColours(background.Apply(result.Picture.Colours, image.White))
            : result.Picture;
        restored = found.Options.Guidance is { } guidance
            ? restored.WithColours(guidance.Masked(restored.Colours, picture.Colours))
            : restored;
        Report(progress, 1);
        return result with { Picture = new Picture(Array.ConvertAll(restored.Planes, scope.Keep)) };
    }

    // A large file that is only to be converted need not be unpacked. Its middle shows the noise.
    private static Restoration? Untouched(Picture picture, Request request, CancellationToken cancellation)
    {
        const int Reach = 1024;
        Box middle = new Box(picture.Width / 2, picture.Height / 2, 0, 0).Grown(Reach, Reach).Within(picture.Bounds);
        using Recycling scope = Recycling.Open();
        return
            request is { OverwritesInput: true, Options: { Notices: false, OnlySolves: true } options }
            && options.StatedBlur == Blur.None
            && picture.Packed is not null
            && middle != picture.Bounds
            ? new Restoration(picture, Analysis.Of(picture.Crop(middle), options, null, cancellation).Estimate)
            : null;
    }

    // A caller's own pictures must not be recycled with ours.
    private static void Report(IProgress<double>? progress, double share)
    {
        using Recycling lasting = Recycling.Suspend();
        progress?.Report(share);
    }

    private static Restoration Solved(
        Picture picture,
        Analysis found,
        Request request,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        RestoreOptions options = found.Options;
        Mix? mixed = null;

        // The input is still needed for the mixer, for a mask, and around things or whatever was taken off.
        bool isInputSpent =
            request.OverwritesInput
            && found
                is { Mixing: null, Options.Guidance: null, Exposure.IsPlain: true, Blur: not ObjectsBlur, Patches: [] };
        Plane[] colours = found.Exposure.PutBack(image =>
        {
            image = found.Blur is ObjectsBlur ? image : options.Guidance?.Confined(image) ?? image;
            image = isInputSpent ? image.Expendable() : image;
            Statistics statistics = found.Statistics.Asked(options.Strength, options.Prior);
            Plane[] scene = TextPatch.Rest(found.Patches, found.Blur, image.Bounds) is { ChangesNothing: false } rest
                ? SceneSolver.Solve(image, rest, statistics, options, progress, cancellation)
                : image.Stored();
            if (found.Mixing is { } settings)
            {
                // An exposure may come in several parts, such as fields. Any that changes speaks for all.
                Mix own = Mix.Of(
                    image,
                    scene,
                    found.Blur.ChangesNothing ? Blur.None : found.Blur,
                    settings with
                    {
                        Within = [.. settings.Within.Select(found.Exposure.Placement.Inverse.Of)],
                    },
                    found.IsWhole,
                    cancellation
                );
                mixed = mixed is { Blur.ChangesNothing: false }
                    ? mixed
                    : own with
                    {
                        Sureness = own.Sureness.Lasting(),
                    };
            }

            foreach (TextPatch patch in found.Patches)
            {
                TextSolver.Lay(image, patch, scene, cancellation);
            }

            return scene;
        });

        // The answer names only things that moved, and stating it again must repeat the result.
        if (mixed is not null && found.Without(mixed) is { } fewer)
        {
            return Solved(
                picture,
                Analysis.Of(picture, request.Options, fewer, cancellation),
                request,
                null,
                cancellation
            );
        }

        found = mixed is null ? found : found.After(mixed);
        return found.Estimate.Blur.ChangesNothing
            ? Unrestored(picture, found, request)
            : new Restoration(picture.WithColours(colours), found.Estimate)
            {
                Prior = options.Quality == Quality.Fast ? null : options.Prior,
                Warnings = found.Estimate.Warnings,
                Sureness = mixed is null || found.IsWhole ? null : new Picture(mixed.Sureness),
            };
    }

    // An interlaced still loses its comb even so.
    private static Restoration Unrestored(Picture picture, Analysis found, Request request) =>
        new(
            !found.Estimate.ChangesNothing ? picture.WithColours(found.Exposure.PutBack(image => image.Stored()))
                : request.OverwritesInput ? picture
                : picture.Clone(),
            found.Estimate
        );

    private static Restoration ByName(Picture picture, ClassicRestoration job, Estimate estimate)
    {
        (Plane[] colours, NamedMethod used) = job.Restore();
        return new Restoration(picture.WithColours(colours), estimate)
        {
            Method = used,
            Warnings = [.. job.Method.Warnings(job.Luma)],
        };
    }
}
