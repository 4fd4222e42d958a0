using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Finds each frame's blur: from the motion between frames if that explains them, and else from all frames together.
/// </summary>
internal static class FrameBlurs
{
    private const double LeastOwnShare = 0.04,
        SteadyShare = 0.5;

    // A PSF may be a line if its variance across is less than this, plus that of a trail this share of its length wide.
    private const double LineVariance = 1.5,
        LineWidth = 0.04;

    private const double LineCredit = 0.35,
        TellingLength = 8;

    // Frames share a blur if no relative kernel is longer than this many pixels, or if their smears differ by less than
    // this share.
    private const double SharedBlur = 6,
        LikeShare = 0.35;

    private const int MostMeasurements = 7,
        MeasuredSide = 1280;

    public static JointRefinement Find(
        Agreement agreement,
        Box? region,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();
        SourceFrame[] sources = agreement.Sources;
        Box measured = region ?? agreement.Own.Textured(agreement.Lattice.Box, MeasuredSide);
        Smear[] steps = Steps(sources, measured);
        Plane? own = region is { } box ? OwnPixels(agreement, box) : null;
        Shutter? shutter = options.Blur is null ? Measured() : null;
        if (options.Blur is not null || shutter is not null)
        {
            // A hand may jerk within one exposure. A thing goes on as it went, and the sharp ground in its box would
            // only mislead.
            SourceFrame[] foretold = Calibrated(sources, (i, spectra) => options.Blur is { } stated
                    ? new BlurEstimate(stated, 1, [])
                : region is null ? shutter!.Explain(steps[i], spectra)
                : new BlurEstimate((steps[i] * shutter!.Share).ToBlur(), shutter.Confidence, []));
            if (2 * foretold.Count(source => source.Confidence > 0) >= sources.Length)
            {
                return Refined([.. foretold.Select(source => source with { IsSettled = source.Confidence > 0 })]);
            }
        }

        // Frames that share their blur say no more of it together than one does.
        if (agreement.LongestBlur < SharedBlur && InOwnFrame() is { Confidence: > 0.5 } shared)
        {
            return AllWith(shared);
        }

        var search = new BurstPsfs(agreement, region ?? agreement.Lattice.Box, cancellation);
        (SourceFrame[] free, JointSpectra fit) = search.Find(options.Gamma);
        LineBlur?[] lines = [.. free.Select(source => LineOf((PathBlur)source.Blur))];
        if (Array.TrueForAll(lines, line => line?.Length < LineSearch.Smallest))
        {
            return Refined(Calibrated(sources, (_, _) => new BlurEstimate(Blur.None, BlurEstimate.Sure, [])));
        }

        if (
            IsSteady(steps, agreement.Reference)
            && lines[agreement.Reference]?.Length > TellingLength
            && AreShared(lines, agreement.Reference)
            && InOwnFrame() is { } alone
        )
        {
            return AllWith(alone);
        }

        if (2 * lines.Count(line => line is not null) > lines.Length)
        {
            JointRefinement straight = Refined(
                Calibrated(free, (i, _) =>
                    new BlurEstimate(lines[i] ?? free[i].Blur, Math.Max(0.5, fit.Confidence), [])
                )
            );
            // Free PSFs also fit noise. That a long one came out straight speaks for a line, as a short one's shape
            // cannot.
            double credit = LineCredit * lines.Count(line => line?.Length > TellingLength) / lines.Length;
            if (search.FitOf(straight.Sources, fit).Cost < fit.Cost + credit)
            {
                return Compared(straight);
            }
        }

        return Compared(
            new JointRefinement(agreement with { Sources = free }, [.. free.Select(source => source.Statistics.Misfit)])
        );

        BlurEstimate? InOwnFrame() =>
            SpectraOf(agreement.Own, measured, own, options.Gamma) is { IsTooSmall: false } spectra
                ? BlurSearch.Find(spectra, new RestoreOptions { Model = BlurKind.Line }, cancellation)
                : null;

        JointRefinement AllWith(BlurEstimate blur) =>
            Refined([.. Calibrated(sources, (_, _) => blur).Select(each => each with { IsSettled = true })]);

        JointRefinement Compared(JointRefinement found) =>
            found with
            {
                Agreement = found
                    .Agreement.UnderOwnBlurs(region, Rows.IsLinear(found.Sources), cancellation)
                    .Kept(scope),
            };

        JointRefinement Refined(SourceFrame[] frames) =>
            JointRefinement.Of(agreement with { Sources = frames }, region, cancellation);

        SourceFrame[] Calibrated(SourceFrame[] frames, Func<int, SpectrumSet, BlurEstimate?> blurOf) =>
            Work.Select(frames.Length, i =>
            {
                using Recycling each = Recycling.Open();
                SpectrumSet spectra = SpectraOf(frames[i], measured, own, options.Gamma);
                BlurEstimate found = blurOf(i, spectra) ?? new BlurEstimate(Blur.None, 0, []);
                return frames[i] with
                {
                    Blur = found.Blur,
                    Confidence = found.Confidence,
                    Statistics = Calibration.Measure(spectra, found.Blur),
                };
            });

        // A few frames, spread evenly over those that moved, and went on as they came.
        Shutter? Measured()
        {
            using Recycling measuring = Recycling.Open();
            int[] moving =
            [
                .. Enumerable
                    .Range(0, steps.Length)
                    .Where(i => steps[i].Length > LineSearch.Smallest && IsSteady(steps, i)),
            ];
            int count = Math.Min(moving.Length, MostMeasurements);
            return Shutter.Agreed([
                .. Work.Select(count, i =>
                    {
                        int source = moving[((2 * i) + 1) * moving.Length / (2 * count)];
                        return ShutterMeasurement.Of(
                            SpectraOf(sources[source], measured, own, options.Gamma),
                            steps[source],
                            cancellation
                        );
                    })
                    .OfType<ShutterMeasurement>(),
            ]);
        }
    }

