using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>
/// Reads the smear at every place, and sets what the judge accepts of that beside the answer of the whole picture's
/// hearing.
/// </summary>
internal static class PartSearch
{
    /// <summary>Below this many pixels a side, a map says nothing.</summary>
    public const int SmallestSide = 32;

    // A blur of the whole picture that is this sure leaves nothing to read.
    private const double SettledChance = 0.9,
        AgreedChance = 0.8;

    // A free kernel fits a part of anything, but then it mends little. One that promises this many dB fits the whole.
    private const double SettledKernelGain = 3;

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

    /// <param name="evidence">The picture.</param>
    /// <param name="whole">The answer so far.</param>
    /// <param name="only">The kind that the user insists on, if any.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Finding Beside(Evidence evidence, Finding whole, BlurKind? only, CancellationToken cancellation)
    {
        Survey survey = evidence.Survey;
        bool isSettled =
            whole
            is { Blur: LineBlur or DefocusBlur or VaryingBlur, Confidence: > SettledChance }
                or { Blur: PathBlur, Confidence: > AgreedChance, Gain: > SettledKernelGain };
        if (
            Math.Min(survey.Bounds.Width, survey.Bounds.Height) < SmallestSide
            || (isSettled && !(whole.Blur is LineBlur line && PanProposer.MayHaveSubject(survey.Grey, line)))
        )
        {
            return whole;
        }

        Lead[] earlier = [.. (whole.Blur as ObjectsBlur)?.Objects.Select(Lead.Of) ?? []];
        var hearing = new PartHearing(survey, evidence.Gamma, survey.Bounds, cancellation);

        // Lines in a sharp scene can pass for lanes or a field, but the maps see that nothing moved there.
        if (only is null && whole.Blur is VaryingBlur claimed && hearing.Maps.Support(claimed) < LargeShare)
        {
            whole = new Finding(Blur.None, 0.5, [claimed, .. whole.Guesses]);
        }

        JudgedPart[] judged = hearing.Judged(
            isSettled ? Pans(hearing, (LineBlur)whole.Blur) : Proposed(hearing, survey, whole, earlier, only)
        );

        // The patches' objects have been heard again as things, unless they are too large for that.
        bool isHeardAgain = earlier.Length > 0 && earlier.All(Refinement.ThingRefinement.CanTake);
        Finding rest = isHeardAgain && only is null ? new Finding(Blur.None, 0.5, [whole.Blur]) : whole;
        JudgedPart[] accepted = Array.FindAll(judged, each => each.Word.Opinion.IsWorthwhile && each.Word.Alone > 0.5);

        // The first judge has preferred its steps to a field. If the second is sure of them too, a field only blurs
        // their cuts.
        bool areSteps = accepted.Any(each => each.Part.Blur == rest.Blur && each.Word.Opinion.Chance > AgreedChance);
        accepted = Array.FindAll(accepted, each => !areSteps || each.Part.Blur is not FieldBlur);

        // Where much moved, a thing may gain more dB than a field does, and still mends far less.
        bool needsWhole =
            hearing.Maps.MovingShare > LargeShare
            && (rest.Blur.Kind != BlurKind.None || accepted.Any(each => each.Part.Kind != PartKind.Thing));

        // If much of the frame moved, a small thing is only a piece of that, and mending it would hide that the rest is
        // not.
        double thingsArea =
            accepted.Sum(each => each.Part.Kind == PartKind.Thing ? each.Part.Shape!.Area : 0)
            / (double)survey.Bounds.Area;
        needsWhole |=
            only is null
            && hearing.Maps is { MovingShare: > LargeShare, MovingArea: > LargeArea and var moving }
            && thingsArea < moving / 4;
        Finding? best = Best(accepted.Where(each => !needsWhole || each.Part.Kind != PartKind.Thing));
        best ??=
            only is not null && whole.Blur.Kind == BlurKind.None
                ? Best(judged.OrderByDescending(each => each.Word.Moved).Take(1))
                : null;
        if (best is null)
        {
            return rest.Blur.Kind == BlurKind.None ? Doubted(rest, judged) : rest;
        }

        // Steps that both judges have heard are compared by the one that also heard their rivals.
        double toBeat = isHeardAgain
            ? double.MinValue
            : Best(judged.Where(each => each.Part.Blur == rest.Blur))?.Worth ?? rest.Worth;
        Finding? retreat =
            rest.Blur.Kind == BlurKind.None
                ? new Finding(Blur.None, Math.Min(rest.Confidence, 0.5), [best.Blur])
                : rest;
        Finding answer =
            rest.Blur.Kind == BlurKind.None || best.Worth > toBeat
                ? best with
                {
                    Retreat = only is null ? retreat : null,
                }
                : rest;

        // A pan with a uniform answer's own smear does all that the answer does, and spares the subject.
        Finding? pan = Best(
            accepted.Where(each =>
                each.Part.Kind == PartKind.Pan && each.Part.Blur.Typical.DistanceTo(answer.Blur.Typical) < 1
            )
        );
        bool isUniform = answer.Blur is IConvolution || (answer.Blur is FieldBlur smooth && IsEven(smooth));
        return pan is null || !isUniform ? answer : pan with { Retreat = retreat };
    }

