using System.Collections.Concurrent;
using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Estimation.LagSpace;

/// <summary>The chances of a window, and the part of the picture for which they stand.</summary>
/// <param name="X">The column of that part's middle.</param>
/// <param name="Y">Its row.</param>
/// <param name="Radius">How far it reaches, which is as far as the next node was when this one was read.</param>
/// <param name="Chances">The chances.</param>
internal sealed record LagNode(int X, int Y, int Radius, SmearChances Chances)
{
    public Box Box => new Box(X, Y, 0, 0).Grown(Radius, Radius);

    /// <summary>Its weight over <see cref="Box"/>, in cells of a size. Closer nodes outweigh the wider ones.</summary>
    public Plane Weights(int cell)
    {
        float side = 2f * Radius / cell,
            weight = 1024f / (Radius * Radius);
        return new Plane((int)side, (int)side).Draw(
            (x, y) =>
                Lane.Square(LaneMath.SinPi((x + Lane.Of(0.5f)) / side) * LaneMath.SinPi((y + Lane.Of(0.5f)) / side))
                * weight
        );
    }
}

/// <summary>
/// The chance of every smear all over a picture, at one scale. Windows are read on a coarse grid, and between its nodes
/// where those differ, or where more may have moved than they show.
/// </summary>
internal sealed class LagMap
{
    /// <summary>The side of a window, and the least distance between two.</summary>
    public const int Window = 64,
        Step = 16;

    /// <summary>The side of a cell of <see cref="Spread"/>.</summary>
    public const int Cell = 8;

    // These bound the time: the windows of the first grid, and those that each finer one may add.
    private const int MostFirst = 1000,
        MostAdded = 400;

    private const double LeastInterest = 0.1;

    // A window that the gate gives less than this is taken to be still. The gate is the poorer judge of small things,
    // so a picture of less than this area, which has time to spare, asks for less in proportion.
    private const float LeastOpen = 0.1f,
        GatedArea = 1e6f;

    // A window's prior comes from the nodes within about this many steps.
    private const double Neighbourhood = 2.2;

    private readonly Plane grey,
        open;
    private readonly ConcurrentDictionary<Box, SmearChances> known;
    private readonly LagNode?[,] grid;
    private readonly float flat;

    /// <param name="grey">The picture.</param>
    /// <param name="open">For each cell, the chance that anything moved around it.</param>
    /// <param name="known">The windows that have been read before, to which it adds.</param>
    /// <param name="startsClose">Whether a small picture's first windows are half a window apart.</param>
    /// <param name="endsClose">Whether the last ones are <see cref="Step"/> apart, and not twice that.</param>
    /// <param name="cancellation">Stops the work.</param>
    public LagMap(
        Plane grey,
        Plane open,
        ConcurrentDictionary<Box, SmearChances> known,
        bool startsClose,
        bool endsClose,
        CancellationToken cancellation
    )
    {
        (this.grey, this.open, this.known, flat) = (grey, open, known, Grain.Noise(grey) + (1 / 255f));
        int first = startsClose && grey.Area <= MostFirst * 4 * Step * Step ? 2 : 4;
        grid = new LagNode?[Nodes(grey.Width), Nodes(grey.Height)];
        for (int apart = first; apart >= (endsClose ? 1 : 2); apart /= 2)
        {
            (int X, int Y)[] places = [.. Unread(apart)];
            places =
                apart == first
                    ? places
                    :
                    [
                        .. places
                            .Select(at => (Place: at, Interest: Interest(at, apart)))
                            .Where(each => each.Interest > LeastInterest)
                            .OrderByDescending(each => each.Interest)
                            .Take(MostAdded)
                            .Select(each => each.Place),
                    ];
            Work.Each(places.Length, i =>
            {
                cancellation.ThrowIfCancellationRequested();
                (int x, int y) = (places[i].X * Step, places[i].Y * Step);
                grid[places[i].X, places[i].Y] = new LagNode(x, y, apart * Step, Read(x, y));
            });
        }

        LagNode[] read = [.. grid.OfType<LagNode>()];
        All = Work.Select(read.Length, i =>
            read[i].Chances == SmearChances.Still
                ? read[i]
                : read[i] with
                {
                    Chances = read[i].Chances.Given(Near(read[i])),
                }
        );

        int Nodes(int side) => (((side + (first * Step) - 1) / (first * Step)) * first) + 1;
    }

