using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Finds each take's blur. One that the motion between takes does not explain is searched like any photo.
/// </summary>
internal static class TakeBlurs
{
    private const double Likely = 0.5,
        LeastOwnShare = 0.04,
        SteadyShare = 0.5;

    private const int MostWitnesses = 7;

    public static Take[] Find(Take[] takes, Box? region, FuseOptions options, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        Smear[] steps = Steps(takes, region ?? takes[0].Survey.Bounds);
        Plane? own = region is { } box ? OwnPixels(takes, box) : null;
        Shutter? shutter = options.Blur is null ? Shutter.Agreed(Witnesses()) : null;
        var alone = new RestoreOptions { IsUniform = true, Gamma = options.Gamma };
        return Work.Select(takes.Length, i =>
        {
            using Recycling each = Recycling.Open();
            Evidence fresh = EvidenceOf(takes[i], region, own, options.Gamma);

            // A hand may jerk within one exposure. A thing goes on as it went, and the sharp ground in its box would
            // only mislead.
            Finding? settled =
                options.Blur is { } stated ? new Finding(stated, 1, [])
                : shutter is null ? null
                : region is null ? shutter.Explain(steps[i], fresh)
                : new Finding((steps[i] * shutter.Share).ToBlur(), shutter.Confidence, []);
            Finding found = settled
                ?? LikelyLine(fresh, alone, cancellation)
                ?? BlurSearch.Find(fresh, alone, cancellation);
            return takes[i] with
            {
                Blur = found.Blur,
                Confidence = found.Confidence,
                IsSettled = settled is not null,
                Conditions = Calibration.Measure(fresh, found.Blur),
            };
        });

        // A few takes, spread evenly over those that moved, and went on as they came.
        Witness[] Witnesses()
        {
            int[] moving =
            [
                .. Enumerable
                    .Range(0, steps.Length)
                    .Where(i => steps[i].Length > LineSearch.Smallest && IsSteady(steps, i)),
            ];
            int count = Math.Min(moving.Length, MostWitnesses);
            return
            [
                .. Work.Select(count, i =>
                    {
                        using Recycling each = Recycling.Open();
                        int take = moving[((2 * i) + 1) * moving.Length / (2 * count)];
                        return Witness.Of(
                            EvidenceOf(takes[take], region, own, options.Gamma),
                            steps[take],
                            cancellation
                        );
                    })
                    .OfType<Witness>(),
            ];
        }
    }

    // The other takes will correct a line that is near, for much less than the dear proposers cost.
    private static Finding? LikelyLine(Evidence evidence, RestoreOptions options, CancellationToken cancellation) =>
        !evidence.IsTooSmall
        && BlurSearch.Find(evidence, options with { Model = BlurKind.Line }, cancellation)
            is { Confidence: > Likely } line
            ? line
            : null;

    private static bool IsSteady(Smear[] steps, int take) =>
        steps
            .Index()
            .Any(other =>
                Math.Abs(other.Index - take) == 1
                && (other.Item - steps[take]).Length < SteadyShare * steps[take].Length
            );

    // A box holds some background, which may be sharp. That slides past the aligned takes, so they disagree on it.
    private static Plane OwnPixels(Take[] takes, Box region)
    {
        var grid = new Lattice(region, 1);
        (Plane[] Colours, Plane Seen)[] views =
        [
            .. takes
                .OrderBy(take => (take.Map.Of(region.Middle) - region.Middle).Length)
                .Take(MostWitnesses)
                .Select(take => take.On(grid)),
        ];
        Plane taper = Windows.Taper(region);
        Plane[] steepness = [.. views.Select(view => Survey.Luma(view.Colours).GradientEnergy().Gaussian(2))];
        Agreement agreement = Agreement.Among(
            [.. views.Select(view => view.Colours)],
            [.. views.Select(view => view.Seen)],
            steepness,
            taper,
            takes[0].Survey.Rounding
        );
        Plane core = Windows.Core(agreement.Masks.Aggregate(agreement.Support, (sofar, own) => sofar.Map(own, Min)));
        return core.Mean() > LeastOwnShare ? core : taper.Map(v => v * Sqrt(Max(v, 0)));
    }

    private static Evidence EvidenceOf(Take take, Box? region, Plane? own, Gamma gamma)
    {
        if (region is not { } thing || take.Map.Of(thing).Within(take.Survey.Bounds) is not { Area: > 0 } box)
        {
            return new Evidence(take.Survey, gamma);
        }

        Homography inward = Homography.OfGrid(box, 1).Then(take.Map.Inverse).Then(Homography.OfGrid(thing, 1).Inverse);
        Plane window = Warper.Sampled([own!], inward, box.Width, box.Height)[0];
        return new Evidence(
            take.Survey.Crop(box),
            gamma,
            window.Map(Windows.Core(window.Blank().Fill(1)), (a, b) => Max(Min(a, b), 1e-4f))
        );
    }

    // How far the middle of the box would cross each take in the usual time from one to the next.
    private static Smear[] Steps(Take[] takes, Box box)
    {
        double interval = takes
            .Zip(takes.Skip(1), (a, b) => b.Time - a.Time)
            .Order()
            .ElementAtOrDefault((takes.Length - 1) / 2);
        return
        [
            .. takes.Select(
                (_, i) =>
                {
                    (Take before, Take after) = (takes[Math.Max(0, i - 1)], takes[Math.Min(takes.Length - 1, i + 1)]);
                    return (after.Map.Of(box.Middle) - before.Map.Of(box.Middle))
                        * (interval / Math.Max(after.Time - before.Time, 1e-9));
                }
            ),
        ];
    }
}