    /// <summary>
    /// These things as one answer. Of rivals for the same pixels, the one that mends most stays. Null if there are
    /// none.
    /// </summary>
    public static Finding? Things(IEnumerable<JudgedPart> parts)
    {
        var kept = new List<JudgedPart>();
        foreach (JudgedPart thing in parts.Where(each => each.Part.Kind == PartKind.Thing).OrderByDescending(Merit))
        {
            Lead own = thing.Part.Shape!;
            if (
                kept.Select(other => other.Part.Shape!)
                    .All(other => other.Overlap(own) < Rivalry * Math.Min(own.Area, other.Area))
            )
            {
                kept.Add(thing);
            }
        }

        return kept.Count == 0
            ? null
            : FindingOf(new ObjectsBlur(kept.SelectMany(each => ((ObjectsBlur)each.Part.Blur).Objects)), kept);
    }

    /// <summary>
    /// How much a thing mends. A small piece of a car may gain more dB than the whole, and is worth less.
    /// </summary>
    public static double Merit(JudgedPart thing) => thing.Word.Opinion.Gain * Math.Sqrt(thing.Part.Shape!.Area);

    /// <summary>A picture in which something plainly moved is not sharp, even if that cannot be mended.</summary>
    public static Finding Doubted(Finding none, IEnumerable<JudgedPart> parts) =>
        parts.MaxBy(each => each.Word.Moved) is { Word.Moved: > PlainlyMoved and var moved } likeliest
            ? none with
            {
                Confidence = Math.Min(none.Confidence, 1 - moved),
                Guesses = none.Guesses.Count > 0 ? none.Guesses : [likeliest.Part.Blur, .. none.Reserves.Take(2)],
            }
            : none;

    // Where the camera moved, things are not looked for, and fields only if they could add something to the blur that
    // was found.
    private static List<Part> Proposed(
        PartHearing hearing,
        Survey survey,
        Finding whole,
        Lead[] earlier,
        BlurKind? only
    )
    {
        SmoothField? rough = only == BlurKind.Objects ? null : MapFieldProposer.In(hearing.Maps);
        bool isCamera = whole.Blur is IConvolution && hearing.Maps.MovingShare > CameraShare;
        List<Part> fields =
            rough is null || (isCamera && MapFieldProposer.Change(rough, hearing.Maps.Part) < LeastChange)
                ? []
                : hearing.Fields(rough);
        LineBlur? even = fields is [{ Blur: FieldBlur field }, ..] && IsEven(field) ? field.Typical.ToBlur() : null,
            line = whole.Blur as LineBlur ?? even;
        fields = even is not null && whole.Blur is IConvolution ? [] : fields;
        fields.AddRange(
            only != BlurKind.Varying && line is not null && PanProposer.MayHaveSubject(survey.Grey, line)
                ? Pans(hearing, line)
                : []
        );
        fields.AddRange(whole.Blur is SegmentBlur steps && fields.Count > 0 ? hearing.Again(steps) : []);
        return isCamera || only == BlurKind.Varying
            ? fields
            : [.. fields, .. hearing.Things([.. earlier, .. hearing.Leads()])];
    }

    private static List<Part> Pans(PartHearing hearing, LineBlur line) =>
        PanProposer.In(hearing.Maps[0], line, hearing.Maps.Part) is { } background
            ? hearing.Things([background], _ => line.Smear).FindAll(part => part.Kind == PartKind.Pan)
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

    private static Finding? Best(IEnumerable<JudgedPart> parts) =>
        parts
            .Where(each => each.Part.Kind != PartKind.Thing)
            .Select(each => FindingOf(each.Part.Blur, [each]))
            .Append(Things(parts))
            .MaxBy(each => each?.Worth);

    private static Finding FindingOf(Blur blur, IReadOnlyList<JudgedPart> parts)
    {
        double total = parts.Sum(Size);
        return new Finding(blur, parts.Sum(each => Size(each) * each.Word.Opinion.Chance) / total, [])
        {
            Gain = parts.Sum(each => Size(each) * each.Word.Opinion.Gain) / total,
        }.Capped();

        static double Size(JudgedPart each) => each.Part.Shape?.Area ?? 1;
    }
}
