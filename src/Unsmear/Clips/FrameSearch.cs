using Unsmear.Estimation;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Fusion;
using Unsmear.Imaging;
using Unsmear.Preparation;

namespace Unsmear.Clips;

/// <summary>
/// One frame among its neighbours. Its blur is found in three steps, each of which asks the neighbours only for the
/// step before: what moved, what the frame finds with that, and what they found. So no answer depends on where a run
/// began.
/// </summary>
internal sealed class FrameSearch
{
    /// <summary>How many frames to each side a selection may need.</summary>
    public const int Reach = 1 + Measurements + MostRepeats;

    private const int Measurements = 4,
        MostRepeats = 3;

    // Blurs are alike within this many pixels plus this share of their length, and then multiply each other's odds.
    private const double SameEnd = 2,
        SameShare = 0.25,
        Lasting = 80;

    // Motion multiplies the odds on a sharp frame by this.
    private const double SharpThoughMoving = 0.25;

    private readonly ClipFrame frame;
    private readonly RestoreOptions options;
    private readonly CancellationToken cancellation;
    private readonly Lazy<Mover[]> movers;
    private readonly Lazy<BlurEstimate> own;

    public FrameSearch(ClipFrame frame, FrameSearch? before, RestoreOptions options, CancellationToken cancellation)
    {
        (this.frame, Before, this.options, this.cancellation) = (frame, before, options, cancellation);
        (movers, own) = (new(FindMovers), new(FindOwn));
        before?.After = this;
    }

    private FrameSearch? Before { get; set; }

    private FrameSearch? After { get; set; }

    /// <summary>Whether the options leave it to the search whether a frame is restored.</summary>
    public static bool Suits(RestoreOptions options) =>
        options is { StatedBlur: null, Insists: false, Estimator: Estimator.Auto, Sequence: false };

    /// <summary>Lets go of the frames that no later one needs.</summary>
    public void ForgetEarlier() => Line(-1).Skip(Reach - 2).FirstOrDefault()?.Before = null;

    /// <summary>The frames that may lend it pixels; null if the options allow none.</summary>
    public Borrowing? Lenders() =>
        Borrowing.Suits(options)
            ? new Borrowing([.. Unbroken(-1).Reverse(), frame, .. Unbroken(1)], frame.Number, options)
            : null;

    /// <summary>
    /// Its blur. A blur lasts for more than a frame, so one that shows none is tried with what those beside it share.
    /// </summary>
    public BlurEstimate Selection() =>
        own.Value.Blur.ChangesNothing
        && Around(1, each => each.own.Value.Blur) is [var before, var after]
        && AreAlike(before, after)
        && Scored(after is LineBlur ? after : before) is { Blur.ChangesNothing: false } tried
        && BlurEstimate.Likelier(tried.Confidence, Lasting) is > 0.5 and var chance
            ? tried with
            {
                Confidence = chance,
                IsBorrowed = true,
            }
            : own.Value;

    private static bool AreAlike(Blur one, Blur other) =>
        !one.ChangesNothing
        && !other.ChangesNothing
        && one.Typical.DistanceTo(other.Typical) < SameEnd + (SameShare * one.Typical.Length);

    private IEnumerable<FrameSearch> Line(int way)
    {
        for (FrameSearch? next = way < 0 ? Before : After; next is not null; next = way < 0 ? next.Before : next.After)
        {
            yield return next;
        }
    }

    private IEnumerable<ClipFrame> Unbroken(int way) =>
        Line(way)
            .Take(Borrowing.Reach)
            .Select(each => each.frame)
            .TakeWhile((other, i) => other.Number == frame.Number + (way * (i + 1)) && !other.IsDamaged);

    // Frames are worked on side by side. Each asks the farthest ahead first, which no other has begun on.
    private T[] Around<T>(int reach, Func<FrameSearch, T> answer) =>
        [
            .. Line(1)
                .Take(reach)
                .Reverse()
                .Concat(Line(-1).Take(reach))
                .Select(each => (each.frame.Number, Answer: answer(each)))
                .OrderBy(each => Math.Abs(each.Number - frame.Number))
                .Select(each => each.Answer),
        ];

