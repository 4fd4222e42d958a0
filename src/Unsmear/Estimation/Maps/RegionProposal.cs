using Unsmear.Blurs;

namespace Unsmear.Estimation.Maps;

/// <summary>Something that may have moved, still rough.</summary>
/// <param name="Box">A part of the picture that holds it.</param>
/// <param name="Hint">Over that box, from 0 to 1: where it seems to be.</param>
/// <param name="Smear">About its smear.</param>
internal sealed record RegionProposal(Box Box, Plane Hint, Smear Smear)
{
    public double Area { get; } = Hint.Mean() * Hint.Area;

    public static RegionProposal Of(List<(int X, int Y)> pixels, Smear smear)
    {
        Box box = Islands.BoxOf(pixels);
        var hint = new Plane(box.Width, box.Height);
        pixels.ForEach(pixel => hint[pixel.X - box.X, pixel.Y - box.Y] = 1);
        return new RegionProposal(box, hint, smear);
    }

    public static RegionProposal Of(MovingObject thing) =>
        new(thing.Box, Outlines.Mask(thing, thing.Box), thing.Smear?.Smear ?? default);

    public MovingObject ToObject() => new(Box, Smear.ToBlur()) { Outline = Outlines.Around(Hint, Box) };

    /// <summary>The hint over another box, and 0 where it has none.</summary>
    public Plane HintOver(Box box)
    {
        Box shared = Box.Within(box);
        var plane = new Plane(box.Width, box.Height);
        return shared.Area == 0
            ? plane
            : plane.Paste(Hint.Crop(shared.Moved(-Box.X, -Box.Y)), shared.X - box.X, shared.Y - box.Y);
    }

    /// <summary>The pixels that it shares with another.</summary>
    public double Overlap(RegionProposal other) =>
        Box.Within(other.Box) is { Area: > 0 } box ? HintOver(box).MeanProduct(other.HintOver(box)) * box.Area : 0;
}
