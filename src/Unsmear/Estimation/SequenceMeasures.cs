using Unsmear.Blurs;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Preparation;

namespace Unsmear.Estimation;

/// <summary>
/// Measures a straight smear for <see cref="SequenceSearch"/>: in a group of frames, in one, and over its neighbours.
/// </summary>
internal static class SequenceMeasures
{
    /// <summary>Measures that are nearer than this many pixels show a standing smear.</summary>
    public const double Standing = 0.25;

    // The deviation, in frames, of the window within which the speed is taken to change evenly.
    private const double Window = 2.5;

    private const double BorrowedConfidence = 0.85,
        LeastSpread = 0.05;

    public static Anchor? AnchorOf(Frame[] group, RestoreOptions options, CancellationToken cancellation)
    {
        // The scorer's trials see one frame, so they get the one with the most in it.
        MaskedImage[] parts =
        [
            .. group.Select(frame => frame.Part).OrderByDescending(part => part.Colours[0].Deviation()),
        ];
        var spectra = new SpectrumSet(parts, options.Method is null ? options.Gamma : Gamma.None);
        var search = new CandidateSearch(spectra, cancellation);
        if (options.Angle is { } angle)
        {
            search.Admit(LineProposer.With(spectra, null, group[0].Placement.Inverse.Of(Smear.Of(1, angle)).Angle));
        }
        else
        {
            search.AskWhileWorthwhile(proposer => proposer.Kind == BlurKind.Line);
        }

        if (search.Selection.Winner is not { } winner)
        {
            return null;
        }

        (SpectralMatch line, double chance) = (
            search.Candidates[winner].Match!,
            search.Selection.Scores[winner].Chance
        );
        return new Anchor(
            group.Average(frame => frame.Index),
            line.Blur.Typical,
            line.View.LinearLight,
            Math.Min(chance, BlurEstimate.Surest),
            group[0].Placement
        );
    }

    public static Measure MeasureOf(Frame frame, Anchor[] anchors)
    {
        using Recycling scope = Recycling.Open();
        Anchor[] near = [.. anchors.OrderBy(anchor => Math.Abs(anchor.At - frame.Index)).Take(2)];
        var patch = new Patch(
            near[0].LinearLight ? SpectrumSet.LightOf(frame.Part) : MaskedImage.Luma(frame.Part.Colours),
            frame.Part.Bounds
        );
        LocalSmear own = patch.Refined(near[0].Smear);
        if (own.Gain < Patch.TellingGain || own.Smear.DistanceTo(near[0].Smear) > Standing + (3 * own.Spread))
        {
            own = near.SelectMany(
                    anchor => (double[])[0.95, 1, 1.05],
                    (anchor, share) => patch.Refined(anchor.Smear * share)
                )
                .MaxBy(each => each.Gain);
        }

        // A smear has all the zeros of its half and its third, so those would still fit after a jump in speed.
        bool isPart = ((int[])[2, 3]).Any(times =>
            patch.Holds(own.Smear * times) && patch.GainOf(own.Smear * times) > own.Gain + Patch.TellingGain
        );
        bool tells =
            !isPart
            && own.Gain > Patch.TellingGain
            && near.Any(anchor => anchor.Smear.DistanceTo(own.Smear) < 1 + (0.2 * anchor.Smear.Length));
        return tells
            ? new Measure(
                frame.Index,
                own.Smear,
                1 / (Math.Pow(own.Spread, 2) + (LeastSpread * LeastSpread)),
                near[0].Confidence,
                Refutes: false
            )
            : new Measure(
                frame.Index,
                near[0].Smear,
                1e-3,
                near[0].Confidence * BorrowedConfidence,
                Refutes: isPart || patch.SettledGainOf(near[0].Smear) < -Patch.RefutingLoss
            );
    }

    // A weighted straight line through the neighbours' smears. Those far from a frame's own good measure saw a jump,
    // and are left out.
    public static Smear Smoothed(Measure[] measures, Measure own)
    {
        const double SlopeRidge = 0.3;
        (double total, double moment, double spread, Smear sum, Smear trend) = (0, 0, 0, default, default);
        foreach (
            Measure other in measures.Where(other =>
                !own.Tells || other.Smear.DistanceTo(own.Smear) < 1 + (0.1 * own.Smear.Length)
            )
        )
        {
            double gap = other.At - own.At,
                weight = other.Weight / Math.Pow(1 + Math.Pow(gap / Window, 2), 2);
            Smear smear = other.Smear.Like(own.Smear);
            (total, moment, spread) = (
                total + weight,
                moment + (weight * gap),
                spread + (weight * ((gap * gap) + SlopeRidge))
            );
            (sum, trend) = (sum + (smear * weight), trend + (smear * (weight * gap)));
        }

        return ((sum * spread) + (trend * -moment)) * (1 / ((total * spread) - (moment * moment)));
    }

    public sealed record Frame(int Index, MaskedImage Part, Placement Placement);

    public sealed record Measure(int At, Smear Smear, double Weight, double Confidence, bool Refutes)
    {
        /// <summary>Whether the frame itself shows the smear, to within a pixel.</summary>
        public bool Tells => Weight >= 1;
    }
}
