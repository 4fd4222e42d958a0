using Unsmear.Imaging;

namespace Unsmear.Estimation.Lettering;

/// <summary>Where <see cref="TextDetector"/> sees text in a picture, at every size.</summary>
internal sealed class TextMap
{
    // Larger levels would cost more than they find, and in smaller ones anything may look like a plate.
    private const double MostPixels = 1.1e6,
        MostEnlargedPixels = 1.2e5,
        LeastPixels = 2500;

    // An island of cells is text if it is this large, and this sure on average.
    private const int LeastCells = 12;
    private const double LeastChance = 0.8;

    private readonly Box bounds;
    private readonly List<(double Scale, Plane Chance, Plane LogUnit)> levels = [];

    public TextMap(Plane[] colours)
    {
        using Recycling scope = Recycling.Open();
        bounds = colours[0].Bounds;
        int step = 1;
        while (bounds.Area > MostPixels * step * step)
        {
            step *= 2;
        }

        colours = step == 1 ? colours : Array.ConvertAll(colours, colour => colour.Pooled(step));
        Plane grey = new ChannelMix(colours).Of(colours);
        if (4 * bounds.Area <= MostEnlargedPixels)
        {
            Read(grey.Scaled(2), 2);
        }

        for (
            ;
            step == 1 || (grey.Area >= LeastPixels && Math.Min(grey.Width, grey.Height) >= 2 * TextDetector.Cell);
            (grey, step) = (grey.Pooled(2), 2 * step)
        )
        {
            Read(grey, 1.0 / step);
        }
    }

    /// <summary>The share of the picture that is surely text, at the size of which there is most.</summary>
    public double Share => levels.Select(level => Sureness(level.Chance).Mean()).DefaultIfEmpty().Max();

    /// <summary>The text's unit in pixels: a code's module, or an eighth of a capital's height.</summary>
    public double Unit
    {
        get
        {
            double total = 1e-12,
                sum = total * Math.Log(Math.Min(bounds.Width, bounds.Height) / 14.0);
            foreach ((double scale, Plane chance, Plane logUnit) in levels)
            {
                Plane weights = Sureness(chance);
                total += weights.Mean();
                sum += weights.MeanProduct(logUnit) - (weights.Mean() * Math.Log(scale));
            }

            return Math.Max(TextDetector.LeastUnit / 2, Math.Exp(sum / total));
        }
    }

    /// <summary>Boxes that are surely text, the largest first. Two levels that see one thing give one box.</summary>
    public List<Box> Boxes()
    {
        var all = levels.SelectMany(level => IslandsOf(level.Chance, level.Scale)).ToList();
        var boxes = new List<Box>();
        foreach (TextIsland island in all.OrderByDescending(each => each.Box.Area))
        {
            // From afar, a few labels side by side look like a few large characters.
            bool isGroup = all.Exists(part =>
                part.Scale >= 4 * island.Scale && part.Chance > island.Chance && Holds(island.Box, part.Box)
            );
            if (!isGroup && !boxes.Exists(other => Holds(other, island.Box)))
            {
                boxes.Add(island.Box);
            }
        }

        return boxes;

        static bool Holds(Box outer, Box inner) => 2 * outer.Within(inner).Area >= inner.Area;
    }

    // Blurred texture often gets an even chance, which must not add up to text.
    private static Plane Sureness(Plane chance) => chance.Map(v => Lane.Square(v * v));

    private IEnumerable<TextIsland> IslandsOf(Plane chance, double scale)
    {
        int cell = (int)(TextDetector.Cell / scale);
        return from island in Islands.Of(chance.Map(v => v & Lane.Above(v, 0.5f)))
            where island.Count >= LeastCells
            let mean = island.SumOf(chance) / island.Count
            where mean > LeastChance
            let box = island.Box
            select new TextIsland(
                new Box(box.X * cell, box.Y * cell, box.Width * cell, box.Height * cell)
                    .Grown(cell / 2, cell / 2)
                    .Within(bounds),
                scale,
                mean
            );
    }

    private void Read(Plane grey, double scale)
    {
        (Plane chance, Plane logUnit) = TextDetector.Read(grey);
        levels.Add((scale, chance.Lasting(), logUnit.Lasting()));
    }

    private sealed record TextIsland(Box Box, double Scale, double Chance);
}
