namespace Unsmear.Imaging;

/// <summary>
/// A <see cref="MaskedImage"/> that waits among many, in as little as a quarter of the memory. Its impulses stay
/// mended.
/// </summary>
/// <param name="Colours">Its colours.</param>
/// <param name="Seen">1 where a pixel was seen; null if all were.</param>
/// <param name="Like">One pixel of it, which carries its white and its rounding.</param>
/// <param name="Noise">The rough deviation of its noise.</param>
internal sealed record PackedImage(PackedPlane[] Colours, PackedPlane? Seen, MaskedImage Like, float Noise)
{
    // Whatever is reduced is unpacked this many of the result's rows at a time.
    private const int Band = 32;

    public Box Bounds => Colours[0].Bounds;

    public static PackedImage Of(MaskedImage image, float noise) =>
        new(
            [.. image.Colours.Zip(image.Unmended, PackedPlane.Of)],
            image.Seen is null ? null : PackedPlane.Of(image.Seen, image.Seen),
            image.With(Array.ConvertAll(image.Colours, colour => colour.Crop(0, 0, 1, 1).Lasting()), null),
            noise
        );

    /// <summary>The same, for use after a scope.</summary>
    public PackedImage Kept(Recycling scope) =>
        this with
        {
            Colours = Array.ConvertAll(Colours, colour => colour.Kept(scope)),
            Seen = Seen?.Kept(scope),
        };

    public MaskedImage Crop(Box box) => Like.With(Array.ConvertAll(Colours, each => each.Crop(box)), Seen?.Crop(box));

    /// <summary>The luma of a box.</summary>
    public Plane Grey(Box box) =>
        InBands(box, 1, band => MaskedImage.Luma(Array.ConvertAll(Colours, each => each.Crop(band))));

    /// <summary>The colours of a box, and last what was seen if not all was, as means of whole blocks.</summary>
    public Plane[] Pooled(Box box, int factor) =>
        Array.ConvertAll(Seen is null ? Colours : [.. Colours, Seen], each =>
            factor == 1 ? each.Crop(box) : InBands(box, factor, each.Crop)
        );

    private static Plane InBands(Box box, int factor, Func<Box, Plane> unpacked)
    {
        var whole = Plane.Unset(Math.Max(1, box.Width / factor), Math.Max(1, box.Height / factor));
        Work.Each((whole.Height + Band - 1) / Band, band =>
        {
            using Recycling scope = Recycling.Open();
            var part = new Box(box.X, box.Y + (band * Band * factor), box.Width, Band * factor);
            whole.Paste(unpacked(part.Within(box)).Pooled(factor), 0, band * Band);
        });
        return whole;
    }
}
