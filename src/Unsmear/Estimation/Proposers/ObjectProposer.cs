using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Refinement;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers each patch of the smear map in which one smear is likely, and each shape that was pointed out, as a thing.
/// Things that touch come apart where their smears differ.
/// </summary>
internal sealed class ObjectProposer : IProposer
{
    // What covers more of the picture than this is the camera's own motion, which other proposers offer.
    private const double MostShare = 0.9;

    public BlurKind Kind => BlurKind.Objects;

    public double Cost => 0.3;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        if (context.Map is not { } map)
        {
            return [];
        }

        Hint? hint = context.Hint;
        IEnumerable<RegionProposal> proposals =
            hint is null ? MapRegions.Of(map, null)
            : hint.HasSmears ? hint.Shapes
            : Pointed(hint, map, context.Line.Blur.Typical).Select(each => each with { Smear = hint.Held(each.Smear) });
        RegionProposal[] distinct = [.. Distinct(proposals, each => each, 0.5, 0.2).Take(MapRegions.MostThings)];
        Candidate?[] refined = Work.Select(distinct.Length, i =>
        {
            context.Cancellation.ThrowIfCancellationRequested();
            return ObjectRefinement.Refine(
                context.SpectrumSet.Image,
                distinct[i],
                hint switch
                {
                    { HasSmears: true } => _ => distinct[i].Smear,
                    null or { Length: null, Angle: null } => null,
                    _ => hint.Held,
                },
                isBackground: false,
                hint is null ? MostShare * context.SpectrumSet.Image.Bounds.Area : double.PositiveInfinity
            );
        });
        return
        [
            .. Distinct(refined.OfType<Candidate>(), thing => thing.Support!, 0.9, 0.02)
                .Select(thing =>
                    thing with
                    {
                        Diagnostics = [.. thing.Diagnostics, .. Hint.Facts(hint, thing.Support!)],
                    }
                ),
        ];
    }

    // Each shape is tried with the map's smear in it, and with the spectrum's.
    private static IEnumerable<RegionProposal> Pointed(Hint hint, SmearMap map, Smear line) =>
        [
            .. hint.Shapes.Select(shape => shape with { Smear = map.Likeliest(shape.Box) }),
            .. MapRegions
                .Of(map, hint.Shapes.Select(map.Gate.InCells).Aggregate((a, b) => a.Map(b, Max)))
                .Take(5 * hint.Shapes.Count),
            .. hint.Shapes.Take(1).Select(shape => shape with { Smear = line }),
        ];

    // Two are one if they share this much of each, and their smears are this near.
    private static IEnumerable<T> Distinct<T>(
        IEnumerable<T> items,
        Func<T, RegionProposal> shapeOf,
        double sameArea,
        double sameSmear
    )
    {
        var kept = new List<RegionProposal>();
        foreach ((T item, RegionProposal own) in items.Select(item => (item, shapeOf(item))))
        {
            if (
                !kept.Exists(other =>
                    other.Smear.DistanceTo(own.Smear) < sameSmear * own.Smear.Length
                    && other.Overlap(own) > sameArea * Math.Max(own.Area, other.Area)
                )
            )
            {
                kept.Add(own);
                yield return item;
            }
        }
    }
}
