using System.Numerics;

namespace Unsmear.Preparation;

/// <summary>Fits a principal curve to colours: a line of straight pieces through the middle of them all.</summary>
internal static class ColourCurve
{
    // Colours are gathered within this distance. A curve needs no more than so many such clusters, and a photo more.
    private const float Radius = 0.07f;
    private const int MostClusters = 120,
        Rounds = 3;

    /// <summary>Its corners, from one end to the other; none if the colours are too many for any curve.</summary>
    public static Vector3[] Through(Vector3[] colours)
    {
        var centres = new List<Vector3>();
        foreach (Vector3 colour in colours)
        {
            if (!centres.Exists(centre => Vector3.DistanceSquared(centre, colour) < Radius * Radius))
            {
                centres.Add(colour);
            }

            if (centres.Count > MostClusters)
            {
                return [];
            }
        }

        Vector3[] corners = LongestPath(Centred([.. centres], colours));
        for (int round = 0; round < Rounds; round++)
        {
            corners = Centred(corners, colours);
        }

        return corners;
    }

    /// <summary>How far a colour lies from the curve.</summary>
    public static float Distance(Vector3[] corners, Vector3 colour)
    {
        float least = float.MaxValue;
        for (int i = 1; i < corners.Length; i++)
        {
            (Vector3 piece, Vector3 off) = (corners[i] - corners[i - 1], colour - corners[i - 1]);
            float along = Math.Clamp(Vector3.Dot(off, piece) / piece.LengthSquared(), 0, 1);
            least = Math.Min(least, (off - (piece * along)).LengthSquared());
        }

        return MathF.Sqrt(least);
    }

    // One step of k-means. A centre that no colour is nearest to is dropped.
    private static Vector3[] Centred(Vector3[] centres, Vector3[] colours)
    {
        var sums = new (Vector3 Sum, int Count)[centres.Length];
        foreach (Vector3 colour in colours)
        {
            (int nearest, float least) = (0, float.MaxValue);
            for (int i = 0; i < centres.Length; i++)
            {
                float distance = Vector3.DistanceSquared(centres[i], colour);
                (nearest, least) = distance < least ? (i, distance) : (nearest, least);
            }

            sums[nearest] = (sums[nearest].Sum + colour, sums[nearest].Count + 1);
        }

        return [.. sums.Where(each => each.Count > 0).Select(each => each.Sum / each.Count)];
    }

    // The longest way through the minimum spanning tree, which leaves out the spurs that compression makes.
    private static Vector3[] LongestPath(Vector3[] points)
    {
        List<int>[] links = Array.ConvertAll(points, _ => new List<int>());
        var outside = Enumerable.Range(1, points.Length - 1).ToDictionary(point => point, _ => 0);
        while (outside.Count > 0)
        {
            (int next, int from) = outside.MinBy(each => Apart(each.Key, each.Value));
            outside.Remove(next);
            links[next].Add(from);
            links[from].Add(next);
            foreach (
                int other in outside.Keys.Where(other => Apart(other, next) < Apart(other, outside[other])).ToList()
            )
            {
                outside[other] = next;
            }
        }

        return [.. Farthest(Farthest(0, -1).Path[^1], -1).Path.Select(point => points[point])];

        float Apart(int a, int b) => Vector3.Distance(points[a], points[b]);

        (int[] Path, float Length) Farthest(int point, int before) =>
            links[point]
                .Where(next => next != before)
                .Select(next => (Onward: Farthest(next, point), Step: Apart(point, next)))
                .Select(each => (Path: (int[])[point, .. each.Onward.Path], Length: each.Onward.Length + each.Step))
                .Append((Path: [point], Length: 0))
                .MaxBy(each => each.Length);
    }
}
