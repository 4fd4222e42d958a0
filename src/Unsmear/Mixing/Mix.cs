using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Mixing;

/// <summary>What the <see cref="Mixer"/> made of a picture.</summary>
/// <param name="Blur">The solver's blur, with what the map's drafts changed beyond it; none if nothing changed.</param>
/// <param name="Sureness">For each cell, the chance that it gained 1 dB, and 0 where it is unchanged.</param>
internal sealed record Mix(Blur Blur, Plane Sureness)
{
    // Boxes are read with this much around them.
    private const int Surroundings = 64;

    // With no draft from the solver, a mix with less confidence than this lost on simulated photographs.
    private const double LeastConfidence = 0.3;

    // An object in whose box less than this changed was declined.
    private const double LeastChangedShare = 0.1;

    /// <summary>The mixer's own chance that the mix gains.</summary>
    public double Confidence { get; private init; }

    /// <summary>The places, among the solver's objects, of those that it left as they were.</summary>
    public IReadOnlyList<int> Declined { get; private init; } = [];

    /// <param name="image">The picture.</param>
    /// <param name="draft">
    /// The solver's result, on the scale of the picture as it came. The mix is written over it.
    /// </param>
    /// <param name="blur">Its blur; none if the solver did not run.</param>
    /// <param name="settings">The confidence, and the boxes in this picture's pixels.</param>
    /// <param name="isWhole">Whether the draft may only be taken or declined whole.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Mix Of(
        MaskedImage image,
        Plane[] draft,
        Blur blur,
        MixSettings settings,
        bool isWhole,
        CancellationToken cancellation
    )
    {
        const int Cell = Mixer.Cell;
        var sureness = new Plane((image.Bounds.Width + Cell - 1) / Cell, (image.Bounds.Height + Cell - 1) / Cell);
        using Recycling scope = Recycling.Open();
        Box area = AreaOf(settings.Within, image.Bounds);
        var maps = new MapDrafts(
            area == image.Bounds ? image : image.Crop(area),
            area == image.Bounds ? blur : Rescaled.Part(blur, area, 1),
            settings.Confidence,
            [.. settings.Within.Select(box => box.Moved(-area.X, -area.Y))],
            cancellation
        );
        var mixer = new Mixer(image, area, draft, maps, settings.Within, cancellation);

        // A thing whose smear was stated has no box here.
        bool hasObeyed = settings.Within.Count > 0 && (blur as ObjectsBlur)?.Objects.Count > settings.Within.Count;
        if (isWhole)
        {
            return new Mix(hasObeyed || (mixer.Patches.Count > 0 && mixer.PrefersDraft()) ? blur : Blur.None, sureness);
        }

        double confidence = mixer.Confidence();
        if (blur.ChangesNothing && confidence < LeastConfidence)
        {
            return new Mix(Blur.None, sureness);
        }

        mixer.Apply();
        foreach ((int x, int y) in mixer.Patches.SelectMany(cells => cells))
        {
            sureness[(area.X / Cell) + x, (area.Y / Cell) + y] = mixer.Sureness[x, y];
        }

        List<Box[]> patches = mixer.Patches.ConvertAll(cells =>
            cells.Select(cell => new Box(area.X + (cell.X * Cell), area.Y + (cell.Y * Cell), Cell, Cell)).ToArray()
        );
        return new Mix(
            patches.Count == 0 && !hasObeyed ? Blur.None : MapBlur.Beside(blur, patches, maps.Map, area, image.Bounds),
            sureness
        )
        {
            Confidence = confidence,
            Declined =
            [
                .. ((blur as ObjectsBlur)?.Objects ?? [])
                    .Index()
                    .Where(each => IsLeft(each.Item))
                    .Select(each => each.Index),
            ],
        };

        bool IsLeft(MovingObject thing) =>
            !thing.Smear!.ChangesNothing
            && patches.Sum(cells => cells.Sum(cell => cell.Within(thing.Box).Area))
                < LeastChangedShare * thing.Box.Area;
    }

    private static Box AreaOf(IReadOnlyList<Box> boxes, Box picture)
    {
        Box all = boxes
            .DefaultIfEmpty(picture)
            .Aggregate((a, b) => a.Joined(b))
            .Grown(Surroundings, Surroundings)
            .Within(picture);
        (int left, int top) = (all.X / Mixer.Cell * Mixer.Cell, all.Y / Mixer.Cell * Mixer.Cell);
        return new Box(left, top, all.Right - left, all.Bottom - top);
    }
}
