using System.Runtime.InteropServices;

namespace Unsmear.Networks;

/// <summary>
/// A grid of cells that each hold the same channels, side by side. Rows have cells of zeros at both ends.
/// </summary>
internal sealed class Features
{
    /// <summary>The cells of zeros at each end of a row, which a convolution may read.</summary>
    public const int Margin = 16;

    private readonly Plane rows;

    /// <summary>A grid whose rows the caller is about to write, each ending with <see cref="ClearMargins"/>.</summary>
    /// <param name="width">Cells across.</param>
    /// <param name="height">Cells down.</param>
    /// <param name="channels">Values in a cell.</param>
    /// <param name="kept">
    /// How many rows it holds at a time, each new one in the oldest one's place; null for all.
    /// </param>
    public Features(int width, int height, int channels, int? kept = null) =>
        (Width, Height, Channels, rows) = (
            width,
            height,
            channels,
            Plane.Unset((width + (2 * Margin)) * channels, kept ?? height)
        );

    public int Width { get; }

    public int Height { get; }

    public int Channels { get; }

    /// <summary>Fills a row from one plane for each channel, from a first channel on.</summary>
    public void Interleave(Plane[] planes, int y, int first = 0)
    {
        Span<float> to = Row(y)[first..];
        for (int channel = 0; channel < planes.Length; channel++)
        {
            Span<float> from = planes[channel].Row(y);
            for (int x = 0; x < from.Length; x++)
            {
                to[(x * Channels) + channel] = from[x];
            }
        }

        ClearMargins(y);
    }

    /// <summary>
    /// Fills the first channels of a row: each cell gets two pixels by two of each plane, from a corner on.
    /// </summary>
    public void Unshuffle(Plane[] planes, int left, int top, int y)
    {
        Span<float> to = Row(y);
        for (int line = 0; line < 2 * planes.Length; line++)
        {
            Span<float> from = planes[line / 2].Row(top + (line % 2))[left..];
            for (int x = 0, at = 2 * line; x < Width; x++, at += Channels)
            {
                (to[at], to[at + 1]) = (from[2 * x], from[(2 * x) + 1]);
            }
        }
    }

    /// <summary>The reverse of <see cref="Unshuffle"/>, for planes of twice the grid's size.</summary>
    public void Shuffle(int y, Plane[] planes)
    {
        Span<float> from = Row(y);
        for (int line = 0; line < 2 * planes.Length; line++)
        {
            Span<float> to = planes[line / 2].Row((2 * y) + (line % 2));
            for (int x = 0, at = 2 * line; x < Width; x++, at += Channels)
            {
                (to[2 * x], to[(2 * x) + 1]) = (from[at], from[at + 1]);
            }
        }
    }

    /// <summary>A row from its first cell on, with the margin after it.</summary>
    public Span<float> Row(int y) => WithMargins(y)[(Margin * Channels)..];

    /// <summary>A row with the margins on both sides.</summary>
    public Span<float> WithMargins(int y) => rows.Row(y % rows.Height);

    /// <summary>Floats from one row to another.</summary>
    public int Distance(int from, int to) => ((to % rows.Height) - (from % rows.Height)) * rows.Stride;

    public Span<float> Cell(int x, int y) => Row(y).Slice(x * Channels, Channels);

    public void ClearMargins(int y)
    {
        WithMargins(y)[..(Margin * Channels)].Clear();
        Row(y)[(Width * Channels)..].Clear();
    }

    public Plane Channel(int channel)
    {
        var plane = Plane.Unset(Width, Height);
        Work.Rows(plane, y =>
        {
            Span<float> from = Row(y),
                to = plane.Row(y);
            for (int x = 0; x < to.Length; x++)
            {
                to[x] = from[(x * Channels) + channel];
            }
        });
        return plane;
    }

    /// <summary>Each channel's mean and greatest value.</summary>
    public (float[] Means, float[] Greatest) Pooled()
    {
        (float[] means, float[] greatest) = (new float[Channels], Cell(0, 0).ToArray());
        Span<Lanes> sums = MemoryMarshal.Cast<float, Lanes>(means.AsSpan()),
            most = MemoryMarshal.Cast<float, Lanes>(greatest.AsSpan());
        float share = 1f / (Width * Height);
        for (int y = 0; y < Height; y++)
        {
            Span<Lanes> row = MemoryMarshal.Cast<float, Lanes>(Row(y));
            for (int i = 0; i < sums.Length; i++)
            {
                (Lanes sum, Lanes top) = (Lanes.Zero, most[i]);
                for (int at = i; at < Width * sums.Length; at += sums.Length)
                {
                    (sum, top) = (sum + row[at], Lane.Max(top, row[at]));
                }

                (sums[i], most[i]) = (sums[i] + (sum * share), top);
            }
        }

        return (means, greatest);
    }

    /// <summary>Fills a row from another grid's, with each channel times a gain plus an offset.</summary>
    public void ScaleFrom(Features source, int y, ReadOnlySpan<float> gains, ReadOnlySpan<float> offsets)
    {
        Span<Lanes> from = MemoryMarshal.Cast<float, Lanes>(source.Row(y)),
            to = MemoryMarshal.Cast<float, Lanes>(Row(y));
        for (int i = 0, each = Channels / Lane.Count; i < each; i++)
        {
            (Lanes gain, Lanes offset) = (
                Vector512.Create(gains[(i * Lane.Count)..]),
                Vector512.Create(offsets[(i * Lane.Count)..])
            );
            for (int at = i; at < Width * each; at += each)
            {
                to[at] = Lane.MulAdd(from[at], gain, offset);
            }
        }

        ClearMargins(y);
    }

    /// <summary>Fills a row from a grid of half the size, each of whose cells stands four times.</summary>
    public void DoubleFrom(Features half, int y)
    {
        Span<Lanes> from = MemoryMarshal.Cast<float, Lanes>(half.Row(y / 2)),
            to = MemoryMarshal.Cast<float, Lanes>(Row(y));
        for (int x = 0, each = Channels / Lane.Count; x < Width; x++)
        {
            for (int i = 0; i < each; i++)
            {
                to[(x * each) + i] = from[(x / 2 * each) + i];
            }
        }

        ClearMargins(y);
    }
}
