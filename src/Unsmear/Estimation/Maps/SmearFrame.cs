using Unsmear.Blurs;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// A grid laid over the picture in which a given smear runs along the rows and is <see cref="Length"/> cells long.
/// </summary>
internal sealed class SmearFrame
{
    public const int Length = 10;

    // The moves in the picture for one cell along a row, and for one down.
    private readonly Smear along,
        across;
    private readonly Smear middle;

    /// <param name="smear">The smear.</param>
    /// <param name="middle">The place in the picture of the grid's middle.</param>
    /// <param name="width">The grid's width.</param>
    /// <param name="height">The grid's height.</param>
    public SmearFrame(Smear smear, Smear middle, int width, int height)
    {
        // Enlarging across the smear would show nothing more.
        along = smear * (1.0 / Length);
        across = new Smear(-along.Y, along.X) * Math.Max(1, 1 / along.Length);
        (this.middle, Width, Height) = (middle, width, height);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The smallest grid that holds a box, with sides that four divides.</summary>
    public static SmearFrame Around(Box box, Smear smear)
    {
        Smear middle = box.Middle;
        var axes = new SmearFrame(smear, middle, 1, 1);
        (Smear falling, Smear rising) = (
            axes.Inward(new Smear(box.Width, box.Height)),
            axes.Inward(new Smear(box.Width, -box.Height))
        );
        return new SmearFrame(smear, middle, Side(falling.X, rising.X), Side(falling.Y, rising.Y));

        static int Side(double one, double other) => 4 * ((int)(Math.Max(Math.Abs(one), Math.Abs(other)) / 4) + 1);
    }

    /// <summary>A move in the picture as one on the grid.</summary>
    private Smear Inward(Smear move) => new(move.Dot(along) / along.Dot(along), move.Dot(across) / across.Dot(across));

    private Smear Outward(Smear move) => (along * move.X) + (across * move.Y);

    /// <summary>Where a cell lies in the picture.</summary>
    private Smear PlaceOf(double x, double y) =>
        middle + Outward(new Smear(x - ((Width - 1) / 2.0), y - ((Height - 1) / 2.0)));

    /// <summary>The same grid with so many more cells at each end of its rows.</summary>
    public SmearFrame Widened(int cells) => new(along * Length, middle, Width + (2 * cells), Height);

    /// <summary>The same grid for planes that hold only a box of the picture.</summary>
    public SmearFrame Within(Box box) => new(along * Length, middle - new Smear(box.X, box.Y), Width, Height);

    /// <summary>A plane of the picture's size, on the grid.</summary>
    public Plane Sampled(Plane picture)
    {
        Smear[] corners = [PlaceOf(0, 0), PlaceOf(Width, 0), PlaceOf(0, Height), PlaceOf(Width, Height)];
        (int left, int top, int room) = (
            (int)corners.Min(c => c.X),
            (int)corners.Min(c => c.Y),
            4 + (int)(2 * along.Length)
        );
        Box read = new Box(left, top, (int)corners.Max(c => c.X) - left, (int)corners.Max(c => c.Y) - top)
            .Grown(room, room)
            .Within(picture.Bounds);

        // Without this, fine detail would fold into coarse where cells are larger than pixels.
        double softness = 0.4 * Math.Sqrt(Math.Max(0, along.Dot(along) - 1));
        using Recycling scope = Recycling.Open();
        Plane source = softness > 0.3 ? picture.Crop(read).Gaussian(softness) : picture.Crop(read);
        return scope.Keep(
            source.Warped(Affine(PlaceOf(0, 0) - new Smear(read.X, read.Y), along, across), Width, Height)
        );
    }

    /// <summary>A plane on the grid, over a box of the picture.</summary>
    public Plane Unsampled(Plane grid, Box box)
    {
        Smear first = Inward(new Smear(box.X, box.Y) - middle) + new Smear((Width - 1) / 2.0, (Height - 1) / 2.0);
        return grid.Warped(Affine(first, Inward(new Smear(1, 0)), Inward(new Smear(0, 1))), box.Width, box.Height);
    }

    private static System.Numerics.Matrix3x2 Affine(Smear first, Smear perX, Smear perY) =>
        new((float)perX.X, (float)perX.Y, (float)perY.X, (float)perY.Y, (float)first.X, (float)first.Y);
}
