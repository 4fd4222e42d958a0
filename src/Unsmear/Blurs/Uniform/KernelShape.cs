using System.Runtime.InteropServices;

namespace Unsmear.Blurs;

/// <summary>
/// Measures and conversions of a kernel: a plane of weights whose origin is the pixel (width/2, height/2).
/// </summary>
internal static class KernelShape
{
    /// <summary>The spectrum of the kernel on a periodic canvas, with its origin on the canvas's first pixel.</summary>
    public static Spectrum Response(Plane kernel, int width, int height)
    {
        var response = Spectrum.Unset(width, height);
        RowFft.For(width).ForwardRows(response, Wrapped, EndRows.Within(kernel.Height / 2));
        return Fft.ForwardColumns(response);

        void Wrapped(int y, Span<Lanes> row)
        {
            row.Clear();
            Span<float> to = MemoryMarshal.Cast<Lanes, float>(row);
            for (int own = (y + (kernel.Height / 2)) % height; own < kernel.Height; own += height)
            {
                int x = PlaneLayout.Wrap(-(kernel.Width / 2), width);
                foreach (float weight in kernel.Row(own))
                {
                    to[x] += weight;
                    x = x + 1 == width ? 0 : x + 1;
                }
            }
        }
    }

    /// <summary>The neighbourhood of a periodic canvas's first pixel, as a kernel.</summary>
    public static Plane Unwrapped(Plane canvas, int reachX, int reachY) =>
        canvas.WrappedWindow(-reachX, -reachY, (2 * reachX) + 1, (2 * reachY) + 1);

    /// <summary>
    /// What a point becomes, with a few pixels around it. A band-limited kernel has slightly negative flanks.
    /// </summary>
    public static Plane Of(IConvolution blur)
    {
        if (blur is PathBlur path)
        {
            return path.Weights.Clone();
        }

        (int x, int y) = ((int)blur.Reach.X + 3, (int)blur.Reach.Y + 3);
        return Unwrapped(
            Fft.Inverse(blur.Response(FftSize.AtLeast((2 * x) + 32, 2), FftSize.AtLeast((2 * y) + 32, 2))),
            x,
            y
        );
    }

    public static (double X, double Y) Reach(Plane kernel)
    {
        (int across, int down) = (0, 0);
        foreach ((int x, int y, _) in Taps(kernel))
        {
            (across, down) = (Math.Max(across, Math.Abs(x)), Math.Max(down, Math.Abs(y)));
        }

        return (across, down);
    }

    public static (double X, double Y) Centre(Plane kernel)
    {
        (double x, double y, double total) = (0, 0, 0);
        foreach (var tap in Taps(kernel))
        {
            (x, y, total) = (x + (tap.X * tap.Weight), y + (tap.Y * tap.Weight), total + tap.Weight);
        }

        return (x / total, y / total);
    }

    public static (double XX, double XY, double YY) Covariance(Plane kernel)
    {
        (double centreX, double centreY) = Centre(kernel);
        (double xx, double xy, double yy) = (0, 0, 0);
        foreach (var tap in Taps(kernel))
        {
            (double x, double y) = (tap.X - centreX, tap.Y - centreY);
            (xx, xy, yy) = (xx + (tap.Weight * x * x), xy + (tap.Weight * x * y), yy + (tap.Weight * y * y));
        }

        return (xx, xy, yy);
    }

    /// <summary>
    /// The straight smear with the same variance along the kernel's long axis; a line of length L has L²/12.
    /// </summary>
    public static Smear EquivalentSmear(Plane kernel)
    {
        (double xx, double xy, double yy) = Covariance(kernel);
        double variance = ((xx + yy) / 2) + double.Hypot((xx - yy) / 2, xy),
            turn = Math.Atan2(2 * xy, xx - yy) / 2;
        return new Smear(Math.Cos(turn), Math.Sin(turn)) * Math.Sqrt(12 * Math.Max(0, variance));
    }

    /// <summary>The weights that are not zero, with their offsets from the origin.</summary>
    public static IEnumerable<(int X, int Y, double Weight)> Taps(Plane kernel)
    {
        for (int y = 0; y < kernel.Height; y++)
        {
            for (int x = 0; x < kernel.Width; x++)
            {
                if (kernel[x, y] != 0)
                {
                    yield return (x - (kernel.Width / 2), y - (kernel.Height / 2), kernel[x, y]);
                }
            }
        }
    }

    /// <summary>Where the largest value off the border lies from the middle, to a fraction of a pixel.</summary>
    public static (double X, double Y) Peak(Plane plane)
    {
        (int x, int y) = (
            from row in Enumerable.Range(1, plane.Height - 2)
            from column in Enumerable.Range(1, plane.Width - 2)
            select (column, row)
        ).MaxBy(at =>
            (plane[at.column, at.row], -Math.Abs(at.column - (plane.Width / 2)) - Math.Abs(at.row - (plane.Height / 2)))
        );
        return (
            x - (plane.Width / 2) + Vertex(plane[x - 1, y], plane[x, y], plane[x + 1, y]),
            y - (plane.Height / 2) + Vertex(plane[x, y - 1], plane[x, y], plane[x, y + 1])
        );

        static double Vertex(float before, float at, float after) =>
            Math.Clamp((before - after) / (2 * (before - (2 * at) + after - 1e-12)), -1, 1);
    }
}
