using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Mixing;

/// <summary>What the <see cref="Mixer"/> made of a picture.</summary>
/// <param name="Colours">The result, on the scale of the picture as it came.</param>
/// <param name="Blur">The solver's blur, with what the map's drafts changed beyond it; none if nothing changed.</param>
/// <param name="Sureness">For each cell, the chance that it gained 1 dB, and 0 where it is unchanged.</param>
internal sealed record Mix(Plane[] Colours, Blur Blur, Plane Sureness)
{
    // Boxes are read with this much around them.
    private const int Surroundings = 64;

    // With no draft from the solver, a mix with less confidence than this lost on simulated photographs.
    private const double LeastConfidence = 0.3;

    /// <inheritdoc cref="Mixer.Confidence"/>
    public double Confidence { get; private init; }

    /// <param name="image">The picture.</param>
    /// <param name="draft">The solver's result, which is written over.</param>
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
        bool isAll = area == image.Bounds;
        MaskedImage part = isAll ? image : image.Crop(area);
        Box[] within = [.. settings.Within.Select(box => box.Moved(-area.X, -area.Y))];
        var maps = new MapDrafts(
            part,
            isAll ? blur : Rescaled.Part(blur, area, 1),
            settings.Confidence,
            within,
            cancellation
        );
        var mixer = new Mixer(image, area, draft, maps, MixerNetwork.Trained, cancellation);

        // A thing whose smear was stated has no box here.
        bool hasObeyed = within.Length > 0 && blur is ObjectsBlur things && things.Objects.Count > within.Length;
        if (isWhole)
        {
            return new Mix(
                draft,
                hasObeyed || (mixer.Patches.Count > 0 && mixer.PrefersDraft()) ? blur : Blur.None,
                sureness
            );
        }

        double confidence = mixer.Confidence();
        if (blur.ChangesNothing && confidence < LeastConfidence)
        {
            return new Mix(draft, Blur.None, sureness);
        }

        List<Box[]> patches =
        [
            .. mixer
                .Patches.Select(cells =>
                    cells
                        .Select(cell => new Box(area.X + (cell.X * Cell), area.Y + (cell.Y * Cell), Cell, Cell))
                        .Where(cell => within.Length == 0 || settings.Within.Any(box => box.Within(cell).Area > 0))
                        .ToArray()
                )
                .Where(cells => cells.Length > 0),
        ];
        foreach (Box cell in patches.SelectMany(cells => cells))
        {
            sureness[cell.X / Cell, cell.Y / Cell] = mixer.Sureness[(cell.X - area.X) / Cell, (cell.Y - area.Y) / Cell];
        }

        return new Mix(
            mixer.Apply(settings.Within),
            patches.Count == 0 && !hasObeyed ? Blur.None : MapBlur.Beside(blur, patches, maps, area, image.Bounds),
            sureness
        )
        {
            Confidence = confidence,
        };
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
