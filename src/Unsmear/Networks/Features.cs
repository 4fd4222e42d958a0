namespace Unsmear.Networks;

/// <summary>A grid of cells that each hold the same channels, side by side. Rows have cells of zeros at both ends.</summary>
internal sealed class Features
{
    /// <summary>The cells of zeros at each end of a row, which a convolution may read.</summary>
    public const int Margin = 16;

    private readonly Plane rows;

    /// <summary>A grid whose rows the caller is about to write, each ending with <see cref="ClearMargins"/>.</summary>
    public Features(int width, int height, int channels) =>
        (Width, Channels, rows) = (width, channels, Plane.Unset((width + (2 * Margin)) * channels, height));

    public int Width { get; }

    public int Height => rows.Height;

    public int Channels { get; }

    /// <summary>Floats from one row to the next.</summary>
    public int Stride => rows.Stride;

    public static Features Of(Plane[] planes)
    {
        var features = new Features(planes[0].Width, planes[0].Height, planes.Length);
        Work.Rows(features.rows, y =>
        {
            Span<float> to = features.Row(y);
            for (int channel = 0; channel < planes.Length; channel++)
            {
                Span<float> from = planes[channel].Row(y);
                for (int x = 0; x < from.Length; x++)
                {
                    to[(x * planes.Length) + channel] = from[x];
                }
            }

            features.ClearMargins(y);
        });
        return features;
    }

    /// <summary>A row from its first cell on, with the margin after it.</summary>
    public Span<float> Row(int y) => rows.Row(y)[(Margin * Channels)..];

    /// <summary>A value by its distance from the row's first, which is negative in the margin before it.</summary>
    public ref float At(int offset, int y) => ref rows[(Margin * Channels) + offset, y];

    public Span<float> Cell(int x, int y) => Row(y).Slice(x * Channels, Channels);

    public void ClearMargins(int y)
    {
        rows.Row(y)[..(Margin * Channels)].Clear();
        Row(y)[(Width * Channels)..].Clear();
    }

    public Plane Channel(int channel)
    {
        var plane = Plane.Unset(Width, Height);
        Work.Rows(plane, y =>
        {
            Span<float> from = Row(y), to = plane.Row(y);
            for (int x = 0; x < to.Length; x++)
            {
                to[x] = from[(x * Channels) + channel];
            }
        });
        return plane;
    }

    /// <summary>A grid of twice the size, less any odd last row or column, in which each cell stands four times.</summary>
    public Features Doubled(int width, int height)
    {
        var doubled = new Features(width, height, Channels);
        Work.Rows(doubled.rows, y =>
        {
            for (int x = 0; x < width; x++)
            {
                Cell(x / 2, y / 2).CopyTo(doubled.Cell(x, y));
            }

            doubled.ClearMargins(y);
        });
        return doubled;
    }
}
