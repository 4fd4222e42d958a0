namespace Unsmear.Blurs;

/// <summary>Between masks and the polygons that bound them.</summary>
internal static class Outlines
{
    /// <summary>1 inside the object's outline, or inside its box if it has none, over a window of the picture.</summary>
    public static Plane Mask(MovingObject thing, Box window)
    {
        Box box = thing.Box;
        IReadOnlyList<IReadOnlyList<(int X, int Y)>> rings = thing.Outline.Count > 0 ? thing.Outline : [[(box.X, box.Y), (box.Right, box.Y), (box.Right, box.Bottom), (box.X, box.Bottom)]];
        var sides = rings.SelectMany(ring => ring.Select((from, i) => (From: from, To: ring[(i + 1) % ring.Count]))).ToArray();
        var mask = new Plane(window.Width, window.Height);
        Work.Rows(mask, row =>
        {
            double y = window.Y + row + 0.5;
            int[] crossings = [.. sides.Where(side => side.From.Y < y != side.To.Y < y)
                .Select(side => side.From.X + ((y - side.From.Y) * ((double)side.To.X - side.From.X) / ((double)side.To.Y - side.From.Y)))
                .Select(x => (int)Math.Clamp(Math.Round(x) - window.X, 0, window.Width)).Order()];
            for (int i = 0; i + 1 < crossings.Length; i += 2)
            {
                mask.Row(row)[crossings[i]..crossings[i + 1]].Fill(1);
            }
        });
        return mask;
    }

    /// <summary>The polygons around the positive cells of a mask, in pixels, with the cells' stairs smoothed away.</summary>
    public static List<IReadOnlyList<(int X, int Y)>> Trace(Plane cells, int cellSize, Box window)
    {
        var next = new Dictionary<(int X, int Y), Stack<(int X, int Y)>>();
        for (int at = 0; at < cells.Area; at++)
        {
            (int x, int y) = (at % cells.Width, at / cells.Width);
            (int X, int Y)[] corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)], beyond = [(x, y - 1), (x + 1, y), (x, y + 1), (x - 1, y)];
            foreach (int side in Enumerable.Range(0, 4).Where(side => Inside(x, y) && !Inside(beyond[side].X, beyond[side].Y)))
            {
                next.TryAdd(corners[side], []);
                next[corners[side]].Push(corners[(side + 1) % 4]);
            }
        }

        var rings = new List<IReadOnlyList<(int X, int Y)>>();
        foreach ((int X, int Y) start in next.Keys.Where(corner => next[corner].Count > 0))
        {
            var corners = new List<(int X, int Y)>();
            for (var corner = start; next[corner].TryPop(out var to); corner = to)
            {
                corners.Add((window.X + (to.X == cells.Width ? window.Width : to.X * cellSize), window.Y + (to.Y == cells.Height ? window.Height : to.Y * cellSize)));
            }

            rings.Add(Smoothed(corners, window));
        }

        return rings;

        bool Inside(int x, int y) => (uint)x < cells.Width && (uint)y < cells.Height && cells[x, y] > 0;
    }

    // Corners on the window's border stay, so that an object which leaves the frame is covered to the edge.
    private static (int X, int Y)[] Smoothed(List<(int X, int Y)> corners, Box window) => [.. Enumerable.Range(0, corners.Count).Where(i => i % 2 == 0 || OnBorder(corners[i], window)).Select(i =>
    {
        (var before, var here, var after) = (corners[(i + corners.Count - 1) % corners.Count], corners[i], corners[(i + 1) % corners.Count]);
        return OnBorder(here, window) ? here : ((before.X + (2 * here.X) + after.X + 2) / 4, (before.Y + (2 * here.Y) + after.Y + 2) / 4);
    })];

    private static bool OnBorder((int X, int Y) corner, Box window) => corner.X == window.X || corner.X == window.Right || corner.Y == window.Y || corner.Y == window.Bottom;
}
