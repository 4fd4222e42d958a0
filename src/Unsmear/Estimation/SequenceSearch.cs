using System.Diagnostics.CodeAnalysis;
using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Preparation;
using static Unsmear.Estimation.SequenceMeasures;

namespace Unsmear.Estimation;

/// <summary>A textured part of a frame's exposure, and how that lies in the frame.</summary>
internal sealed record FrameSample(MaskedImage Part, Placement Placement);

/// <summary>A smear that the scorer accepted, in a sample's pixels, and its place among the frames.</summary>
internal sealed record Anchor(double At, Smear Smear, bool LinearLight, double Confidence, Placement Placement);

/// <summary>
/// Follows a straight smear through frames from one camera. Neighbours pool their spectra to find it, each frame then
/// measures it as well as it can, and a local line through those measures gives each frame its own. If a few frames
/// show that it stands, the others are only checked against it, when their turn comes.
/// </summary>
/// <remarks>
/// Frames are taken in fixed stretches, so that no result depends on where a run began or who does the work.
/// </remarks>
internal static class SequenceSearch
{
    /// <summary>The frames in a stretch. The last stretch also takes in a rest of under half as many.</summary>
    public const int Stretch = 16;

    /// <summary>With this many frames in hand, the first stretch of them is not the last.</summary>
    public const int Lookahead = Stretch * 3 / 2;

    /// <summary>
    /// One frame in so many is searched on behalf of the stretches up to the next, which then only measure its
    /// smear again.
    /// </summary>
    public const int LeadEvery = 32 * Stretch;

    // So few frames share a spectrum that the speed barely drifts between them.
    private const int Pooled = 4,
        PartSide = 512;

    private const double LeastLeadConfidence = 0.7;

    // A frame has left a standing smear if it is further off than this many pixels, beyond what it can measure.
    private const double Departure = 0.4;

    // A check looks at a part that is this many smears wide, and at least the second number of pixels.
    private const int CheckedSmears = 5,
        CheckedSide = 256;

    /// <summary>The little of a frame that the search needs.</summary>
    public static FrameSample Sample(Picture frame, RestoreOptions options)
    {
        using Recycling scope = Recycling.Open();
        var exposure = new Exposure(MaskedImage.Of(frame.WithPlanes()), options);
        MaskedImage image = exposure.Measurable();
        Box box = TexturedBoxes.Find(image.Grey, PartSide, 1)[0];
        return new FrameSample(
            image.With([.. image.Colours.Select(colour => colour.Crop(box).Lasting())], null),
            exposure.Placement
        );
    }

    /// <summary>
    /// Each frame's blur; null where the frames settle nothing, so that the frame must speak for itself.
    /// </summary>
    /// <param name="count">How many frames the stretch has.</param>
    /// <param name="sampleOf">Gives a frame's <see cref="Sample"/>, or null if it cannot be read.</param>
    /// <param name="options">What was stated.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="lead">What <see cref="Lead"/> found in the first frame, or in an earlier one.</param>
    public static BlurEstimate?[] Follow(
        int count,
        Func<int, FrameSample?> sampleOf,
        RestoreOptions options,
        CancellationToken cancellation,
        Lazy<Anchor?>? lead = null
    )
    {
        Lazy<FrameSample?>[] samples =
        [
            .. Enumerable.Range(0, count).Select(i => new Lazy<FrameSample?>(() => sampleOf(i))),
        ];
        return count > 2 * Pooled && StandingIn(samples, lead?.Value, options, cancellation) is { } standing
            ? [.. samples.Select(_ => standing)]
            : Drifting([.. samples.Select(sample => sample.Value)], options, cancellation);
    }

    /// <summary>The smear that one frame shows clearly, if it does.</summary>
    public static Anchor? Lead(FrameSample? sample, RestoreOptions options, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        return
            IsUsable(sample)
            && AnchorOf([new Frame(0, sample.Part, sample.Placement)], options, cancellation)
                is { Confidence: > LeastLeadConfidence } anchor
            ? anchor
            : null;
    }

    /// <summary>What a frame says of a standing smear: that, one near it, or null if it must be searched.</summary>
    /// <param name="image">The frame's exposure.</param>
    /// <param name="placement">Where that lies in the frame.</param>
    /// <param name="standing">The smear in the frame's pixels, with its <see cref="BlurEstimate.UncheckedIn"/>.</param>
    /// <param name="options">What was stated.</param>
    public static BlurEstimate? Checked(
        MaskedImage image,
        Placement placement,
        BlurEstimate standing,
        RestoreOptions options
    )
    {
        if (Math.Min(image.Bounds.Width, image.Bounds.Height) < SpectrumSet.SmallestSide)
        {
            return null;
        }

        using Recycling scope = Recycling.Open();
        Smear smear = placement.Inverse.Of(standing.Blur.Typical);
        Measure own = MeasureIn(CheckedSideFor(smear));

        // A small part has a bias of its own, so a larger one must confirm a change.
        own = HasLeft(own, smear) ? MeasureIn(PartSide) : own;
        return own.Refutes
            ? null
            : new BlurEstimate(
                HasLeft(own, smear) ? LineOf(placement.Of(own.Smear), options) : standing.Blur,
                own.Confidence,
                []
            );

        Measure MeasureIn(int side) =>
            Measured(
                image.Crop(TexturedBoxes.Find(image.Colours[image.Colours.Length / 2], side, 1)[0]),
                placement,
                standing
            );
    }

