using Unsmear.Fusion;

namespace Unsmear;

/// <summary>Makes one sharp still from many frames. It is safe to call from several threads.</summary>
public static class Fuser
{
    // About this share of the time goes on aligning and measuring.
    private const double SearchShare = 0.6;

    /// <summary>
    /// Aligns the frames, finds each one's blur, and solves for the one scene that explains them all.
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

        (int first, int last) = options.Frames ?? (1, frames.Count);
        int count = Math.Min(last, frames.Count) - first + 1;
        options = options with { Times = options.Times?.Skip(first - 1).ToArray() };
        return count < 1 || options.Frame > frames.Count
            ? throw Imaging.ClipFrame.Missing(options.Frame ?? first, frames.Count)
            : Fuse(
                [.. frames.Skip(first - 1).Take(count)],
                first,
                options,
                done => progress?.Report(done),
                cancellation
            );
    }

    /// <summary>Fuses a stretch of frames that begins with this number.</summary>
    internal static FusedStill Fuse(
        IReadOnlyList<Picture> frames,
        int first,
        FuseOptions options,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        if (options.Region is { } box && !frames[0].Bounds.Contains(box))
        {
            throw new UnsmearException(
                $"The box {box} does not lie inside the frame, which is {frames[0].Width}x{frames[0].Height}."
            );
        }

        new RestoreOptions { Subject = options.Subject, Quality = options.Quality }.Check();
        using Recycling scope = Recycling.Open();
        int start = options.Frame ?? (options.Region is null ? first + ((frames.Count - 1) / 2) : first);
        var footage = new Footage(frames, first, start, options);
        var fusing = new Fusing(footage, start, options, Report, cancellation);
        Picture own = frames[fusing.Own.Frame - first];
        (Plane[] colours, Estimate estimate, Prior? prior) = fusing.IsWorthwhile
            ? (
                fusing.Solve(own, done => Report(SearchShare + ((1 - SearchShare) * done)), cancellation),
                EstimateOf(fusing, footage),
                options.Prior
            )
            : Alone(own, fusing, footage.Fields, options, cancellation);
        if (fusing.IsWorthwhile && options is { Subject: Subject.Text, Prior: Prior.Learned })
        {
            (colours, estimate) = AsText(colours, estimate, fusing.Region, options, cancellation);
        }

        Plane[] planes = own.Alpha is null
            ? colours
            : [.. colours, Composite.Enlarged(own.Alpha, options.Scale).Map(v => Lane.Clamp(v, 0, 1))];
        Report(1);
        FusedFrame[] parts = fusing.Parts(Enumerable.Range(first, frames.Count));
        return new FusedStill(
            new Picture(Array.ConvertAll(planes, scope.Keep)),
            options.Frame ?? fusing.Own.Frame,
            estimate,
            parts
        )
        {
            Region = fusing.Region,
            Prior = options.Quality == Quality.Fast ? null : prior,
        };

        // A caller's own pictures must not be recycled with ours.
        void Report(double share)
        {
            using Recycling lasting = Recycling.Suspend();
            progress(share);
        }
    }

    private static Estimate EstimateOf(Fusing fusing, Footage footage) =>
        new(fusing.Own.Blur, Math.Round(fusing.Own.Confidence, 3), Math.Round(fusing.Own.Statistics.Noise, 5))
        {
            Gamma = fusing.LinearLight ? Gamma.Srgb : Gamma.None,
            Noticed = [.. footage.Fields == Fields.None ? [] : (Noticed[])[Noticed.Interlaced]],
        };

    // The text prior takes on whatever blur the fusion has left.
    private static (Plane[], Estimate) AsText(
        Plane[] fused,
        Estimate estimate,
        Box? region,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        (int scale, Picture still) = (options.Scale, new Picture(fused));
        Box part = region is { } box
            ? new Box(box.X * scale, box.Y * scale, box.Width * scale, box.Height * scale).Within(still.Bounds)
            : still.Bounds;
        Restoration result = Restored(null);

        // Where nothing is left to measure, a pixel of defocus stands for the resampling of the frames.
        result = result.Estimate.Subject == Subject.Text ? result : Restored(new LineBlur(0, 0, scale));
        return (result.Picture.Colours, estimate with { Subject = result.Estimate.Subject });

        Restoration Restored(LineBlur? left) =>
            Restorer.Restore(
                still,
                new RestoreOptions
                {
                    Blur = new ObjectsBlur([new MovingObject(part, left)]),
                    Subject = Subject.Text,
                    Fields = Fields.None,
                    Mosaic = Mosaic.None,
                },
                null,
                cancellation
            );
    }

    // What the other frames showed of its blur still counts.
    private static (Plane[], Estimate, Prior?) Alone(
        Picture frame,
        Fusing fusing,
        Fields fields,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        Blur? known = options.Blur ?? (fusing.Own.Blur.ChangesNothing ? null : fusing.Own.Blur);
        LineBlur? line = known is LineBlur own ? new LineBlur(own.Length, own.Angle) : null;
        var single = new RestoreOptions
        {
            Blur = fusing.Region is { } box ? new ObjectsBlur([new MovingObject(box, line)]) : known,
            Fields = fields,
            Quality = options.Quality,
            Prior = options.Prior,
            Subject = options.Subject,
            Strength = options.Strength,
            Gamma = options.Gamma,
        };
        Restoration restored = Restorer.Restore(frame, single, null, cancellation);
        (Picture picture, Estimate estimate) = restored;
        bool wasMeasured = options.Blur is null && known is not null;
        return (
            Array.ConvertAll(picture.Colours, colour => Composite.Enlarged(colour, options.Scale)),
            wasMeasured
                ? estimate with
                {
                    Confidence = Math.Round(Math.Min(estimate.Confidence, fusing.Own.Confidence), 3),
                }
                : estimate,
            restored.Prior
        );
    }
}
