using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>
/// Reads the smear at every place, and sets what the scorer accepts of that beside the answer of the whole picture's
/// search.
/// </summary>
internal static class LocalSearch
{
    /// <summary>Below this many pixels a side, a map says nothing.</summary>
    public const int SmallestSide = 32;

    // A blur of the whole picture that is this sure leaves nothing to read.
    private const double SettledChance = 0.9,
        AgreedChance = 0.8;

    // A field that changes by less than this share is the uniform blur that was found already.
    private const double LeastChange = 0.2;

    // Where more of the detail than this moved, the camera may have moved, and surely has.
    private const double LargeShare = 0.45,
        CameraShare = 0.7;

    // Traffic on a busy road covers about a fifth of a frame with moving detail.
    private const double LargeArea = 1 / 3.0;

    // A picture offers many parts, so one must be this sure to have moved before the picture counts as blurred.
    private const double PlainlyMoved = 0.75;

    // Two things are rivals for the same pixels if they share this much of the smaller.
    private const double Rivalry = 0.35;

    /// <param name="spectra">The picture.</param>
    /// <param name="whole">The answer so far.</param>
    /// <param name="only">The kind that the user insists on, if any.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static BlurEstimate Beside(
        SpectrumSet spectra,
        BlurEstimate whole,
        BlurKind? only,
        CancellationToken cancellation
    )
    {
        MaskedImage image = spectra.Image;
        bool isSettled =
            whole
            is { Blur: LineBlur or DefocusBlur or VaryingBlur, Confidence: > SettledChance }
                or { IsSureKernel: true };
        if (
            Math.Min(image.Bounds.Width, image.Bounds.Height) < SmallestSide
            || (isSettled && !(whole.Blur is LineBlur line && PanProposer.MayHaveSubject(image.Grey, line)))
        )
        {
            return whole;
        }

        RegionProposal[] earlier = [.. (whole.Blur as ObjectsBlur)?.Objects.Select(RegionProposal.Of) ?? []];
        // Something sharp may stand before a smear that is sure, and the mixer must look for it.
        whole = isSettled ? whole with { Risk = 1 } : whole;
        var search = new RegionSearch(image, spectra.Gamma, image.Bounds, cancellation);

        // Lines in a sharp scene can pass for lanes or a field, but the maps see that nothing moved there.
        if (only is null && whole.Blur is VaryingBlur claimed && search.Maps.Support(claimed) < LargeShare)
        {
            whole = new BlurEstimate(Blur.None, 0.5, [claimed, .. whole.Guesses]);
        }

        ScoredRegion[] scored = search.Scored(
            isSettled ? Pans(search, (LineBlur)whole.Blur) : Proposed(search, image, whole, earlier, only)
        );

        // The patches' objects have been scored again as things, unless they are too large for that.
        bool isScoredAgain = earlier.Length > 0 && earlier.All(Refinement.ObjectRefinement.CanTake);
        BlurEstimate rest = isScoredAgain && only is null ? new BlurEstimate(Blur.None, 0.5, [whole.Blur]) : whole;
        ScoredRegion[] accepted = Array.FindAll(scored, each =>
            each.Prediction.Score.IsWorthwhile && each.Prediction.Alone > 0.5
        );

        // The first scorer has preferred its steps to a field. If the second is sure of them too, a field only blurs
        // their cuts.
        bool areSteps = accepted.Any(each =>
            each.Region.Blur == rest.Blur && each.Prediction.Score.Chance > AgreedChance
        );
        accepted = Array.FindAll(accepted, each => !areSteps || each.Region.Blur is not FieldBlur);

        // Where much moved, a thing may gain more dB than a field does, and still mends far less.
        bool needsWhole =
            search.Maps.MovingShare > LargeShare
            && (rest.Blur.Kind != BlurKind.None || accepted.Any(each => each.Region.Kind != RegionKind.Thing));

        // If much of the frame moved, a small thing is only a piece of that, and mending it would hide that the rest is
        // not.
        double thingsArea =
            accepted.Sum(each => each.Region.Kind == RegionKind.Thing ? each.Region.Shape!.Area : 0)
            / (double)image.Bounds.Area;
        needsWhole |=
            only is null
            && search.Maps is { MovingShare: > LargeShare, MovingArea: > LargeArea and var moving }
            && thingsArea < moving / 4;
        BlurEstimate? best = Best(accepted.Where(each => !needsWhole || each.Region.Kind != RegionKind.Thing));
        best ??=
            only is not null && whole.Blur.Kind == BlurKind.None
                ? Best(scored.OrderByDescending(each => each.Prediction.Moved).Take(1))
                : null;
        if (best is null)
        {
            return rest.Blur.Kind == BlurKind.None ? Doubted(rest, scored) : rest;
        }

        // Steps that both scorers have seen are compared by the one that also saw their rivals.
        double toBeat = isScoredAgain
            ? double.MinValue
            : Best(scored.Where(each => each.Region.Blur == rest.Blur))?.Worth ?? rest.Worth;
        BlurEstimate answer = rest.Blur.Kind == BlurKind.None || best.Worth > toBeat ? best : rest;

        // A pan with a uniform answer's own smear does all that the answer does, and spares the subject.
        BlurEstimate? pan = Best(
            accepted.Where(each =>
                each.Region.Kind == RegionKind.Pan && each.Region.Blur.Typical.DistanceTo(answer.Blur.Typical) < 1
            )
        );
        bool isUniform = answer.Blur is IConvolution || (answer.Blur is FieldBlur smooth && IsEven(smooth));
        return pan is null || !isUniform ? answer : pan;
    }

    /// <summary>
    /// These things as one answer. Of rivals for the same pixels, the one that mends most stays. Null if there are
    /// none.
    /// </summary>
    public static BlurEstimate? Things(IEnumerable<ScoredRegion> parts)
    {
        var kept = new List<ScoredRegion>();
        foreach (
            ScoredRegion thing in parts.Where(each => each.Region.Kind == RegionKind.Thing).OrderByDescending(Merit)
        )
        {
            RegionProposal own = thing.Region.Shape!;
            if (
                kept.Select(other => other.Region.Shape!)
                    .All(other => other.Overlap(own) < Rivalry * Math.Min(own.Area, other.Area))
            )
            {
                kept.Add(thing);
            }
        }

        return kept.Count == 0
            ? null
            : EstimateOf(new ObjectsBlur(kept.SelectMany(each => ((ObjectsBlur)each.Region.Blur).Objects)), kept);
    }

    /// <summary>
    /// How much a thing mends. A small piece of a car may gain more dB than the whole, and is worth less.
    /// </summary>
    public static double Merit(ScoredRegion thing) => thing.Prediction.Score.Gain * Math.Sqrt(thing.Region.Shape!.Area);

    /// <summary>A picture in which something plainly moved is not sharp, even if that cannot be mended.</summary>
    public static BlurEstimate Doubted(BlurEstimate none, IEnumerable<ScoredRegion> parts) =>
        parts.MaxBy(each => each.Prediction.Moved) is { Prediction.Moved: > PlainlyMoved and var moved } likeliest
            ? none with
            {
                Confidence = Math.Min(none.Confidence, 1 - moved),
                Guesses = none.Guesses.Count > 0 ? none.Guesses : [likeliest.Region.Blur, .. none.Reserves.Take(2)],
            }
            : none;

    // Where the camera moved, things are not looked for, and fields only if they could add something to the blur that
    // was found.
    private static List<Region> Proposed(
        RegionSearch search,
        MaskedImage image,
        BlurEstimate whole,
        RegionProposal[] earlier,
        BlurKind? only
    )
    {
        SmoothField? rough = only == BlurKind.Objects ? null : MapFieldProposer.In(search.Maps);
        bool isCamera = whole.Blur is IConvolution && search.Maps.MovingShare > CameraShare;
        List<Region> fields =
            rough is null || (isCamera && MapFieldProposer.Change(rough, search.Maps.Part) < LeastChange)
                ? []
                : search.Fields(rough);
        LineBlur? even = fields is [{ Blur: FieldBlur field }, ..] && IsEven(field) ? field.Typical.ToBlur() : null,
            line = whole.Blur as LineBlur ?? even;
        fields = even is not null && whole.Blur is IConvolution ? [] : fields;
        fields.AddRange(
            only != BlurKind.Varying && line is not null && PanProposer.MayHaveSubject(image.Grey, line)
                ? Pans(search, line)
                : []
        );
        fields.AddRange(whole.Blur is SegmentBlur steps && fields.Count > 0 ? search.Again(steps) : []);
        return isCamera || only == BlurKind.Varying
            ? fields
            : [.. fields, .. search.Things([.. earlier, .. search.Proposals()])];
    }

    private static List<Region> Pans(RegionSearch search, LineBlur line) =>
        PanProposer.In(search.Maps[0], line, search.Maps.Part) is { } background
            ? search.Things([background], _ => line.Smear).FindAll(part => part.Kind == RegionKind.Pan)
            : [];

    private static bool IsEven(FieldBlur field) =>
        Enumerable
            .Range(0, 9)
            .Average(i =>
                field
                    .At(((2 * (i % 3)) + 1) * field.Width / 6, ((2 * (i / 3)) + 1) * field.Height / 6)
                    .Smear.DistanceTo(field.Typical)
            )
        < LeastChange / 3 * field.Length;

    private static BlurEstimate? Best(IEnumerable<ScoredRegion> parts) =>
        parts
            .Where(each => each.Region.Kind != RegionKind.Thing)
            .Select(each => EstimateOf(each.Region.Blur, [each]))
            .Append(Things(parts))
            .MaxBy(each => each?.Worth);

    private static BlurEstimate EstimateOf(Blur blur, IReadOnlyList<ScoredRegion> parts)
    {
        double total = parts.Sum(Size);
        return new BlurEstimate(blur, parts.Sum(each => Size(each) * each.Prediction.Score.Chance) / total, [])
        {
            Gain = parts.Sum(each => Size(each) * each.Prediction.Score.Gain) / total,
            Risk = parts.Max(each => each.Prediction.Score.Risk),
        }.Capped();

        static double Size(ScoredRegion each) => each.Region.Shape?.Area ?? 1;
    }
}
