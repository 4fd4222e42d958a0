using Unsmear.Estimation;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Fusion;
using Unsmear.Imaging;
using Unsmear.Preparation;

namespace Unsmear.Clips;

/// <summary>
/// One frame among its neighbours. Its blur is found in three steps, each of which asks the neighbours only for the
/// step before: what moved, what the frame finds with that, and the vote. So no answer depends on where a run began.
/// </summary>
internal sealed class FrameCase
{
    /// <summary>How many frames to each side a ruling may need.</summary>
    public const int Reach = Voters + Witnesses + MostRepeats;

    private const int Voters = 2,
        Witnesses = 4,
        MostRepeats = 3;

    private readonly ClipFrame frame;
    private readonly RestoreOptions options;
    private readonly CancellationToken cancellation;
    private readonly Lazy<Mover[]> movers;
    private readonly Lazy<Finding> own;

    public FrameCase(ClipFrame frame, FrameCase? before, RestoreOptions options, CancellationToken cancellation)
    {
        (this.frame, Before, this.options, this.cancellation) = (frame, before, options, cancellation);
        (movers, own) = (new(FindMovers), new(FindOwn));
        before?.After = this;
    }

    private FrameCase? Before { get; set; }

    private FrameCase? After { get; set; }

    /// <summary>Whether the options leave it to the search whether a frame is restored.</summary>
    public static bool Suits(RestoreOptions options) =>
        options is { StatedBlur: null, Insists: false, Estimator: Estimator.Auto, Sequence: false };

    /// <summary>Lets go of the frames that no later one needs.</summary>
    public void ForgetEarlier() => Line(-1).Skip(Reach - 2).FirstOrDefault()?.Before = null;

    /// <summary>Its blur.</summary>
    /// <param name="mayWithdraw">
    /// Whether a doubtful blur yields to neighbours that have none. A still cannot flicker.
    /// </param>
    public Finding Ruling(bool mayWithdraw)
    {
        Finding found = own.Value;
        if (!found.Blur.ChangesNothing && (!mayWithdraw || found.Confidence > Votes.Safe(2 * Voters)))
        {
            return found;
        }

        var votes = new Votes(Around(Voters, each => each.own.Value));
        if (!found.Blur.ChangesNothing)
        {
            return votes.On(found)
                ?? (
                    votes.AreAgainst ? new Finding(Blur.None, Math.Min(0.5, 1 - found.Confidence), [found.Blur]) : found
                );
        }

        return votes.Proposals.Select(Heard).Select(votes.On).MaxBy(each => each?.Confidence) is { } carried
            ? carried with
            {
                Retreat = found,
            }
            : found;
    }

    private IEnumerable<FrameCase> Line(int way)
    {
        for (FrameCase? next = way < 0 ? Before : After; next is not null; next = way < 0 ? next.Before : next.After)
        {
            yield return next;
        }
    }

    // Frames are worked on side by side. Each asks the farthest ahead first, which no other has begun on.
    private T[] Around<T>(int reach, Func<FrameCase, T> answer) =>
        [
            .. Line(1)
                .Take(reach)
                .Reverse()
                .Concat(Line(-1).Take(reach))
                .Select(each => (each.frame.Number, Answer: answer(each)))
                .OrderBy(each => Math.Abs(each.Number - frame.Number))
                .Select(each => each.Answer),
        ];

    private T Examined<T>(Func<Survey, Exposure, Evidence, T> job)
    {
        cancellation.ThrowIfCancellationRequested();
        using Recycling scope = Recycling.Open();
        var input = Survey.Of(frame.Read());
        var exposure = new Exposure(input, options);
        return job(
            input,
            exposure,
            new Evidence(exposure.Measurable(), options.Method is null ? options.Gamma : Gamma.None)
        );
    }

    private Mover[] FindMovers() =>
        Examined<Mover[]>(
            (input, exposure, evidence) =>
                evidence.IsTooSmall
                    ? []
                    : Movers.In(
                        evidence,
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
    private Neighbour? Distinct(Survey input, int way)
    {
        double last = frame.Moment;
        foreach (ClipFrame other in Line(way).Take(MostRepeats).Select(each => each.frame))
        {
            Plane luma = Recycling.Only(() => Survey.Luma(other.Read().Colours).Map(v => v / input.White));
            if (!Footage.Repeats(input, luma))
            {
                return new Neighbour(luma, other.Moment - last);
            }

            last = other.Moment;
        }

        return null;
    }

    private Finding FindOwn()
    {
        // A user who points at a part wants the blur of that.
        Mover[] moved = options is { Measure: null, Mask: null, EmptyScene: null } ? movers.Value : [];
        Shutter? shutter =
            moved.Length == 0
                ? null
                : Shutter.Agreed([
                    .. Around(Witnesses, each => each.movers.Value)
                        .Prepend(moved)
                        .SelectMany(all => all)
                        .Select(each => each.Witness)
                        .OfType<Witness>(),
                ]);
        return Examined(
            (input, exposure, evidence) =>
                (shutter is null ? null : Foretold(moved, shutter, evidence)?.With(exposure.Outward))
                ?? Searched(input, exposure, evidence, options)
        );
    }

    private Finding? Foretold(Mover[] moved, Shutter shutter, Evidence evidence)
    {
        Mover[] smeared = Array.FindAll(moved, each => each.Step.Length * shutter.Share > SmearClasses.Shortest);
        if (smeared is [{ Shape: null } view])
        {
            return shutter.Explain(view.Step, evidence);
        }

        Lead[] leads = [.. smeared.Select(each => each.Shape! with { Smear = each.Step * shutter.Share })];
        return
            options.MayVary && MarkedSearch.Outlined(evidence.Survey, leads, evidence.Gamma, cancellation) is { } things
            ? things with
            {
                Confidence = Math.Max(things.Confidence, shutter.Confidence),
            }
            : null;
    }

    private Finding Searched(Survey input, Exposure exposure, Evidence evidence, RestoreOptions asked) =>
        Examination.Find(
            evidence,
            exposure,
            asked with
            {
                Guidance = Guidance.Of(input, exposure, asked),
            },
            null,
            cancellation
        );

    // A line or a disc is tried as it is. Of another kind, the frame offers its own best.
    private Finding Heard(Blur proposal) =>
        Examined(
            (input, exposure, evidence) =>
                evidence.IsTooSmall ? new Finding(Blur.None, 0, [])
                : proposal is LineBlur or DefocusBlur
                    ? new Finding(proposal, BlurSearch.ChanceOf(evidence, exposure.Inward(proposal), cancellation), [])
                : Searched(input, exposure, evidence, options with { Model = proposal.Kind })
        );
}