    /// <summary>
    /// Whether most frames have about the straight smear of one of them. Null stands for any other blur.
    /// </summary>
    public static bool AreShared(LineBlur?[] lines, int reference) =>
        lines[reference] is { } own
        && 2 * lines.Count(line => line?.Smear.DistanceTo(own.Smear) < LikeShare * own.Length) > lines.Length;

    private static LineBlur? LineOf(PathBlur psf)
    {
        (double xx, double xy, double yy) = KernelShape.Covariance(psf.Weights);
        double along = double.Hypot(xx - yy, 2 * xy),
            length = Math.Sqrt(12 * along);
        return (xx + yy - along) / 2 < LineVariance + Math.Pow(LineWidth * length, 2)
            ? new LineBlur(length, psf.Angle)
            : null;
    }

    private static bool IsSteady(Smear[] steps, int source) =>
        steps
            .Index()
            .Any(other =>
                Math.Abs(other.Index - source) == 1
                && (other.Item - steps[source]).Length < SteadyShare * steps[source].Length
            );

    // A box holds some background, which may be sharp. That slides past the aligned frames, so they disagree on it.
    private static Plane OwnPixels(Agreement agreement, Box region)
    {
        Plane shared = agreement
            .Masks[Math.Max(0, agreement.Reference - 1)..Math.Min(agreement.Masks.Length, agreement.Reference + 2)]
            .Aggregate(agreement.Support, (sofar, own) => sofar.Map(own, Min));
        (Plane taper, Plane core) = (
            Windows.Taper(region),
            Windows.Core(new Lattice(region, 1).Resampled(shared, agreement.Lattice))
        );
        return core.Mean() > LeastOwnShare ? core : taper.Map(v => v * Sqrt(Max(v, 0)));
    }

    private static SpectrumSet SpectraOf(SourceFrame source, Box thing, Plane? own, Gamma gamma)
    {
        if (own is null || source.Map.Of(thing).Within(source.Image.Bounds) is not { Area: > 0 } box)
        {
            return new SpectrumSet(source.Image.Crop(thing), gamma);
        }

        Homography inward = Homography
            .OfGrid(box, 1)
            .Then(source.Map.Inverse)
            .Then(Homography.OfGrid(thing, 1).Inverse);
        Plane window = Warper.Sampled([own], inward, box.Width, box.Height)[0];
        return new SpectrumSet(
            source.Image.Crop(box),
            gamma,
            window.Map(Windows.Core(window.Blank().Fill(1)), (a, b) => Max(Min(a, b), 1e-4f))
        );
    }

    // How far the middle of the box would cross each frame in the usual time from one to the next.
    private static Smear[] Steps(SourceFrame[] sources, Box box)
    {
        double interval = sources
            .Zip(sources.Skip(1), (a, b) => b.Time - a.Time)
            .Order()
            .ElementAtOrDefault((sources.Length - 1) / 2);
        return
        [
            .. sources.Select(
                (_, i) =>
                {
                    (SourceFrame before, SourceFrame after) = (
                        sources[Math.Max(0, i - 1)],
                        sources[Math.Min(sources.Length - 1, i + 1)]
                    );
                    return (after.Map.Of(box.Middle) - before.Map.Of(box.Middle))
                        * (interval / Math.Max(after.Time - before.Time, 1e-9));
                }
            ),
        ];
    }
}
