using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Solvers.Lettering;

namespace Unsmear.Estimation.Lettering;

/// <summary>
/// Decides which parts of one picture are text, and finds their blur. What is restored as text follows from the picture
/// and the reported blur alone, so a blur that is found, saved and then stated gives the same result again.
/// </summary>
internal sealed class TextSearch(MaskedImage image, RestoreOptions options, CancellationToken cancellation)
{
    // A box with a shorter side than this holds no character.
    internal const int SmallestSide = 7;

    // A picture or a box is text as a whole if this share of it surely is. Of simulated crops, 9 plates in 10 reach it,
    // and 3 scenes in 100.
    private const double WholeShare = 0.25;

    // Up to this area, the spectral search has too little to go on.
    private const int CropArea = 300 * 150;

    // The spectral search measures a blur more finely, so its answer stands if it is this sure, or leaves at most this
    // much more doubt.
    private const double Sure = 0.9,
        DoubtMargin = 1.15;

    // The most doubt at which the prior is used on more than a crop, and on a sign that nobody pointed at. On simulated
    // plates, it passes the second where characters begin to be lost. It is far higher on what is not text.
    internal const double WholeDoubt = 1,
        FoundDoubt = 0.4;

    private const int MostBoxes = 12;

    private readonly Dictionary<Box, TextMap> maps = [];
    private readonly Dictionary<Box, TextPlace> places = [];

    /// <summary>Whether the picture is small, and text as a whole.</summary>
    public bool IsCrop => image.Bounds.Area <= CropArea && PlaceOf(image.Bounds, options.Subject) is not null;

    /// <summary>The blur of the picture or of its boxes.</summary>
    /// <param name="inner">The options, in this picture's pixels.</param>
    /// <param name="asScene">The search for whatever is not text.</param>
    public BlurEstimate Find(RestoreOptions inner, Func<RestoreOptions, BlurEstimate> asScene)
    {
        if (inner.Blur is ObjectsBlur boxes)
        {
            return InBoxes(boxes, inner, asScene);
        }

        if (inner is not { StatedBlur: null, Model: null, Measure: null, Trail: null, Guidance: null })
        {
            return asScene(inner);
        }

        TextPlace? whole = PlaceOf(image.Bounds, options.Subject);
        BlurEstimate? own = Own(whole, inner, options.Subject);
        if (own is not null && IsCrop)
        {
            return own;
        }

        BlurEstimate found = asScene(inner);
        if (found.Blur.ChangesNothing)
        {
            return own ?? (whole is null ? Joined(Within(image.Bounds, inner)) : null) ?? found;
        }

        // A bent path may explain text better than any line. A blur that varies cannot be tried by the text prior.
        bool stands =
            own is null
            || (found.Confidence > Sure && options.Subject == Subject.Auto)
            || (
                found.Blur is IConvolution
                    ? whole!.Fitted(found.Blur).Doubt < DoubtMargin * whole.Fitted(own.Blur).Doubt
                    : options.Subject == Subject.Auto && found.Confidence > own.Confidence
            );
        return stands ? found : own!;
    }

    /// <summary>The likeliest blurs of a crop of text that differ from the one that was taken.</summary>
    public static Blur[] RunnersUp(Picture crop, Blur taken, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        var search = new TextSearch(MaskedImage.Of(crop), new RestoreOptions(), cancellation);
        return [.. search.PlaceOf(crop.Bounds, Subject.Text)!.Proposals(taken)];
    }

    /// <summary>The parts that the text prior restores from a blur.</summary>
    public List<TextPatch> Patches(Blur blur) =>
        blur switch
        {
            { ChangesNothing: true } => [],
            ObjectsBlur things =>
            [
                .. things.Objects.SelectMany(thing =>
                    Patches(thing.Box, PlaceOf(thing), thing.Smear!, SubjectOf(thing))
                ),
            ],
            IConvolution => [.. Patches(image.Bounds, PlaceOf(image.Bounds, options.Subject), blur, options.Subject)],
            _ => [],
        };

    private static (MovingObject Thing, BlurEstimate Found) Boxed(Box box, BlurEstimate found) =>
        (new MovingObject(box, LineOf(found.Blur)), found);

    private static LineBlur LineOf(Blur blur) => blur as LineBlur ?? new LineBlur(0, 0, ((DefocusBlur)blur).Diameter);

    // The least sure thing speaks for all. Each rival is the same answer with one thing's smear changed.
    private static BlurEstimate? Joined(List<(MovingObject Thing, BlurEstimate Found)> parts) =>
        parts.Count == 0
            ? null
            : new BlurEstimate(
                new ObjectsBlur(parts.Select(part => part.Thing)),
                parts.Min(part => part.Found.Confidence),
                [
                    .. from part in parts
                    where part.Found.HasRival
                    select new ObjectsBlur(
                        parts.Select(each =>
                            each == part ? part.Thing with { Smear = LineOf(part.Found.Guesses[0]) } : each.Thing
                        )
                    ),
                ]
            )
            {
                HasRival = parts.Exists(part => part.Found.HasRival),
            };

    // In a thing with an outline, such as a car, `text` says only that a sign was found on it.
    private Subject SubjectOf(MovingObject thing) =>
        options.Subject != Subject.Auto ? options.Subject
        : thing is { Subject: Subject.Text, Outline.Count: > 0 } ? Subject.Auto
        : thing.Subject;

    private TextPlace? PlaceOf(MovingObject thing) =>
        thing.Outline.Count > 0 && options.Subject != Subject.Text ? null : PlaceOf(thing.Box, SubjectOf(thing));