    public IReadOnlyList<LagNode> All { get; }

    /// <summary>The window that is read for a place. At the border it is pushed inwards.</summary>
    public Box WindowAt(int x, int y)
    {
        (int width, int height) = (Math.Min(Window, grey.Width), Math.Min(Window, grey.Height));
        return new Box(
            Math.Clamp(x - (width / 2), 0, grey.Width - width),
            Math.Clamp(y - (height / 2), 0, grey.Height - height),
            width,
            height
        );
    }

    /// <summary>A value of each node, blended over cells.</summary>
    public Plane Spread(Func<LagNode, double> value)
    {
        var sums = new Plane((grey.Width + Cell - 1) / Cell, (grey.Height + Cell - 1) / Cell);
        Plane total = sums.Blank();
        foreach (IGrouping<int, LagNode> alike in All.GroupBy(node => node.Radius))
        {
            Plane weights = alike.First().Weights(Cell);
            foreach (LagNode node in alike)
            {
                sums.Add(weights, node.Box.X / Cell, node.Box.Y / Cell, (float)value(node));
                total.Add(weights, node.Box.X / Cell, node.Box.Y / Cell);
            }
        }

        return sums.Set(sums, total, (sum, weight) => sum / weight);
    }

    private IEnumerable<(int X, int Y)> Unread(int apart) =>
        from y in Enumerable.Range(0, grid.GetLength(1))
        from x in Enumerable.Range(0, grid.GetLength(0))
        where x % apart == 0 && y % apart == 0 && grid[x, y] is null
        where (x - apart) * Step < grey.Width && (y - apart) * Step < grey.Height
        select (x, y);

    private IEnumerable<LagNode> Within((int X, int Y) at, int reach)
    {
        for (int y = Math.Max(0, at.Y - reach); y <= Math.Min(grid.GetLength(1) - 1, at.Y + reach); y++)
        {
            for (int x = Math.Max(0, at.X - reach); x <= Math.Min(grid.GetLength(0) - 1, at.X + reach); x++)
            {
                if (grid[x, y] is { } node)
                {
                    yield return node;
                }
            }
        }
    }

    private float OpenAt(int x, int y) => open[Math.Min(x / Cell, open.Width - 1), Math.Min(y / Cell, open.Height - 1)];

    private double Interest((int X, int Y) at, int apart)
    {
        // Near the border, windows are pushed inwards and so repeat.
        SmearChances[] around = [.. Within(at, apart).Select(node => node.Chances)];
        if (
            around.MaxBy(each => each.Moving) is not { } fastest
            || !grey.Bounds.Grown(-Step, -Step).Holds(new Smear(at.X, at.Y) * Step)
        )
        {
            return 0;
        }

        double unseen = apart > 1 ? Math.Pow(OpenAt(at.X * Step, at.Y * Step), 2) * around.Max(each => each.None) : 0;
        return Math.Max(unseen, fastest.Moving * (1 - around.Min(fastest.Likeness)));
    }

    private SmearChances Read(int x, int y)
    {
        using Recycling scope = Recycling.Open();
        Plane window = grey.Crop(WindowAt(x, y));
        return OpenAt(x, y) < LeastOpen * Math.Min(1, grey.Area / GatedArea) || window.Deviation() < flat
            ? SmearChances.Still
            : known.GetOrAdd(WindowAt(x, y), _ => LagEstimator.ForScenes.Read(window));
    }

    private SmearChances Near(LagNode node) =>
        SmearChances.Mean(
            Within((node.X / Step, node.Y / Step), (int)(2 * Neighbourhood))
                .Select(other =>
                    (
                        other.Chances,
                        Math.Exp(
                            -Math.Pow(double.Hypot(other.X - node.X, other.Y - node.Y) / Step / Neighbourhood, 2) / 2
                        )
                    )
                )
        );
}
