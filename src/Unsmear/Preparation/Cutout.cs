namespace Unsmear.Preparation;

/// <summary>A part of the picture that is restored, while the rest stays as it is.</summary>
internal sealed class Cutout : IWrapping
{
    private readonly Sheet outer;
    private readonly Box box;
    private readonly Plane? inside;

    /// <param name="name">What the rest is.</param>
    /// <param name="outer">The picture.</param>
    /// <param name="box">The box that holds the part.</param>
    /// <param name="inside">1 for the part's pixels within that box; null for all.</param>
    public Cutout(Noticed name, Sheet outer, Box box, Plane? inside)
    {
        (Name, this.outer, this.box, this.inside) = (name, outer, box, inside);
        Sheet part = outer.Crop(box);
        Inner = inside is null ? part : part with { Seen = part.Seen?.Map(inside, Lane.Min) ?? inside };
    }

    public Noticed Name { get; }

    public Sheet Inner { get; }

    public Placement Placement => new(new Stretch(1, box.X), new Stretch(1, box.Y));

    public Plane[] PutBack(Func<Sheet, Plane[]> restore) =>
        [
            .. restore(Inner)
                .Select(
                    (restored, channel) =>
                        outer
                            .Colours[channel]
                            .Clone()
                            .Paste(
                                inside?.Map(restored, Inner.Colours[channel], (own, now, was) =>
                                    Lane.Choose(Lane.Above(own, 0.5f), now, was)
                                )
                                    ?? restored,
                                box.X,
                                box.Y
                            )
                ),
        ];
}
