using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>Moves pixels without changing them.</summary>
internal static class PlaneLayout
{
    // Each row lies in a page of its own, and the processor does not look ahead across pages.
    private const int RowsAhead = 24;

    public static Plane Crop(this Plane source, Box box) => source.Crop(box.X, box.Y, box.Width, box.Height);

    public static Plane Crop(this Plane source, int left, int top, int width, int height)
    {
        var part = Plane.Unset(width, height);
        Work.Rows(part, y => source.Row(top + y).Slice(left, width).CopyTo(part.Row(y)));
        return part;
    }

    public static Plane Paste(this Plane target, Plane source, int left, int top)
    {
        Work.Rows(source.Width, source.Height, (source, target, left, top), static (job, y) =>
            job.source.Row(y).CopyTo(job.target.Row(job.top + y)[job.left..])
        );
        return target;
    }

    /// <summary>Adds a multiple of a smaller plane at a place, as far as it lies within the target.</summary>
    public static void Add(this Plane target, Plane source, int left, int top, float factor = 1)
    {
        Box shared = source.Bounds.Moved(left, top).Within(target.Bounds);
        for (int y = shared.Y; y < shared.Bottom && shared.Width > 0; y++)
        {
            Span<float> from = source.Row(y - top).Slice(shared.X - left, shared.Width),
                to = target.Row(y)[shared.X..];
            int x = 0;
            for (; x + Lane.Count <= from.Length; x += Lane.Count)
            {
                Lane.Store(Lane.Load(to, x) + (Lane.Load(from, x) * factor), to, x);
            }

            for (; x < from.Length; x++)
            {
                to[x] += from[x] * factor;
            }
        }
    }

    /// <summary>A window onto the plane that may reach outside it, where the border's pixels repeat.</summary>
    public static Plane Window(this Plane source, int left, int top, int width, int height) =>
        Extended(source, new Box(left, top, width, height), (at, length) => Math.Clamp(at, 0, length - 1));

    /// <summary>A window onto the plane that may reach outside it, where the plane is reflected.</summary>
    public static Plane MirroredWindow(this Plane source, int left, int top, int width, int height) =>
        Extended(source, new Box(left, top, width, height), Reflect);

    /// <summary>A window onto the plane that may reach outside it, where the plane repeats.</summary>
    public static Plane WrappedWindow(this Plane source, int left, int top, int width, int height) =>
        Extended(source, new Box(left, top, width, height), Wrap);

    public static Plane Transposed(this Plane source) => source.TransposeTo(Plane.Unset(source.Height, source.Width));

    public static Plane TransposeTo(this Plane source, Plane target)
    {
        Work.Rows(source.Width * Lane.Count, target.Groups, (source, target), static (job, band) =>
        {
            Span<Lanes> columns = Scratch<Lanes>.Take(job.source.Groups * Lane.Count);
            Transposer.ReadBand(job.source, band, columns);
            job.target.WriteGroup(band, columns);
        });
        return target;
    }

    /// <summary>Each sixteen rows as one, in which vector x holds column x, as in the rows' transforms.</summary>
    public static Plane Banded(this Plane source)
    {
        var bands = Plane.Unset(source.Groups * Lane.Count * Lane.Count, Lane.Groups(source.Height));
        Work.Rows(bands, band => Transposer.ReadBand(source, band, bands.Vectors(band)));
        return bands;
    }

    /// <summary>The even rows or the odd ones. Both get the larger's size, by repeating a last row.</summary>
    public static Plane Field(this Plane plane, int parity)
    {
        var field = Plane.Unset(plane.Width, (plane.Height + 1) / 2);
        Work.Rows(field, y =>
            plane.Row((2 * y) + parity < plane.Height ? (2 * y) + parity : (2 * y) - 1).CopyTo(field.Row(y))
        );
        return field;
    }

    /// <summary>
    /// The frame whose rows of this parity are <paramref name="own"/>'s, and whose other rows are
    /// <paramref name="other"/>'s.
    /// </summary>
    public static Plane Woven(Plane own, Plane other, int parity, int height)
    {
        var frame = Plane.Unset(own.Width, height);
        Work.Rows(frame, y => (y % 2 == parity ? own : other).Row(y / 2).CopyTo(frame.Row(y)));
        return frame;
    }

    /// <summary>Copies the same vector of every row: sixteen columns, one in each lane.</summary>
    public static void ReadGroup(this Plane plane, int group, Span<Lanes> rows)
    {
        Span<Lanes> all = MemoryMarshal.Cast<float, Lanes>(plane.Floats)[group..];
        Lanes inside = plane.Inside(group);
        for (int y = 0, at = 0, step = plane.Groups + 1; y < plane.Height; y++, at += step)
        {
            Prefetch.Line(ref all[at], RowsAhead * step);
            rows[y] = all[at] & inside;
        }
    }

    /// <summary>The reverse of <see cref="ReadGroup"/>.</summary>
    public static void WriteGroup(this Plane plane, int group, Span<Lanes> rows)
    {
        Span<Lanes> all = MemoryMarshal.Cast<float, Lanes>(plane.Floats)[group..];
        for (int y = 0, at = 0, step = plane.Groups + 1; y < plane.Height; y++, at += step)
        {
            Prefetch.Line(ref all[at], RowsAhead * step);
            all[at] = rows[y];
        }
    }

    public static int Wrap(int position, int length) => ((position % length) + length) % length;

    public static int Reflect(int position, int length) =>
        Math.Min(Wrap(position, 2 * length), (2 * length) - 1 - Wrap(position, 2 * length));

    private static Plane Extended(Plane source, Box box, Func<int, int, int> inward)
    {
        var window = Plane.Unset(box.Width, box.Height);
        int first = Math.Clamp(-box.X, 0, box.Width),
            end = Math.Clamp(source.Width - box.X, first, box.Width);
        var outside = new (int To, int From)[box.Width - (end - first)];
        for (int i = 0; i < outside.Length; i++)
        {
            int x = i < first ? i : end + i - first;
            outside[i] = (x, inward(box.X + x, source.Width));
        }

        Work.Rows(window, y =>
        {
            Span<float> from = source.Row(inward(box.Y + y, source.Height)),
                to = window.Row(y);
            from.Slice(Math.Clamp(box.X + first, 0, source.Width), end - first).CopyTo(to[first..]);
            foreach (var pixel in outside)
            {
                to[pixel.To] = from[pixel.From];
            }
        });
        return window;
    }
}
