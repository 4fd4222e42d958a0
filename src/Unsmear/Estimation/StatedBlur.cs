using Unsmear.Estimation.Refinement;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>
/// A stated blur is obeyed, but segments and boxes may be stated without their smears, which are then measured.
/// </summary>
internal static class StatedBlur
{
    public static BlurEstimate Completed(
        MaskedImage image,
        Blur stated,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        // With diffused edges the blur is stated on the smaller, sharp picture, and is checked once that size is known.
        if (options.Edges != Edges.Diffused || stated is ObjectsBlur)
        {
            stated.CheckFits(image.Bounds);
        }

        return stated switch
        {
            SegmentBlur { IsMeasured: false } cuts => Measured(image, cuts),
            ObjectsBlur boxes => Measured(image, boxes, options, cancellation),
            _ => new BlurEstimate(stated, 1, []),
        };
    }

    private static BlurEstimate Measured(MaskedImage image, SegmentBlur cuts)
    {
        SegmentBlur steps = DividedSpectra.Completed(image.Grey, cuts);
        return new BlurEstimate(
            steps,
            steps.Segments.Min(each => 1 - Math.Exp(-1 / Math.Pow((each.Uncertainty ?? 0) + 1e-6, 2))),
            []
        ).Capped();
    }

    private static BlurEstimate Measured(
        MaskedImage image,
        ObjectsBlur boxes,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        LineBlur? shared = options is { Length: { } length, Angle: { } angle } ? new LineBlur(length, angle) : null;
        var things = boxes
            .Objects.Select(thing =>
                HintedSearch.InBox(image, thing with { Smear = thing.Smear ?? shared }, options, cancellation)
            )
            .ToList();
        var found = new BlurEstimate(
            new ObjectsBlur(things.Select(each => each.Object)),
            things.Min(each => each.Confidence),
            []
        );
        if (shared is not null || boxes.Objects.All(thing => thing.Smear is not null))
        {
            return found;
        }

        return (found.Blur.ChangesNothing ? found with { Blur = Blur.None } : found).Capped();
    }
}
