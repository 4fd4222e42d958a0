namespace Unsmear.Estimation.Spectra;

/// <summary>Picks the parts of a picture that hold the most detail.</summary>
internal static class TexturedBoxes
{
    /// <summary>
    /// Boxes of about this side that overlap little, the most textured first. A narrow picture gets longer ones.
    /// </summary>
    public static List<Box> Find(Plane plane, int side, int count)
    {
        int height = Math.Min(plane.Height, Math.Max(side, side * side / plane.Width)),
            width = Math.Min(plane.Width, Math.Max(side, side * side / height));
        Box[] boxes = Grid(plane.Bounds, width, height, width / 2, height / 2);
        double[] detail = Work.Select(boxes.Length, i => DetailIn(plane, boxes[i]));
        var chosen = new List<Box>();
        foreach (int i in Enumerable.Range(0, boxes.Length).OrderByDescending(i => detail[i]))
        {
            if (chosen.Count < count && chosen.All(other => other.Within(boxes[i]).Area <= 0.4 * other.Area))
            {
                chosen.Add(boxes[i]);
            }
        }

        return chosen;
    }

    /// <summary>Boxes of one size that cover the whole, row by row, at most these steps apart.</summary>
    public static Box[] Grid(Box whole, int width, int height, int stepX, int stepY) =>
        [
            .. from top in Starts(whole.Height - height, stepY)
            from left in Starts(whole.Width - width, stepX)
            select new Box(whole.X + left, whole.Y + top, width, height),
        ];

    private static IEnumerable<int> Starts(int last, int step)
    {
        int steps = (int)Math.Ceiling((double)last / Math.Max(1, step));
        return Enumerable.Range(0, steps + 1).Select(i => steps == 0 ? 0 : (int)((long)i * last / steps));
    }

    // Differences over a few pixels see through noise and blur; the root favours detail that is spread out.
    private static double DetailIn(Plane plane, Box box)
    {
        const int Lag = 6,
            RowStep = 11;
        Lanes sum = Lanes.Zero;
        for (int y = box.Y + (box.Height / 8); y + Lag < box.Bottom - (box.Height / 8); y += RowStep)
        {
            Span<float> row = plane.Row(y),
                below = plane.Row(y + Lag);
            for (int x = box.X + (box.Width / 8); x + Lag + Lane.Count < box.Right - (box.Width / 8); x += Lane.Count)
            {
                Lanes here = Lane.Load(row, x);
                sum +=
                    Lane.Sqrt(Lane.Abs(Lane.Load(row, x + Lag) - here))
                    + Lane.Sqrt(Lane.Abs(Lane.Load(below, x) - here));
            }
        }

        return Vector512.Sum(sum);
    }
}
