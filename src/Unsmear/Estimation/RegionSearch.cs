using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Scoring;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>A part with the scores of it.</summary>
internal sealed record ScoredRegion(Region Region, RegionScore Prediction);

/// <summary>The way through the stages for what the maps of a picture, or of a box in it, propose.</summary>
internal sealed class RegionSearch(MaskedImage image, Gamma gamma, Box area, CancellationToken cancellation)
{
    private const int MostThings = 16;

    // Proposals are one if they share this much of each, and their smears are this near.
    private const double SameArea = 0.5,
        SameSmear = 0.2;

    public MapSet Maps { get; } = new(image.Grey, area);

    // The luma in the light in which it is likelier to have been smeared.
    private Plane Light => new SpectrumSet(image, gamma).LikelyLinear ? SpectrumSet.LightOf(image) : image.Grey;

    /// <summary>The maps' proposals, the strongest first.</summary>
    /// <param name="allowed">Whether a place may be part of one; null if all may.</param>
    public IEnumerable<RegionProposal> Proposals(Func<Smear, bool>? allowed = null) =>
        Maps
            .All.SelectMany(map => RegionProposer.In(map, allowed, area))
            .OrderByDescending(each => each.Strength)
            .Select(each => each.RegionProposal);

    /// <summary>The things that these proposals turn out to be, and any pan among them.</summary>
    /// <param name="proposals">The proposals, the best first.</param>
    /// <param name="held">Gives a smear back whatever the user stated of it; null if nothing was.</param>
    public List<Region> Things(IEnumerable<RegionProposal> proposals, Func<Smear, Smear>? held = null)
    {
        proposals = held is null
            ? proposals
            : proposals.Select(proposal => proposal with { Smear = held(proposal.Smear) });
        List<RegionProposal> distinct =
        [
            .. Distinct(proposals, proposal => proposal, SameArea, SameSmear).Take(MostThings),
        ];
        Region?[] refined = Work.Select(distinct.Count, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            return ObjectRefinement.Refine(image, distinct[i], area, held);
        });
        List<Region> things = Distinct(refined.OfType<Region>(), thing => thing.Shape!, 0.9, 0.02);
        return area != image.Bounds
            ? things
            : [.. things, .. things.Select(thing => PanRefinement.Of(thing, Maps[0], area)).OfType<Region>()];
    }

    /// <summary>The ways in which a field over the whole picture may be meant.</summary>
    public List<Region> Fields(SmoothField rough)
    {
        Plane grey = Light;
        List<Region> parts = FieldRefinement.Refine(grey, rough, Maps, cancellation);
        SegmentBlur?[] steps =
        [
            StepProposer.In(Maps[0], area),
            parts is [{ Blur: FieldBlur field }, ..] ? StepProposer.AtGaps(image.Grey, field) : null,
        ];
        return
        [
            .. parts,
            .. steps.OfType<SegmentBlur>().Select(each => StepRefinement.Refine(grey, each)).OfType<Region>(),
        ];
    }

    /// <summary>Steps that were found some other way, as a part; none if they slant.</summary>
    public Region[] Again(SegmentBlur steps) =>
        steps.Angle % 90 == 0 && StepRefinement.Refine(Light, steps) is { } measured
            ? [measured with { Blur = steps }]
            : [];

    public float[][] Examined(IReadOnlyList<Region> parts) =>
        Work.Select(parts.Count, i => RegionFeatures.Extract(image, Maps, parts[i], cancellation));

    public ScoredRegion[] Scored(IReadOnlyList<Region> parts) =>
        [.. parts.Zip(Examined(parts), (part, facts) => new ScoredRegion(part, RegionScorer.Trained.Rule(facts)))];

    private static List<T> Distinct<T>(
        IEnumerable<T> items,
        Func<T, RegionProposal> proposalOf,
        double sameArea,
        double sameSmear
    )
    {
        var kept = new List<T>();
        foreach (T item in items)
        {
            RegionProposal own = proposalOf(item);
            if (
                !kept.Select(proposalOf)
                    .Any(other =>
                        other.Smear.DistanceTo(own.Smear) < sameSmear * own.Smear.Length
                        && other.Overlap(own) > sameArea * Math.Max(own.Area, other.Area)
                    )
            )
            {
                kept.Add(item);
            }
        }

        return kept;
    }
}