    private T Examined<T>(Func<MaskedImage, Exposure, SpectrumSet, T> job)
    {
        cancellation.ThrowIfCancellationRequested();
        using Recycling scope = Recycling.Open();
        var input = MaskedImage.Of(frame.Read());
        var exposure = new Exposure(input, options);
        return job(
            input,
            exposure,
            new SpectrumSet(exposure.Measurable(), options.Method is null ? options.Gamma : Gamma.None)
        );
    }

    private Mover[] FindMovers() =>
        Examined<Mover[]>(
            (input, exposure, spectra) =>
                spectra.IsTooSmall
                    ? []
                    : Movers.In(
                        spectra,
                        exposure.Inward(input.Grey),
                        input.Noise,
                        [
                            .. ((int[])[-1, 1])
                                .Select(way => Distinct(input, way))
                                .OfType<Neighbour>()
                                .Select(each => each with { Luma = exposure.Inward(each.Luma) }),
                        ],
                        cancellation
                    )
        );

    // A recorder may show a frame several times over. The time that counts is that from its last showing.
    private Neighbour? Distinct(MaskedImage input, int way)
    {
        double last = frame.Moment;
        foreach (ClipFrame other in Line(way).Take(MostRepeats).Select(each => each.frame))
        {
            Plane luma = Recycling.Only(() => MaskedImage.Luma(other.Read().Colours).Map(v => v / input.White));
            if (!Footage.Repeats(input.Grey, luma, input.Noise, input.Rounding))
            {
                return new Neighbour(luma, other.Moment - last);
            }

            last = other.Moment;
        }

        return null;
    }

    private BlurEstimate FindOwn()
    {
        // A user who points at a part wants the blur of that.
        Mover[] moved = options is { Measure: null, Mask: null, EmptyScene: null } ? movers.Value : [];
        Shutter? shutter =
            moved.Length == 0
                ? null
                : Shutter.Agreed([
                    .. Around(Measurements, each => each.movers.Value)
                        .Prepend(moved)
                        .SelectMany(all => all)
                        .Select(each => each.ShutterMeasurement)
                        .OfType<ShutterMeasurement>(),
                ]);
        return Examined(
            (input, exposure, spectra) =>
                (shutter is null ? null : Foretold(moved, shutter, spectra)?.With(exposure.Outward))
                ?? InMotion(Searched(input, exposure, spectra, options), moved)
        );
    }

    // The scorer sees one frame, and does not know that something in it moved. The mixer decides what stays in doubt.
    private static BlurEstimate InMotion(BlurEstimate found, Mover[] moved) =>
        found.IsSharp && moved.Length > 0
            ? found with
            {
                Confidence = BlurEstimate.Likelier(found.Confidence, SharpThoughMoving),
            }
            : found;

    private BlurEstimate? Foretold(Mover[] moved, Shutter shutter, SpectrumSet spectra)
    {
        Mover[] smeared = Array.FindAll(moved, each => each.Step.Length * shutter.Share > LocalSpectrum.Shortest);
        if (smeared is [{ Shape: null } view])
        {
            return shutter.Explain(view.Step, spectra);
        }

        RegionProposal[] proposals =
        [
            .. smeared.Select(each => each.Shape! with { Smear = each.Step * shutter.Share }),
        ];
        return
            options.MayVary
            && HintedSearch.Outlined(spectra.Image, proposals, spectra.Gamma, cancellation) is { } things
            ? things with
            {
                Confidence = Math.Max(things.Confidence, shutter.Confidence),
            }
            : null;
    }

    private BlurEstimate Searched(MaskedImage input, Exposure exposure, SpectrumSet spectra, RestoreOptions asked) =>
        Analysis.Find(
            spectra,
            exposure,
            asked with
            {
                Guidance = Guidance.Of(input, exposure, asked),
            },
            null,
            cancellation
        );

    // A line or a disc is tried as it is. Of another kind, the frame offers its own best.
    private BlurEstimate Scored(Blur proposal) =>
        Examined(
            (input, exposure, spectra) =>
                spectra.IsTooSmall ? new BlurEstimate(Blur.None, 0, [])
                : proposal is LineBlur or DefocusBlur
                    ? new BlurEstimate(
                        proposal,
                        BlurSearch.ChanceOf(spectra, exposure.Inward(proposal), cancellation),
                        []
                    )
                : Searched(input, exposure, spectra, options with { Model = proposal.Kind })
        );
}
