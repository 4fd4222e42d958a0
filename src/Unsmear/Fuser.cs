using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Fusion;
using Unsmear.Imaging;
using Unsmear.Solvers;

namespace Unsmear;

/// <summary>Makes one sharp still from many frames. It is safe to call from several threads.</summary>
public static class Fuser
{
    // About this share of the time goes on aligning and measuring.
    private const double SearchShare = 0.6;

    /// <summary>
    /// Aligns the frames and accumulates them. Where their blurs can be found, it solves for the one scene that
    /// explains them all.
    /// </summary>
    /// <param name="frames">The frames in their order, all of one size. They are not changed.</param>
    /// <param name="options">What to fuse, and how; null for the whole view, as the sharpest frame saw it.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">
    /// The frames differ in size or scene, or the options do not fit them.
    /// </exception>
    public static FusedStill Fuse(
        IReadOnlyList<Picture> frames,
        FuseOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(frames);
        options ??= new FuseOptions();
        options.Check();
        if (
            options.Times is { } times
            && (times.Count != frames.Count || !times.Zip(times.Skip(1)).All(pair => pair.First < pair.Second))
        )
        {
            throw new UnsmearException("There must be one time for each frame, and each later than the last.");
        }

        int first = options.Named?.First ?? 1;
        return Fuse(
            ClipFrame.Stretch(
                frames.Select((frame, i) => new ClipFrame.Stored(i + 1, options.Times?[i] ?? i, () => frame)),
                first,
                options.Frame ?? first,
                options.Named?.Last ?? int.MaxValue
            ),
            options,
            done => progress?.Report(done),
            cancellation
        );
    }

    /// <summary>Fuses a stretch of frames.</summary>
    internal static FusedStill Fuse(
        IReadOnlyList<ClipFrame> frames,
        FuseOptions options,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        new RestoreOptions { Subject = options.Subject, Quality = options.Quality }.Check();
        using Recycling scope = Recycling.Open();
        bool followsThing = options.Region is not null || options.Corners is not null;
        int start = options.Frame ?? frames[followsThing ? 0 : (frames.Count - 1) / 2].Number;
        var footage = new Footage(frames, start, options);
        var aligned = AlignedFrames.Of(footage, start, options, cancellation);
        Report(0.15);
        var fusing = new Fusing(aligned, options, Report, cancellation);
        (Picture own, Box? region) = (
            frames[fusing.Own.Frame - frames[0].Number].Read(),
            fusing.Region?.Moved(footage.Photo.X, footage.Photo.Y)
        );
        Restoration made = fusing.IsWorthwhile
            ? Fused(
                fusing,
                footage,
                own,
                options,
                done => Report(SearchShare + ((1 - SearchShare) * done)),
                cancellation
            )
            : Alone(own, fusing.Own, region, footage.Fields, options, cancellation);
        Plane[] planes = own.Alpha is null
            ? made.Picture.Colours
            : [.. made.Picture.Colours, Composite.Enlarged(own.Alpha, options.Scale).Map(v => Lane.Clamp(v, 0, 1))];

        Homography finer = Homography.OfGrid(default, 1.0 / options.Scale),
            view = finer;
        Corners? corners = options.Corners?.Mapped(footage.InFrames(aligned.FromStart));
        if (corners is not null)
        {
            (int width, int height) = (corners.Size.Width * options.Scale, corners.Size.Height * options.Scale);
            view = corners.FromSquare(width, height);
            planes = Warper.Sampled(planes, view.Then(finer.Inverse), width, height);
        }

        Report(1);
        return new FusedStill(
            new Picture(Array.ConvertAll(planes, scope.Keep)),
            options.Frame ?? fusing.Own.Frame,
            made.Estimate,
            [.. frames.Select(frame => fusing.PartOf(frame.Number, footage))]
        )
        {
            Region = region,
            Corners = corners,
            View = view,
            Combine = fusing.IsWorthwhile ? fusing.Way : null,
            Prior = options.Quality == Quality.Fast ? null : made.Prior,
        };

        // A caller's own pictures must not be recycled with ours.
        void Report(double share)
        {
            using Recycling lasting = Recycling.Suspend();
            progress(share);
        }
    }

    /// <summary>The still in the place of its own frame, with that frame's blur.</summary>
    internal static Restoration Fused(
        Fusing fusing,
        Footage footage,
        Picture frame,
        FuseOptions options,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        Plane[] still = Composite.InFrame(
            Recycling.Only(() => fusing.Still(footage, progress, cancellation)),
            frame,
            footage.Photo,
            fusing.Own.Image.Like.White,
            options.Scale
        );
        return new Restoration(new Picture(still), EstimateOf(fusing, footage, options))
        {
            Prior = fusing.HasText || options.Combine is Combine.Auto or Combine.Solve ? options.Prior : null,
        };
    }

    // With no PSF, nothing is known of the blur.
    internal static Estimate EstimateOf(Fusing fusing, Footage footage, FuseOptions options)
    {
        SourceFrame own = fusing.Own;
        Estimate estimate = options.Combine is Combine.Auto or Combine.Solve
            ? new(own.Blur, Math.Round(own.Confidence, 3), Math.Round(own.Statistics.Noise, 5))
            : new(Blur.None, 0.5, Math.Round(own.Image.Noise, 5));
        return estimate with
        {
            Subject = fusing.HasText ? Subject.Text : Subject.Scene,
            Gamma = fusing.LinearLight ? Gamma.Srgb : Gamma.None,
            Noticed = [.. footage.Fields == Fields.None ? [] : (Noticed[])[Noticed.Interlaced]],
        };
    }

    // What the motion showed of its blur still counts.
    private static Restoration Alone(
        Picture frame,
        SourceFrame found,
        Box? region,
        Fields fields,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        Blur? known = options.Blur ?? (found.IsSettled && !found.Blur.ChangesNothing ? found.Blur : null);
        LineBlur? line = known is LineBlur own ? new LineBlur(own.Length, own.Angle) : null;
        Blur? blur = region is { } box ? new ObjectsBlur([new MovingObject(box, line)]) : known;
        bool isDoubtful = options.Blur is null && known is not null && found.Confidence < BlurEstimate.Sure;
        var single = new RestoreOptions
        {
            Blur = isDoubtful ? blur! with { Mixed = Mixing(blur, found.Confidence, frame.Bounds) } : blur,
            Fields = fields,
            Quality = options.Quality,
            Prior = options.Prior,
            Subject = options.Subject,
            Strength = options.Strength,
            Gamma = options.Gamma,
        };
        Restoration restored = Restorer.Restore(frame, single, null, cancellation);
        double most = options.Blur is null && known is not null ? Math.Round(found.Confidence, 3) : 1;
        return restored with
        {
            Picture = new Picture(
                Array.ConvertAll(restored.Picture.Colours, colour => Composite.Enlarged(colour, options.Scale))
            ),
            Estimate = restored.Estimate with { Confidence = Math.Min(restored.Estimate.Confidence, most) },
        };
    }

    private static MixSettings Mixing(Blur blur, double confidence, Box frame) =>
        new(
            Math.Round(confidence, 3),
            1,
            blur is ObjectsBlur { Objects: [{ Smear: not null } thing] } ? [ObjectSolver.Window(thing, frame)] : []
        );
}
