using Unsmear.Estimation;

namespace Unsmear.Clips;

/// <summary>
/// What a frame's neighbours say of its blur. A blur lasts for more than a frame, so a doubtful one goes the way that
/// most of theirs went, and a clip does not flicker between restored and declined.
/// </summary>
/// <param name="neighbours">What each neighbour found for itself, the nearest first.</param>
internal sealed class Votes(BlurEstimate[] neighbours)
{
    // What a neighbour does to a blur's odds if it has a like one, another, or none.
    private const double Alike = 3,
        Unlike = 1.5,
        Declined = 0.45;

    // Blurs are alike within this many pixels plus this share of their length.
    private const double SameEnd = 2,
        SameShare = 0.25;

    /// <summary>Above this chance a blur stands, whatever all neighbours say.</summary>
    public static double Safe(int neighbours) => 1 / (1 + Math.Pow(Declined, neighbours));

    /// <summary>Their blurs, the nearest of each kind, if they are enough to carry one.</summary>
    public IEnumerable<Blur> Proposals =>
        neighbours
            .Select(each => each.Blur)
            .Where(blur => !blur.ChangesNothing && FactorOf(blur) > 1)
            .DistinctBy(blur => blur.Kind);

    /// <summary>The finding with its chance after the vote; null if that is under a half.</summary>
    public BlurEstimate? On(BlurEstimate finding) =>
        !finding.Blur.ChangesNothing
        && FactorOf(finding.Blur) is var factor
        && BlurEstimate.Likelier(finding.Confidence, factor) is var chance
        && chance > 0.5
            ? finding with
            {
                Confidence = chance,
            }
            : null;

    /// <summary>Whether most of them were left alone.</summary>
    public bool AreAgainst => 2 * neighbours.Count(each => each.Blur.ChangesNothing) > neighbours.Length;

    private double FactorOf(Blur blur) => neighbours.Aggregate(1.0, (factor, each) => factor
            * (
                each.Blur.ChangesNothing ? Declined
                : each.Blur.Typical.DistanceTo(blur.Typical) < SameEnd + (SameShare * blur.Typical.Length) ? Alike
                : Unlike
            ));
}
