using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Finds each frame's blur. One that the motion between frames does not explain is searched like any photo.
/// </summary>
internal static class FrameBlurs
{
    private const double Likely = 0.5,
        LeastOwnShare = 0.04,
        SteadyShare = 0.5;

    private const int MostMeasurements = 7;

    public static SourceFrame[] Find(
        SourceFrame[] sources,
        Box? region,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();
        Smear[] steps = Steps(sources, region ?? sources[0].Image.Bounds);
        Plane? own = region is { } box ? OwnPixels(sources, box) : null;
        Shutter? shutter = options.Blur is null ? Shutter.Agreed(Measurements()) : null;
        var alone = new RestoreOptions { IsUniform = true, Gamma = options.Gamma };
        return Work.Select(sources.Length, i =>
        {
            using Recycling each = Recycling.Open();
            SpectrumSet fresh = SpectraOf(sources[i], region, own, options.Gamma);

            // A hand may jerk within one exposure. A thing goes on as it went, and the sharp ground in its box would
            // only mislead.
            BlurEstimate? settled =
                options.Blur is { } stated ? new BlurEstimate(stated, 1, [])
                : shutter is null ? null
                : region is null ? shutter.Explain(steps[i], fresh)
                : new BlurEstimate((steps[i] * shutter.Share).ToBlur(), shutter.Confidence, []);
            BlurEstimate found = settled
                ?? LikelyLine(fresh, alone, cancellation)
                ?? BlurSearch.Find(fresh, alone, cancellation);
            return sources[i] with
            {
                Blur = found.Blur,
                Confidence = found.Confidence,
                IsSettled = settled is not null,
                Statistics = Calibration.Measure(fresh, found.Blur),
            };
        });

        // A few frames, spread evenly over those that moved, and went on as they came.
        ShutterMeasurement[] Measurements()
        {
            int[] moving =
            [
                .. Enumerable
                    .Range(0, steps.Length)
                    .Where(i => steps[i].Length > LineSearch.Smallest && IsSteady(steps, i)),
            ];
            int count = Math.Min(moving.Length, MostMeasurements);
            return
            [
                .. Work.Select(count, i =>
                    {
                        using Recycling each = Recycling.Open();
                        int source = moving[((2 * i) + 1) * moving.Length / (2 * count)];
                        return ShutterMeasurement.Of(
                            SpectraOf(sources[source], region, own, options.Gamma),
                            steps[source],
                            cancellation
                        );
                    })
                    .OfType<ShutterMeasurement>(),
            ];
        }
    }

    // The other frames will correct a line that is near, for much less than the dear proposers cost.
    private static BlurEstimate? LikelyLine(
        SpectrumSet spectra,
        RestoreOptions options,
        CancellationToken cancellation
    ) =>
        !spectra.IsTooSmall
        && BlurSearch.Find(spectra, options with { Model = BlurKind.Line }, cancellation)
            is { Confidence: > Likely } line
            ? line
            : null;

    private static bool IsSteady(Smear[] steps, int source) =>
        steps
            .Index()
            .Any(other =>
                Math.Abs(other.Index - source) == 1
                && (other.Item - steps[source]).Length < SteadyShare * steps[source].Length
            );

    // A box holds some background, which may be sharp. That slides past the aligned frames, so they disagree on it.
    private static Plane OwnPixels(SourceFrame[] sources, Box region)
    {
        var grid = new Lattice(region, 1);
        (Plane[] Colours, Plane Seen)[] views =
        [
            .. sources
                .OrderBy(source => (source.Map.Of(region.Middle) - region.Middle).Length)
                .Take(MostMeasurements)
                .Select(source => source.On(grid)),
        ];
        Plane taper = Windows.Taper(region);
        Plane[] steepness = [.. views.Select(view => MaskedImage.Luma(view.Colours).GradientEnergy().Gaussian(2))];
        Agreement agreement = Agreement.Among(
            [.. views.Select(view => view.Colours)],
            [.. views.Select(view => view.Seen)],
            steepness,
            taper,
            sources[0].Image.Rounding
        );
        Plane core = Windows.Core(agreement.Masks.Aggregate(agreement.Support, (sofar, own) => sofar.Map(own, Min)));
        return core.Mean() > LeastOwnShare ? core : taper.Map(v => v * Sqrt(Max(v, 0)));
    }

    private static SpectrumSet SpectraOf(SourceFrame source, Box? region, Plane? own, Gamma gamma)
    {
        if (region is not { } thing || source.Map.Of(thing).Within(source.Image.Bounds) is not { Area: > 0 } box)
        {
            return new SpectrumSet(source.Image, gamma);
        }

        Homography inward = Homography
            .OfGrid(box, 1)
            .Then(source.Map.Inverse)
            .Then(Homography.OfGrid(thing, 1).Inverse);
        Plane window = Warper.Sampled([own!], inward, box.Width, box.Height)[0];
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
