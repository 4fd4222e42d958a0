using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Weights that favour a thing's middle, since the background shows around it and through its rim.</summary>
internal static class Windows
{
    /// <summary>For a box of which nothing more is known.</summary>
    public static Plane Taper(Box box) =>
        new Plane(box.Width, box.Height).Draw(
            (x, y) => LaneMath.SinPi((x + Of(0.5f)) / box.Width) * LaneMath.SinPi((y + Of(0.5f)) / box.Height)
        );

    /// <summary>
    /// For a shape, 1 where it is. The window falls to nothing at its outline and at the plane's border.
    /// </summary>
    public static Plane Core(Plane shape)
    {
        int rim = 2 + (Math.Min(shape.Width, shape.Height) / 12),
            room = 3 * rim;
        return new Plane(shape.Width + (2 * room), shape.Height + (2 * room))
            .Paste(shape, room, room)
            .Gaussian(rim)
            .Crop(shape.Bounds.Moved(room, room))
            .Map(v => Square(Max((v * 2) - Lanes.One, 0)) + Of(1e-4f));
    }
}
