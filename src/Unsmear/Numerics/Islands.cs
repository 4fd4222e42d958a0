namespace Unsmear.Numerics;

/// <summary>The groups of positive pixels that touch, by a side or a corner. Meant for small planes.</summary>
internal static class Islands
{
    public static List<(List<(int X, int Y)> Pixels, double Weight)> Of(Plane plane)
    {
        Plane left = plane.Clone();
        var islands = new List<(List<(int X, int Y)>, double)>();
        for (int at = 0; at < plane.Area; at++)
        {
            var start = (X: at % plane.Width, Y: at / plane.Width);
            if (left[start.X, start.Y] > 0)
            {
                List<(int X, int Y)> pixels = Take(left, start);
                islands.Add((pixels, pixels.Sum(pixel => plane[pixel.X, pixel.Y])));
            }
        }

        return islands;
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
