using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>The parts of a picture from which its blur is judged, and their spectra in either light.</summary>
internal sealed class Evidence
{
    /// <summary>Below this many pixels a side, a spectrum says nothing.</summary>
    public const int SmallestSide = 16;

    // Up to this area a picture is taken whole; a larger one by its most textured tiles.
    private const int WholeArea = 800 * 800, TileSide = 512, TileCount = 4;

    private readonly Lazy<SpectralView> stored, linear;

    public Evidence(Survey survey)
    {
        Survey = survey;
        var tiles = new Lazy<Survey[]>(() => [.. (survey.Bounds.Area <= WholeArea ? [survey.Bounds] : Textured(TileSide, TileCount)).Select(survey.Crop)]);
        stored = new(() => new SpectralView([.. tiles.Value.Select(tile => tile.Grey)]));
        linear = new(() => new SpectralView([.. tiles.Value.Select(LightOf)]));
    }

    public Survey Survey { get; }

    public bool IsTooSmall => Math.Min(Survey.Bounds.Width, Survey.Bounds.Height) < SmallestSide;

    /// <summary>The luma in linear light.</summary>
    public static Plane LightOf(Survey part) => Survey.Luma([.. part.Colours.Select(colour => colour.Map(Srgb.ToLight))]);

    public SpectralView View(bool linearLight) => (linearLight ? linear : stored).Value;

    /// <summary>The boxes with the most detail, overlapping by half at most. A narrow picture gets longer ones.</summary>
    public List<Box> Textured(int side, int count)
    {
        Box whole = Survey.Bounds;
        int height = Math.Min(whole.Height, Math.Max(side, side * side / whole.Width)), width = Math.Min(whole.Width, Math.Max(side, side * side / height));
        var boxes = (from top in Starts(whole.Height, height) from left in Starts(whole.Width, width) select new Box(left, top, width, height)).ToArray();
        double[] detail = Work.Select(boxes.Length, i => DetailIn(boxes[i]));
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

    private static IEnumerable<int> Starts(int length, int side)
    {
        int steps = (int)Math.Ceiling((length - side) / (side / 2.0));
        return Enumerable.Range(0, steps + 1).Select(i => steps == 0 ? 0 : (int)((long)i * (length - side) / steps));
    }

    // Differences over a few pixels see through noise and blur; the root favours detail that is spread out.
    private double DetailIn(Box box)
    {
        const int Lag = 6, RowStep = 11;
        Plane plane = Survey.Colours[Survey.Colours.Length / 2];
        Lanes sum = Lanes.Zero;
        for (int y = box.Y + (box.Height / 8); y + Lag < box.Bottom - (box.Height / 8); y += RowStep)
        {
            Span<float> row = plane.Row(y), below = plane.Row(y + Lag);
            for (int x = box.X + (box.Width / 8); x + Lag + Lane.Count < box.Right - (box.Width / 8); x += Lane.Count)
            {
                Lanes here = Lane.Load(row, x);
                sum += Lane.Sqrt(Lane.Abs(Lane.Load(row, x + Lag) - here)) + Lane.Sqrt(Lane.Abs(Lane.Load(below, x) - here));
            }
        }

        return Vector512.Sum(sum);
    }
}
