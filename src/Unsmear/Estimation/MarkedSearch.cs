using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>Finds the things that a user has pointed out: by a box, a mask or the empty view.</summary>
internal static class MarkedSearch
{
    // The maps need some of a thing's surroundings.
    private const int Surroundings = 48;

    private const int SmallestIsland = 200,
        MostIslands = 16,
        MostProposalsInBox = 4;

    // A boxed thing is left alone only if it is likelier than this to get worse.
    private const double MostRisk = 0.4;

    /// <summary>The things where the marks are above a half; no blur if none can be trusted.</summary>
    public static BlurEstimate InMarks(
        MaskedImage image,
        Plane marks,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        List<(int X, int Y)>[] islands =
        [
            .. Marked(marks)
                .Where(pixels => pixels.Count >= SmallestIsland)
                .OrderByDescending(pixels => pixels.Count)
                .Take(MostIslands),
        ];
        var none = new BlurEstimate(Blur.None, BlurEstimate.Surest, []);
        if (islands.Length == 0 || Math.Min(image.Bounds.Width, image.Bounds.Height) < LocalSearch.SmallestSide)
        {
            return none;
        }

        Box area = islands
            .Select(Islands.BoxOf)
            .Aggregate((a, b) => a.Joined(b))
            .Grown(Surroundings, Surroundings)
            .Within(image.Bounds);
        var search = new RegionSearch(image, options.Gamma, area, cancellation);
        IEnumerable<RegionProposal> marked = islands.SelectMany(pixels =>
            WithSmears(RegionProposal.Of(pixels, default), search.Maps)
        );
        IEnumerable<RegionProposal> read = search.Proposals(place =>
            marks.Bounds.Holds(place) && marks[(int)place.X, (int)place.Y] > 0.5f
        );
        ScoredRegion[] scored = search.Scored(search.Things([.. marked, .. read], Held(options.Length, options.Angle)));
        return LocalSearch.Things(scored.Where(each => options.Insists || each.Prediction.Score.IsWorthwhile))
            ?? LocalSearch.Doubted(none, scored);
    }

    /// <summary>
    /// The things that these proposals turn out to be, whose smears are known; null if none is safe to restore.
    /// </summary>
    public static BlurEstimate? Outlined(
        MaskedImage image,
        IReadOnlyList<RegionProposal> proposals,
        Gamma gamma,
        CancellationToken cancellation
    ) =>
        LocalSearch.Things(
            Work.Select(proposals.Count, i =>
                {
                    Box area = proposals[i].Box.Grown(Surroundings, Surroundings).Within(image.Bounds);
                    var search = new RegionSearch(image, gamma, area, cancellation);
                    return search.Scored(search.Things([proposals[i]], _ => proposals[i].Smear));
                })
                .SelectMany(parts => parts)
                .Where(each => each.Prediction.Score.Risk < MostRisk)
        );

    /// <summary>The box around all marks, grown until a spectrum can be taken in it.</summary>
    public static Box Around(Plane marks)
    {
        const int SmallestSide = 64;
        Box box = Marked(marks).Select(Islands.BoxOf).DefaultIfEmpty(marks.Bounds).Aggregate((a, b) => a.Joined(b));
        return box.Grown(Math.Max(0, SmallestSide - box.Width) / 2, Math.Max(0, SmallestSide - box.Height) / 2)
            .Within(marks.Bounds);
    }

    /// <summary>The thing in a box, which may be loose, with whatever was left out of it filled in.</summary>
    public static (MovingObject Object, double Confidence) InBox(
        MaskedImage image,
        MovingObject stated,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        (double? length, double? angle) = (options.Length, options.Angle);
        (MovingObject spectral, double belief) = ObjectSearch.InBox(image.Grey, stated, length, angle);
        Box box = stated.Box,
            area = box.Grown(Surroundings, Surroundings).Within(image.Bounds);
        bool isComplete =
            stated.Smear is { } known
            && (stated.Outline.Count > 0 || known.ChangesNothing || known.Length < SmearClasses.Shortest);
        if (isComplete || Math.Min(box.Width, box.Height) < Spectra.SpectrumSet.SmallestSide)
        {
            return (spectral, belief);
        }

        Func<Smear, Smear>? held = Held(stated.Smear?.Length ?? length, stated.Smear?.Angle ?? angle);
        var search = new RegionSearch(image, options.Gamma, area, cancellation);
        RegionProposal whole = RegionProposal.Of(new MovingObject(box, spectral.Smear));
        RegionProposal[] proposals =
        [
            .. spectral.Smear!.Length >= SmearClasses.Shortest ? [RegionProposal.Of(spectral)] : (RegionProposal[])[],
            .. search.Proposals(place => box.Holds(place)).Take(MostProposalsInBox),
            .. WithSmears(whole, search.Maps),
        ];
        if (!proposals.Any(Refinement.ObjectRefinement.CanTake))
        {
            return (spectral, belief);
        }

        ScoredRegion? best = search
            .Scored(search.Things(proposals, held))
            .Where(each =>
                each.Region.Kind == RegionKind.Thing
                && each.Region.Shape!.Overlap(whole) > 0.3 * Math.Min(each.Region.Shape.Area, box.Area)
            )
            .Where(each => held is not null || each.Prediction.Score is { Gain: > 0, Risk: < MostRisk })
            .MaxBy(LocalSearch.Merit);
        if (best is null)
        {
            return held is null ? (stated with { Smear = new LineBlur(0, 0) }, 0.5) : (spectral, belief);
        }

        MovingObject found = ((ObjectsBlur)best.Region.Blur).Objects[0];
        return (
            found with
            {
                Box = box,
                Smear = stated.Smear ?? found.Smear,
            },
            stated.Smear is null ? best.Prediction.Score.Chance : 1
        );
    }

    private static IEnumerable<List<(int X, int Y)>> Marked(Plane marks) =>
        Islands.Of(marks.Map(v => Lane.OneWhere(Lane.Above(v, 0.5f)))).Select(each => each.Pixels);

    private static Func<Smear, Smear>? Held(double? length, double? angle) =>
        length is null && angle is null ? null : smear => Smear.Of(length ?? smear.Length, angle ?? smear.Angle);

    // A marked shape with the likeliest smear of each scale.
    private static IEnumerable<RegionProposal> WithSmears(RegionProposal shape, MapSet maps) =>
        from map in maps.All
        let cells = map.CellsIn(shape.Box).Where(cell => shape.Covers(map.PlaceOf(cell.X, cell.Y))).ToList()
        where cells.Count > 1
        let smear = map.Likeliest(cells).Smear
        where smear.Length > map.Shortest
        select shape with
        {
            Smear = smear,
        };
}