    private IEnumerable<TextPatch> Patches(Box box, TextPlace? whole, Blur blur, Subject subject) =>
        blur.ChangesNothing || subject == Subject.Scene ? []
        : whole is null ? PlacesIn(box).Select(place => Sign(place, blur)).OfType<TextPatch>()
        : Helps(whole, blur, subject) ? [whole.Fitted(blur)]
        : [];

    // Under a kernel that the prior has not learned, a sign is tried with the line and disc that suit it best.
    private static TextPatch? Sign(TextPlace place, Blur blur) =>
        (blur is PathBlur ? (place.Find(null, null) is { Confidence: > 0.5 } own ? own.Blur : null) : blur) is { } tried
        && Helps(place, tried, FoundDoubt)
            ? place.Fitted(tried)
            : null;

    private static bool Helps(TextPlace whole, Blur blur, Subject subject) =>
        subject == Subject.Text
        || Helps(whole, blur, whole.Box.Area <= CropArea ? double.PositiveInfinity : WholeDoubt);

    // The prior has learned only lines and discs.
    private static bool Helps(TextPlace place, Blur blur, double mostDoubt) =>
        blur is LineBlur or DefocusBlur && place.Suffers(blur) && place.Fitted(blur).Doubt < mostDoubt;

    // A place's own blur, if restoring it as text helps.
    private static BlurEstimate? Own(TextPlace? place, RestoreOptions inner, Subject subject) =>
        place?.Find(inner.Length, inner.Angle) is { } found && Helps(place, found.Blur, subject) ? found : null;

    private BlurEstimate InBoxes(ObjectsBlur boxes, RestoreOptions inner, Func<RestoreOptions, BlurEstimate> asScene)
    {
        boxes.CheckFits(image.Bounds);
        LineBlur? shared = inner is { Length: { } length, Angle: { } angle } ? new LineBlur(length, angle) : null;
        BlurEstimate?[] own = [.. boxes.Objects.Select(AsText)];
        MovingObject[] others = [.. boxes.Objects.Where((_, i) => own[i] is null)];
        BlurEstimate? rest = others.Length == 0 ? null : asScene(inner with { Blur = new ObjectsBlur(others) });
        var measured = new Queue<MovingObject>(
            (rest?.Blur as ObjectsBlur)?.Objects ?? others.Select(thing => thing with { Smear = new LineBlur(0, 0) })
        );
        List<(MovingObject Thing, BlurEstimate Found)> parts = [];
        foreach ((MovingObject stated, BlurEstimate? found) in boxes.Objects.Zip(own))
        {
            MovingObject thing = found is null ? measured.Dequeue() : stated with { Smear = LineOf(found.Blur) };
            bool wasMissed =
                (stated.Smear ?? shared) is null && thing.Smear!.ChangesNothing && SubjectOf(stated) == Subject.Auto;
            parts.AddRange(
                wasMissed && Within(stated.Box, inner) is [_, ..] inside ? inside : [(thing, found ?? rest!)]
            );
        }

        return parts.TrueForAll(part => ReferenceEquals(part.Found, rest)) ? rest! : Joined(parts)!;

        BlurEstimate? AsText(MovingObject thing) =>
            PlaceOf(thing) is not { } place ? null
            : (thing.Smear ?? shared) is not { } known ? Own(place, inner, SubjectOf(thing))
            : Helps(place, known, SubjectOf(thing)) ? new BlurEstimate(known, 1, [])
            : null;
    }

    // The blurred signs within something that is not text as a whole.
    private List<(MovingObject Thing, BlurEstimate Found)> Within(Box box, RestoreOptions inner) =>
        [
            .. from place in PlacesIn(box)
            let found = place.Find(inner.Length, inner.Angle)
            where found is { Confidence: > 0.5 } && Helps(place, LineOf(found.Blur), FoundDoubt)
            select Boxed(place.Box, found),
        ];

    private IEnumerable<TextPlace> PlacesIn(Box box) =>
        Math.Min(box.Width, box.Height) < SmallestSide
            ? []
            : MapOf(box)
                .Boxes()
                .Take(MostBoxes)
                .Select(part => PlaceOf(part.Moved(box.X, box.Y), Subject.Auto))
                .OfType<TextPlace>();

    private TextPlace? PlaceOf(Box box, Subject subject)
    {
        if (Math.Min(box.Width, box.Height) < SmallestSide)
        {
            return subject == Subject.Text
                ? throw new UnsmearException(
                    ErrorCode.Mismatch,
                    $"The box {box} is too small to hold a character; it needs {SmallestSide} pixels each way."
                )
                : null;
        }

        if (subject == Subject.Scene || (subject == Subject.Auto && !IsAllText(box)))
        {
            return null;
        }

        return places.GetValueOrDefault(box)
            ?? (
                places[box] = new TextPlace(image.Crop(box).Colours, box, MapOf(box).Unit, options.Gamma, cancellation)
            );
    }

    // A larger part may hold signs of several sizes, or much else. Then each is taken by itself.
    private bool IsAllText(Box box) =>
        MapOf(box).Share >= WholeShare
        && (box.Area <= CropArea || (MapOf(box).Boxes() is [Box first, ..] && 2 * first.Area >= box.Area));

    private TextMap MapOf(Box box)
    {
        using Recycling scope = Recycling.Open();
        return maps.GetValueOrDefault(box)
            ?? (maps[box] = new TextMap(box == image.Bounds ? image.Colours : image.Crop(box).Colours));
    }
}
