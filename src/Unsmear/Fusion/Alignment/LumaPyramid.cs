namespace Unsmear.Fusion;

/// <summary>A frame's luma at full size, at half, at a quarter and so on, each a little smoothed.</summary>
internal sealed class LumaPyramid
{
    private const double Smoothing = 0.8;
    private const int SmallestSide = 6;

    private readonly List<Plane> levels = [];

    public LumaPyramid(Plane luma)
    {
        levels.Add(luma.Gaussian(Smoothing));
        while (Math.Min(levels[^1].Width, levels[^1].Height) >= 2 * SmallestSide)
        {
            levels.Add(Recycling.Only(() => levels[^1].Pooled(2).Gaussian(Smoothing)));
        }
    }

    public int Count => levels.Count;

    public Plane this[int level] => levels[level];

    /// <summary>From a level's pixels to the frame's.</summary>
    public static Homography Outward(int level) => Homography.OfGrid(default, 1 << level);

    /// <summary>A box of the frame in a level's pixels.</summary>
    public static Box Reduced(Box box, int level) =>
        new(box.X >> level, box.Y >> level, Math.Max(1, box.Width >> level), Math.Max(1, box.Height >> level));
}