    /// <summary>The standing smear, if this part of a plain frame shows it clearly; otherwise null.</summary>
    public static BlurEstimate? Confirmed(MaskedImage part, BlurEstimate standing) =>
        Measured(part, Placement.Same, standing) is { Tells: true } own && !HasLeft(own, standing.Blur.Typical)
            ? new BlurEstimate(standing.Blur, own.Confidence, [])
            : null;

    public static int CheckedSideFor(Smear smear) =>
        Math.Min(FftSize.AtLeast(Math.Max(CheckedSide, (int)(CheckedSmears * smear.Length)), Lane.Count), PartSide);

    /// <summary>The smear for the next frame to be checked against, after one in which this was found.</summary>
    public static BlurEstimate? StandingAfter(BlurEstimate? before, Estimate found) =>
        found.Blur is not LineBlur { Defocus: 0 } ? null
        : before?.Blur == found.Blur ? before
        : new BlurEstimate(found.Blur.Obeyed(), found.Confidence, []) { UncheckedIn = found.Gamma };

    private static Measure Measured(MaskedImage part, Placement placement, BlurEstimate standing)
    {
        Smear smear = placement.Inverse.Of(standing.Blur.Typical);
        return MeasureOf(
            new Frame(0, part, placement),
            [new Anchor(0, smear, standing.UncheckedIn == Gamma.Srgb, standing.Confidence, placement)]
        );
    }

    private static bool HasLeft(Measure measure, Smear smear) =>
        measure.Smear.DistanceTo(smear) > Departure + (3 / Math.Sqrt(measure.Weight));

    private static BlurEstimate? StandingIn(
        Lazy<FrameSample?>[] samples,
        Anchor? lead,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        Frame[] probes =
        [
            .. from i in Enumerable.Range(0, Pooled)
            let index = i * (samples.Length - 1) / (Pooled - 1)
            let sample = samples[index].Value
            where IsUsable(sample)
            select new Frame(index, sample.Part, sample.Placement),
        ];
        using Recycling scope = Recycling.Open();
        if (
            probes.Length < Pooled
            || probes.DistinctBy(frame => (frame.Part.Bounds, frame.Part.IsColour, frame.Placement)).Count() > 1
        )
        {
            return null;
        }

        return StandingAt(lead?.Placement == probes[0].Placement ? lead : null, probes, options)
            ?? StandingAt(AnchorOf(probes, options, cancellation), probes, options);
    }

    private static BlurEstimate? StandingAt(Anchor? anchor, Frame[] probes, RestoreOptions options)
    {
        if (anchor is null)
        {
            return null;
        }

        Measure[] measures = Work.Select(Pooled, i => MeasureOf(probes[i], [anchor]));
        Smear mean = measures.Aggregate(default(Smear), (sum, each) =>
            sum + (each.Smear.Like(anchor.Smear) * (1.0 / Pooled))
        );
        return measures.All(each => each.Tells && each.Smear.DistanceTo(mean) < Standing)
            ? new BlurEstimate(LineOf(probes[0].Placement.Of(mean), options), anchor.Confidence, [])
            {
                UncheckedIn = anchor.LinearLight ? Gamma.Srgb : Gamma.None,
            }
            : null;
    }

    private static bool IsUsable([NotNullWhen(true)] FrameSample? sample) =>
        sample is { Part.Bounds: { Width: >= SpectrumSet.SmallestSide, Height: >= SpectrumSet.SmallestSide } };

    // Rounding to less than can be measured lets neighbours share a solver, and the one along an axis is quickest.
    private static LineBlur LineOf(Smear smear, RestoreOptions options) =>
        new(
            Math.Round(Math.Min(smear.Length, Limits.BlurSize), 1),
            options.Angle
                ?? (
                    Math.Min(Math.Abs(smear.X), Math.Abs(smear.Y)) < Standing / 2
                        ? Math.Round(smear.Angle / 90) * 90
                        : Math.Round(smear.Angle, 1)
                )
        );

    private static BlurEstimate?[] Drifting(
        FrameSample?[] samples,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        var findings = new BlurEstimate?[samples.Length];
        var usable = samples
            .Index()
            .Where(each => IsUsable(each.Item))
            .Select(each => new Frame(each.Index, each.Item!.Part, each.Item.Placement));
        foreach (
            Frame[] alike in usable
                .GroupBy(frame => (frame.Part.Bounds, frame.Part.IsColour))
                .Select(group => group.ToArray())
                .Where(group => group.Length > 1)
        )
        {
            using Recycling scope = Recycling.Open();
            Anchor[] anchors =
            [
                .. alike.Chunk(Pooled).Select(group => AnchorOf(group, options, cancellation)).OfType<Anchor>(),
            ];
            anchors =
                anchors.Length == 0 && alike.Length > Pooled && AnchorOf(alike, options, cancellation) is { } whole
                    ? [whole]
                    : anchors;
            Measure[] measures =
                anchors.Length == 0 ? [] : Work.Select(alike.Length, i => MeasureOf(alike[i], anchors));
            foreach ((Frame frame, Measure own) in alike.Zip(measures).Where(pair => !pair.Second.Refutes))
            {
                findings[frame.Index] = new BlurEstimate(
                    LineOf(frame.Placement.Of(Smoothed(measures, own)), options),
                    own.Confidence,
                    []
                );
            }
        }

        return findings;
    }
}
