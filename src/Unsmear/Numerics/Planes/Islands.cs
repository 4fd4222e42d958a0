namespace Unsmear.Numerics;

/// <summary>The groups of positive pixels that touch, by a side or a corner (connected components).</summary>
internal static class Islands
{
    /// <summary>In the order of their first pixels.</summary>
    public static List<Island> Of(Plane plane)
    {
        // Each run points at an earlier one of its island, or at itself.
        (List<Box> runs, List<int> parents) = ([], []);
        for (int y = 0, above = 0; y < plane.Height; y++)
        {
            int first = runs.Count;
            AddRuns(plane, new Box(0, y, plane.Width, 1), runs);
            for (int own = first; own < runs.Count; own++)
            {
                parents.Add(own);
                while (above < first && runs[above].Right < runs[own].X)
                {
                    above++;
                }

                for (int other = above; other < first && runs[other].X <= runs[own].Right; other++)
                {
                    (int a, int b) = (RootOf(own), RootOf(other));
                    parents[Math.Max(a, b)] = Math.Min(a, b);
                }
            }

            above = first;
        }

        return
        [
            .. runs.Index().GroupBy(run => RootOf(run.Index), run => run.Item).Select(group => new Island([.. group])),
        ];

        int RootOf(int run)
        {
            while (parents[run] != run)
            {
                run = parents[run] = parents[parents[run]];
            }

            return run;
        }
    }

    /// <summary>Fills, in place, the holes of a mask that are smaller than this share of it.</summary>
    public static Plane Filled(Plane mask, double share)
    {
        using Recycling scope = Recycling.Open();
        double largest = share * mask.Mean() * mask.Area;
        foreach (Island hole in Of(mask.Map(inside => Lanes.One - inside)))
        {
            if (hole.Count < largest && mask.Bounds.Grown(-1, -1).Contains(hole.Box))
            {
                hole.Paint(mask, 1);
            }
        }

        return mask;
    }

    /// <summary>Clears, in place, the islands that weigh less than this share of the heaviest.</summary>
    public static Plane WithoutLight(Plane plane, double share)
    {
        var islands = Of(plane).ConvertAll(island => (Island: island, Weight: island.SumOf(plane)));
        double heaviest = islands.Select(each => each.Weight).DefaultIfEmpty().Max();
        islands.FindAll(each => each.Weight < share * heaviest).ForEach(each => each.Island.Paint(plane, 0));
        return plane;
    }

    /// <summary>The smallest box that holds these pixels.</summary>
    public static Box BoxOf(List<(int X, int Y)> pixels)
    {
        (int left, int top) = (pixels.Min(pixel => pixel.X), pixels.Min(pixel => pixel.Y));
        return new Box(left, top, pixels.Max(pixel => pixel.X) + 1 - left, pixels.Max(pixel => pixel.Y) + 1 - top);
    }

    /// <summary>Lists the runs of positive pixels within a part of one row.</summary>
    public static void AddRuns(Plane plane, Box part, List<Box> runs)
    {
        Span<float> row = plane.Row(part.Y)[..part.Right];
        for (int x = part.X; x < row.Length; x++)
        {
            int start = x;
            while (x < row.Length && row[x] > 0)
            {
                x++;
            }

            if (x > start)
            {
                runs.Add(new Box(start, part.Y, x - start, 1));
            }
        }
    }
}
