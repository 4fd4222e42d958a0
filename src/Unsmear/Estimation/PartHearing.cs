using Unsmear.Blurs;
using Unsmear.Estimation.Judging;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>A part with the judge's word on it.</summary>
internal sealed record JudgedPart(Part Part, PartOpinion Word);

/// <summary>The way through the stages for what the maps of a picture, or of a box in it, propose.</summary>
internal sealed class PartHearing(Survey survey, Gamma gamma, Box area, CancellationToken cancellation)
{
    private const int MostThings = 16;

    // Leads are one if they share this much of each, and their smears are this near.
    private const double SameArea = 0.5,
        SameSmear = 0.2;

    public MapSet Maps { get; } = new(survey.Grey, area);

    // The luma in the light in which it is likelier to have been smeared.
    private Plane Light => new Evidence(survey, gamma).LikelyLinear ? Evidence.LightOf(survey) : survey.Grey;

    /// <summary>The maps' leads, the strongest first.</summary>
    /// <param name="allowed">Whether a place may be part of one; null if all may.</param>
    public IEnumerable<Lead> Leads(Func<Smear, bool>? allowed = null) =>
        Maps
            .All.SelectMany(map => LeadProposer.In(map, allowed, area))
            .OrderByDescending(each => each.Strength)
            .Select(each => each.Lead);

    /// <summary>The things that these leads turn out to be, and any pan among them.</summary>
    /// <param name="leads">The leads, the best first.</param>
    /// <param name="held">Gives a smear back whatever the user stated of it; null if nothing was.</param>
    public List<Part> Things(IEnumerable<Lead> leads, Func<Smear, Smear>? held = null)
    {
        leads = held is null ? leads : leads.Select(lead => lead with { Smear = held(lead.Smear) });
        List<Lead> distinct = [.. Distinct(leads, lead => lead, SameArea, SameSmear).Take(MostThings)];
        Part?[] refined = Work.Select(distinct.Count, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            return ThingRefinement.Refine(survey, distinct[i], area, held);
        });
        List<Part> things = Distinct(refined.OfType<Part>(), thing => thing.Shape!, 0.9, 0.02);
        return area != survey.Bounds
            ? things
            : [.. things, .. things.Select(thing => PanRefinement.Of(thing, Maps[0], area)).OfType<Part>()];
    }

    /// <summary>The ways in which a field over the whole picture may be meant.</summary>
    public List<Part> Fields(SmoothField rough)
    {
        Plane grey = Light;
        List<Part> parts = FieldRefinement.Refine(grey, rough, Maps, cancellation);
        SegmentBlur?[] steps =
        [
            StepProposer.In(Maps[0], area),
            parts is [{ Blur: FieldBlur field }, ..] ? StepProposer.AtGaps(survey.Grey, field) : null,
        ];
        return
        [
            .. parts,
            .. steps.OfType<SegmentBlur>().Select(each => StepRefinement.Refine(grey, each)).OfType<Part>(),
        ];
    }

    /// <summary>Steps that were found some other way, as a part; none if they slant.</summary>
    public Part[] Again(SegmentBlur steps) =>
        steps.Angle % 90 == 0 && StepRefinement.Refine(Light, steps) is { } measured
            ? [measured with { Blur = steps }]
            : [];

    public float[][] Examined(IReadOnlyList<Part> parts) =>
        Work.Select(parts.Count, i => PartExaminer.Examine(survey, Maps, parts[i], cancellation));

    public JudgedPart[] Judged(IReadOnlyList<Part> parts) =>
        [.. parts.Zip(Examined(parts), (part, facts) => new JudgedPart(part, PartJudge.Trained.Rule(facts)))];

    private static List<T> Distinct<T>(IEnumerable<T> items, Func<T, Lead> leadOf, double sameArea, double sameSmear)
    {
        var kept = new List<T>();
        foreach (T item in items)
        {
            Lead own = leadOf(item);
            if (
                !kept.Select(leadOf)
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
