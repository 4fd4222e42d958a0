namespace Unsmear.Numerics;

/// <summary>The groups of positive pixels that touch, by a side or a corner.</summary>
internal static class Islands
{
    public static List<(List<(int X, int Y)> Pixels, double Weight)> Of(Plane plane)
    {
        Plane left = plane.Clone();
        var islands = new List<(List<(int X, int Y)>, double)>();
        for (int y = 0; y < plane.Height; y++)
        {
            Span<float> row = left.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                if (row[x] > 0)
                {
                    List<(int X, int Y)> pixels = Take(left, (x, y));
                    islands.Add((pixels, pixels.Sum(pixel => plane[pixel.X, pixel.Y])));
                }
            }
        }

        return islands;
    }

    /// <summary>The island that holds a pixel.</summary>
    public static List<(int X, int Y)> From(Plane plane, (int X, int Y) start) => Take(plane.Clone(), start);

    /// <summary>Fills, in place, the holes of a mask that are smaller than this share of it.</summary>
    public static Plane Filled(Plane mask, double share)
    {
        double largest = share * mask.Mean() * mask.Area;
        foreach ((List<(int X, int Y)> hole, _) in Of(mask.Map(inside => Lanes.One - inside)))
        {
            if (hole.Count < largest && mask.Bounds.Grown(-1, -1).Contains(BoxOf(hole)))
            {
                hole.ForEach(pixel => mask[pixel.X, pixel.Y] = 1);
            }
        }

        return mask;
    }

    /// <summary>The smallest box that holds these pixels.</summary>
    public static Box BoxOf(List<(int X, int Y)> pixels)
    {
        (int left, int top) = (pixels.Min(pixel => pixel.X), pixels.Min(pixel => pixel.Y));
        return new Box(left, top, pixels.Max(pixel => pixel.X) + 1 - left, pixels.Max(pixel => pixel.Y) + 1 - top);
    }

    private static List<(int X, int Y)> Take(Plane left, (int X, int Y) start)
    {
        List<(int X, int Y)> pixels = [start];
        left[start.X, start.Y] = 0;
        for (int i = 0; i < pixels.Count; i++)
        {
            for (int neighbour = 0; neighbour < 9; neighbour++)
            {
                (int x, int y) = (pixels[i].X - 1 + (neighbour % 3), pixels[i].Y - 1 + (neighbour / 3));
                if ((uint)x < left.Width && (uint)y < left.Height && left[x, y] > 0)
                {
                    left[x, y] = 0;
                    pixels.Add((x, y));
                }
            }
        }

        return pixels;
    }
}
