namespace Unsmear.Blurs;

/// <summary>Between masks and the polygons that bound them.</summary>
internal static class Outlines
{
    /// <summary>
    /// 1 inside the object's outline, or inside its box if it has none, over a window of the picture.
    /// </summary>
    public static Plane Mask(MovingObject thing, Box window)
    {
        Box box = thing.Box;
        IReadOnlyList<IReadOnlyList<(int X, int Y)>> rings =
            thing.Outline.Count > 0
                ? thing.Outline
                :
                [
                    [(box.X, box.Y), (box.Right, box.Y), (box.Right, box.Bottom), (box.X, box.Bottom)],
                ];
        var sides = rings
            .SelectMany(ring => ring.Select((from, i) => (From: from, To: ring[(i + 1) % ring.Count])))
            .ToArray();
        var mask = new Plane(window.Width, window.Height);
        Work.Rows(mask, row =>
        {
            double y = window.Y + row + 0.5;
            int[] crossings =
            [
                .. sides
                    .Where(side => side.From.Y < y != side.To.Y < y)
                    .Select(side =>
                        side.From.X
                        + ((y - side.From.Y) * ((double)side.To.X - side.From.X) / ((double)side.To.Y - side.From.Y))
                    )
                    .Select(x => (int)Math.Clamp(Math.Round(x) - window.X, 0, window.Width))
                    .Order(),
            ];
            for (int i = 0; i + 1 < crossings.Length; i += 2)
            {
                mask.Row(row)[crossings[i]..crossings[i + 1]].Fill(1);
            }
        });
        return mask;
    }

    /// <summary>
    /// The polygons around the positive pixels of a mask over a box, with as few corners as keep them within a pixel.
    /// </summary>
    public static List<IReadOnlyList<(int X, int Y)>> Around(Plane mask, Box box) =>
        [
            .. Rings(mask, 1, box)
                .Select(ring => (IReadOnlyList<(int X, int Y)>)[.. Simplified([.. ring, ring[0]])])
                .Where(ring => ring.Count > 2),
        ];

    /// <summary>
    /// The polygons around the positive cells of a mask, in pixels, with the cells' stairs smoothed away.
    /// </summary>
    public static List<IReadOnlyList<(int X, int Y)>> Trace(Plane cells, int cellSize, Box window) =>
        [.. Rings(cells, cellSize, window).Select(ring => Smoothed(ring, window))];

    // Douglas and Peucker's way: keep the corner that lies furthest from the chord, and go on with both halves. The
    // last is left out.
    private static List<(int X, int Y)> Simplified((int X, int Y)[] corners)
    {
        const double Tolerance = 0.75;
        var kept = new List<(int X, int Y)>();
        var open = new Stack<(int From, int To)>([(0, corners.Length - 1)]);
        while (open.TryPop(out (int From, int To) chord))
        {
            (Smear start, Smear way) = (At(chord.From), At(chord.To) - At(chord.From));
            int farthest = Enumerable.Range(chord.From, chord.To - chord.From).MaxBy(Distance);
            if (Distance(farthest) < Tolerance)
            {
                kept.Add(corners[chord.From]);
                continue;
            }

            open.Push((farthest, chord.To));
            open.Push((chord.From, farthest));

            double Distance(int i) =>
                (At(i) - start - (way * Math.Clamp((At(i) - start).Dot(way) / (way.Dot(way) + 1e-9), 0, 1))).Length;
        }

        return kept;

        Smear At(int i) => new(corners[i].X, corners[i].Y);
    }

    private static List<List<(int X, int Y)>> Rings(Plane cells, int cellSize, Box window)
    {
        var next = new Dictionary<(int X, int Y), Stack<(int X, int Y)>>();
        for (int at = 0; at < cells.Area; at++)
        {
            (int x, int y) = (at % cells.Width, at / cells.Width);
            if (!Inside(x, y) || (Inside(x, y - 1) && Inside(x + 1, y) && Inside(x, y + 1) && Inside(x - 1, y)))
            {
                continue;
            }

            (int X, int Y)[] corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)],
                beyond = [(x, y - 1), (x + 1, y), (x, y + 1), (x - 1, y)];
            foreach (int side in Enumerable.Range(0, 4).Where(side => !Inside(beyond[side].X, beyond[side].Y)))
            {
                next.TryAdd(corners[side], []);
                next[corners[side]].Push(corners[(side + 1) % 4]);
            }
        }

        var rings = new List<List<(int X, int Y)>>();
        foreach ((int X, int Y) start in next.Keys.Where(corner => next[corner].Count > 0))
        {
            var corners = new List<(int X, int Y)>();
            for (var corner = start; next[corner].TryPop(out var to); corner = to)
            {
                corners.Add(
                    (
                        window.X + (to.X == cells.Width ? window.Width : to.X * cellSize),
                        window.Y + (to.Y == cells.Height ? window.Height : to.Y * cellSize)
                    )
                );
            }

            rings.Add(corners);
        }

        return rings;

        bool Inside(int x, int y) => (uint)x < cells.Width && (uint)y < cells.Height && cells[x, y] > 0;
    }

    // Corners on the window's border stay, so that an object which leaves the frame is covered to the edge.
    private static (int X, int Y)[] Smoothed(List<(int X, int Y)> corners, Box window) =>
        [
            .. Enumerable
                .Range(0, corners.Count)
                .Where(i => i % 2 == 0 || OnBorder(corners[i], window))
                .Select(i =>
                {
                    (var before, var here, var after) = (
                        corners[(i + corners.Count - 1) % corners.Count],
                        corners[i],
                        corners[(i + 1) % corners.Count]
                    );
                    return OnBorder(here, window)
                        ? here
                        : ((before.X + (2 * here.X) + after.X + 2) / 4, (before.Y + (2 * here.Y) + after.Y + 2) / 4);
                }),
        ];

    private static bool OnBorder((int X, int Y) corner, Box window) =>
        corner.X == window.X || corner.X == window.Right || corner.Y == window.Y || corner.Y == window.Bottom;
}
