using Unsmear.Blurs;

namespace Unsmear.Estimation.Maps;

/// <summary>Something that may have moved, still rough.</summary>
/// <param name="Box">A part of the picture that holds it.</param>
/// <param name="Hint">Over that box, from 0 to 1: where it seems to be.</param>
/// <param name="Smear">About its smear.</param>
internal sealed record RegionProposal(Box Box, Plane Hint, Smear Smear)
{
    public double Area { get; } = Hint.Mean() * Hint.Area;

    public static RegionProposal Of(Island pixels, Smear smear) => new(pixels.Box, pixels.Mask(), smear);

    public static RegionProposal Of(MovingObject thing) =>
        new(thing.Box, Outlines.Mask(thing, thing.Box), thing.Smear?.Smear ?? default);

    public MovingObject ToObject() => new(Box, Smear.ToBlur()) { Outline = Outlines.Around(Hint, Box) };

    /// <summary>The hint over another box, and 0 where it has none.</summary>
    public Plane HintOver(Box box)
    {
        var plane = new Plane(box.Width, box.Height);
        plane.Add(Hint, Box.X - box.X, Box.Y - box.Y);
        return plane;
    }

    /// <summary>The pixels that it shares with another.</summary>
    public double Overlap(RegionProposal other)
    {
        using Recycling scope = Recycling.Open();
        return Box.Within(other.Box) is { Area: > 0 } box ? Part(box).MeanProduct(other.Part(box)) * box.Area : 0;
    }

    private Plane Part(Box box) => box == Box ? Hint : Hint.Crop(box.Moved(-Box.X, -Box.Y));
}
