using System.Collections;

namespace Unsmear.Numerics;

/// <summary>Pixels, held as runs along the rows so that a large area costs little.</summary>
/// <param name="runs">Boxes of one row each, which do not overlap; at least one.</param>
internal sealed class Island(List<Box> runs) : IReadOnlyCollection<(int X, int Y)>
{
    public int Count { get; } = runs.Sum(run => run.Width);

    /// <summary>The smallest box that holds it.</summary>
    public Box Box { get; } = runs.Aggregate((a, b) => a.Joined(b));

    private List<Box> Runs => runs;

    public static Island Joined(IEnumerable<Island> parts) => new([.. parts.SelectMany(part => part.Runs)]);

    public bool Holds((int X, int Y) pixel) => runs.Exists(run => run.Contains(new Box(pixel.X, pixel.Y, 1, 1)));

    /// <summary>The sum of a plane's values on it.</summary>
    public double SumOf(Plane plane)
    {
        double sum = 0;
        foreach (Box run in runs)
        {
            foreach (float value in plane.Row(run.Y).Slice(run.X, run.Width))
            {
                sum += value;
            }
        }

        return sum;
    }

    /// <summary>Sets its pixels in a plane, which it returns.</summary>
    public Plane Paint(Plane plane, float value)
    {
        runs.ForEach(run => plane.Row(run.Y).Slice(run.X, run.Width).Fill(value));
        return plane;
    }

    /// <summary>Over its <see cref="Box"/>: 1 on it, and 0 elsewhere.</summary>
    public Plane Mask() =>
        new Island(runs.ConvertAll(run => run.Moved(-Box.X, -Box.Y))).Paint(new Plane(Box.Width, Box.Height), 1);

    /// <summary>Its part on which a plane is positive; null if there is none.</summary>
    public Island? Under(Plane plane)
    {
        var kept = new List<Box>();
        runs.ForEach(run => Islands.AddRuns(plane, run, kept));
        return kept.Count == 0 ? null : new Island(kept);
    }

    public IEnumerator<(int X, int Y)> GetEnumerator()
    {
        foreach (Box run in runs)
        {
            for (int x = run.X; x < run.Right; x++)
            {
                yield return (x, run.Y);
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
