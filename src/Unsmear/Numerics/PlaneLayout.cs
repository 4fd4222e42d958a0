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
    public static Plane Window(this Plane source, int left, int top, int width, int height) => Extended(source, new Box(left, top, width, height), (at, length) => Math.Clamp(at, 0, length - 1));

    /// <summary>A window onto the plane that may reach outside it, where the plane is reflected.</summary>
    public static Plane MirroredWindow(this Plane source, int left, int top, int width, int height) => Extended(source, new Box(left, top, width, height), Reflect);

    /// <summary>A window onto the plane that may reach outside it, where the plane repeats.</summary>
    public static Plane WrappedWindow(this Plane source, int left, int top, int width, int height) => Extended(source, new Box(left, top, width, height), Wrap);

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

    public static int Wrap(int position, int length) => ((position % length) + length) % length;

    public static int Reflect(int position, int length) => Math.Min(Wrap(position, 2 * length), (2 * length) - 1 - Wrap(position, 2 * length));

    private static Plane Extended(Plane source, Box box, Func<int, int, int> inward)
    {
        var window = new Plane(box.Width, box.Height);
        int first = Math.Clamp(-box.X, 0, box.Width), end = Math.Clamp(source.Width - box.X, first, box.Width);
        var outside = new (int To, int From)[box.Width - (end - first)];
        for (int i = 0; i < outside.Length; i++)
        {
            int x = i < first ? i : end + i - first;
            outside[i] = (x, inward(box.X + x, source.Width));
        }

        Work.Rows(window, y =>
        {
            Span<float> from = source.Row(inward(box.Y + y, source.Height)), to = window.Row(y);
            from.Slice(Math.Clamp(box.X + first, 0, source.Width), end - first).CopyTo(to[first..]);
            foreach (var pixel in outside)
            {
                to[pixel.To] = from[pixel.From];
            }
        });
        return window;
    }
}
