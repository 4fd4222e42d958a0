using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>Moves pixels without changing them.</summary>
internal static class PlaneLayout
{
    public static Plane Crop(this Plane source, Box box) => source.Crop(box.X, box.Y, box.Width, box.Height);

    public static Plane Crop(this Plane source, int left, int top, int width, int height)
    {
        var part = new Plane(width, height);
        Work.Rows(part, y => source.Row(top + y).Slice(left, width).CopyTo(part.Row(y)));
        return part;
    }

    public static Plane Paste(this Plane target, Plane source, int left, int top)
    {
        Work.Rows(source, y => source.Row(y).CopyTo(target.Row(top + y)[left..]));
        return target;
    }

    /// <summary>A window onto the plane that may reach outside it, where the border's pixels repeat.</summary>
    public static Plane Window(this Plane source, int left, int top, int width, int height)
    {
        var window = new Plane(width, height);
        int first = Math.Clamp(-left, 0, width), end = Math.Clamp(source.Width - left, first, width);
        Work.Rows(window, y =>
        {
            Span<float> from = source.Row(Math.Clamp(top + y, 0, source.Height - 1)), to = window.Row(y);
            to[..first].Fill(from[0]);
            from.Slice(Math.Clamp(left + first, 0, source.Width), end - first).CopyTo(to[first..]);
            to[end..].Fill(from[^1]);
        });
        return window;
    }

    /// <summary>A window onto the plane that may reach outside it, where the plane is reflected.</summary>
    public static Plane MirroredWindow(this Plane source, int left, int top, int width, int height)
    {
        var window = new Plane(width, height);
        int[] outside = [.. Enumerable.Range(0, width).Where(x => left + x < 0 || left + x >= source.Width)];
        Work.Rows(window, y =>
        {
            Span<float> from = source.Row(Reflect(top + y, source.Height)), to = window.Row(y);
            int first = Math.Clamp(-left, 0, width), end = Math.Clamp(source.Width - left, first, width);
            from.Slice(Math.Clamp(left + first, 0, source.Width), end - first).CopyTo(to[first..]);
            foreach (int x in outside)
            {
                to[x] = from[Reflect(left + x, source.Width)];
            }
        });
        return window;
    }

    public static Plane Transposed(this Plane source)
    {
        var target = new Plane(source.Height, source.Width);
        Work.Rows(source.Width * Lane.Count, target.Groups, band =>
        {
            Span<Lanes> columns = Scratch<Lanes>.Take(source.Groups * Lane.Count);
            Transposer.ReadBand(source, band, columns);
            for (int x = 0; x < source.Width; x++)
            {
                MemoryMarshal.Cast<float, Lanes>(target.Floats)[(x * (target.Groups + 1)) + band] = columns[x];
            }
        });
        return target;
    }

    private static int Reflect(int position, int length)
    {
        int folded = ((position % (2 * length)) + (2 * length)) % (2 * length);
        return folded < length ? folded : (2 * length) - 1 - folded;
    }
}
