namespace Unsmear.Networks;

/// <summary>One step of one run of a network, which makes its rows when a later step asks for them.</summary>
/// <param name="width">Its cells across.</param>
/// <param name="height">Its cells down.</param>
/// <param name="channels">The values in a cell.</param>
/// <param name="make">Fills the rows that start at one.</param>
internal sealed class Layer(int width, int height, int channels, Action<Layer, int> make)
{
    private int? next;
    private int kept;

    public int Width => width;

    public int Height => height;

    public int Channels => channels;

    /// <summary>How many rows it makes at once.</summary>
    public int Rows { get; init; } = 1;

    public Layer? Source { get; init; }

    public Layer? Added { get; init; }

    /// <summary>The first and last row of the source that the rows from this one on need.</summary>
    public Func<int, (int First, int Last)> Needs { get; init; } = y => (y, y);

    public Features Output
    {
        get => field ?? throw new InvalidOperationException("The layer has not run.");
        private set;
    }

    /// <summary>Makes every row, on all cores. The layers that it reads must be whole.</summary>
    public void MakeAll()
    {
        Output = new Features(width, height, channels);
        Work.Rows(width * channels * Rows, (height + Rows - 1) / Rows, index => make(this, index * Rows));
    }

    /// <summary>Makes the rows that are missing from a range. Ranges must come in rising order.</summary>
    /// <param name="first">The first row.</param>
    /// <param name="last">The last row.</param>
    /// <param name="rehearsing">Whether only to note how many rows must be held at a time.</param>
    public void Reach(int first, int last, bool rehearsing)
    {
        (first, last) = (Math.Max(first, 0), Math.Min(last, height - 1));
        for (next ??= first / Rows * Rows; next <= last; next += Rows)
        {
            (int from, int to) = Needs(next.Value);
            Source?.Reach(from, to, rehearsing);
            Added?.Reach(next.Value, next.Value + Rows - 1, rehearsing);
            if (!rehearsing)
            {
                make(this, next.Value);
            }
        }

        kept = Math.Max(kept, next.Value - first);
    }

    /// <summary>Makes room for the rows that the rehearsal held, and starts again.</summary>
    public void EndRehearsal() => (Output, next) = (new Features(width, height, channels, kept), null);
}
